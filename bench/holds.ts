import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchAlign } from './align';
import type { BenchPart, Measurement } from './embedded';
import {
  benchFilterHolds,
  benchIdentifyHolds,
  benchMatrixHolds,
  benchPriorHolds,
  benchSolverHolds,
} from './holds-learning';
import { benchErrorHolds, benchFleetHolds } from './holds-results';
import { benchExperimentHolds, benchReplayHolds, benchSourceHolds } from './holds-sources';
import { benchWorkerHolds } from './holds-worker';
import { figure, printTable } from './measure';
import { benchReport } from './report';
import { benchModelUse } from './model-use';
import { benchResponse } from './response';
import { benchPriorStorage, benchStorage, STORAGE_CASES } from './storage';

const LONGEST_HOLD_MS = 100;

/** Each takes nodes to their documented limits, inside `red.measure`. */
export const HOLD_PARTS: Record<string, BenchPart> = {
  'holds-lms': benchFilterHolds,
  'holds-matrix': benchMatrixHolds,
  'holds-prior': benchPriorHolds,
  'holds-identify': benchIdentifyHolds,
  'holds-kaczmarz': benchSolverHolds,
  'holds-errors': benchErrorHolds,
  'holds-fleet': benchFleetHolds,
  'holds-source': benchSourceHolds,
  'holds-replay': benchReplayHolds,
  'holds-experiment': benchExperimentHolds,
  'holds-worker': benchWorkerHolds,
  'holds-storage-streams': (red) => benchStorage(red, STORAGE_CASES.streams),
  'holds-storage-map': (red) => benchStorage(red, STORAGE_CASES.map),
  'holds-storage-identify': (red) => benchStorage(red, STORAGE_CASES.identify),
  'holds-storage-prior': benchPriorStorage,
  'holds-align': benchAlign,
  'holds-report': benchReport,
  'holds-response': benchResponse,
  'holds-model-use': benchModelUse,
};

const holdText = (ms: number): string => figure(ms, ms > LONGEST_HOLD_MS ? ' ms, too long' : ' ms');

export function printMeasurements(part: string, measurements: readonly Measurement[]): void {
  printTable(
    `At the limits: ${part}`,
    ['Work', 'Time', 'Longest hold of the event loop'],
    measurements.map(({ node, work, seconds, holdMs }) => [
      `${node}: ${work}`,
      figure(seconds, ' s'),
      holdText(holdMs),
    ]),
  );
}

/** One row for each node of the package, with the worst of its measurements. */
export function printLongestHolds(measurements: readonly Measurement[]): void {
  const manifest = JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')) as {
    'node-red': { nodes: Record<string, string> };
  };
  const rows = Object.keys(manifest['node-red'].nodes).map((type) => {
    const own = measurements.filter(({ node }) => node === type);
    const [worst] = own.toSorted((a, b) => b.holdMs - a.holdMs);
    return worst
      ? [type, figure(own.length), holdText(worst.holdMs), worst.work]
      : [type, '0', 'not measured', '–'];
  });
  printTable(
    'The longest hold of the event loop, at each node’s limits',
    ['Node', 'Cases', 'Longest hold', 'In the case of'],
    rows,
  );
}
