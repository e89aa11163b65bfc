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

interface FlowNode {
  readonly id: string;
  readonly type: string;
  readonly ui?: string;
}

export function readExample(name: string): FlowNode[] {
  return JSON.parse(readFileSync(join(PROJECT, 'examples', `${name}.json`), 'utf8')) as FlowNode[];
}

/** The demo: those examples together, on one dashboard, as importing them in the editor leaves them. */
export function demoFlows(): FlowNode[] {
  const nodes = DEMO.flatMap(readExample);
  const [base, ...spareBases] = nodes.filter(({ type }) => type === 'ui-base');
  return nodes
    .filter((node) => !spareBases.includes(node))
    .map((node) => (node.ui ? { ...node, ui: base.id } : node));
}
