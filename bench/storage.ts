import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { EmbeddedNodeRed } from './embedded';
import { fullPrior, fullPriorNode, lagBlock } from './inputs';
import { figure, printTable } from './measure';

interface StorageCase {
  readonly name: string;
  readonly node: { readonly type: string; readonly [setting: string]: unknown };
  readonly streams: number;
  /** The samples that one stream learns from. All the others are restored from its snapshot. */
  readonly length: number;
}

const filter = (taps: number, method = 'lms'): StorageCase['node'] => ({
  type: 'ka-lms',
  signals: [{ taps }],
  method,
  maxMemory: 2000,
});

export const STORAGE_CASES: Record<string, StorageCase> = {
  streams: { name: '200,000 streams of 4 taps', node: filter(4), streams: 200_000, length: 30 },
  map: {
    name: '4 streams of 1,024 coefficients with map',
    node: filter(1023, 'map'),
    streams: 4,
    length: 1040,
  },
  identify: {
    name: '1,000 streams with a full record',
    node: { type: 'ka-identify' },
    streams: 1000,
    length: 4400,
  },
};

export function savedBytes(red: EmbeddedNodeRed): number {
  const folder = join(red.folder, 'ka-lms-state');
  return readdirSync(folder).reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
}

/** A full prior is saved as part of the node's settings or, if it came by message, of its stream. */
export async function benchPriorStorage(red: EmbeddedNodeRed): Promise<void> {
  const [taps, payload] = [1023, { x: 0 }];
  for (const source of ['msg.prior', 'ka-prior']) {
    const isSet = source === 'ka-prior';
    const subject = { ...filter(taps), saveInterval: 3600, prior: isSet ? 'belief' : '' };
    const configs = isSet ? [fullPriorNode('belief', taps)] : [];
    const first = { payload: lagBlock(taps + 7), ...(!isSet && { prior: fullPrior(taps) }) };
    await red.deploy(subject, ...configs);
    await red.pump(1, () => first);
    await red.measure(`Saving a full ${source} of 1,023`, () =>
      red.deploy({ ...subject, d: true }),
    );
    await red.measure(`Starting again with that ${source}`, async () => {
      await red.deploy(subject, ...configs);
      await red.pump(1, () => ({ payload }));
    });
    let snapshot: unknown;
    await red.measure(`A snapshot with that ${source}`, async () => {
      snapshot = (await red.pump(1, () => ({ snapshot: true }))).payload;
    });
    const restore = Buffer.from(JSON.stringify(snapshot));
    await red.measureMessage(
      `Restoring that snapshot from its JSON`,
      { ...filter(taps), storage: 'none' },
      { restore, payload },
    );
  }
}

/** Saves all streams of a node at a deploy, restores them at the next, and resets them. */
export async function benchStorage(
  red: EmbeddedNodeRed,
  { name, node, streams, length }: StorageCase,
): Promise<void> {
  const subject = { ...node, saveInterval: 3600 };
  const payload = { x: 0 };
  await red.deploy(subject);
  await red.pump(1, () => ({ topic: 0, payload: lagBlock(length) }));
  const { payload: restore } = await red.pump(1, () => ({ topic: 0, snapshot: true }));
  await red.pump(streams, (topic) => ({ topic, restore, payload }));

  const saving = await red.measure(`Saving ${name}`, () => red.deploy({ ...subject, d: true }));
  const bytes = savedBytes(red);
  const loading = await red.measure('Restoring them', async () => {
    await red.deploy(subject);
    await red.pump(1, () => ({ topic: 0, payload }));
  });
  await red.measure('A snapshot of them all', () => {
    let count = 0;
    return red.sendUntil([{ snapshot: 'all' }], () => ++count === streams);
  });
  await red.measure('A reset of them all', () => red.pump(1, () => ({ reset: true, payload })));
  printTable(
    `${node.type} with ${name}`,
    ['On disk', 'Saving', 'Restoring'],
    [[figure(bytes / 1e6, ' MB'), figure(saving.seconds, ' s'), figure(loading.seconds, ' s')]],
  );
}
