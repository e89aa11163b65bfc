import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT } from './node-red-process';

/** The examples that need nothing but the dashboard, in the order of its pages. */
const DEMO = [
  '02 KA-LMS races plain LMS',
  '03 Upload a CSV and see its model',
  '04 Calibrate a new sensor from its siblings',
  '05 Detect faults on a heater',
  '06 The four figures of the paper',
];

export function readExample(name: string): { id: string }[] {
  return JSON.parse(readFileSync(join(PROJECT, 'examples', `${name}.json`), 'utf8')) as {
    id: string;
  }[];
}

/** The demo: those examples together, with the dashboard's shared config nodes once. */
export function demoFlows(): unknown[] {
  const nodes = DEMO.flatMap(readExample);
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}
