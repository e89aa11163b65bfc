import { LIMITS } from '../src/core/limits';
import { MOST_INPUTS } from '../src/features/identify/settings';
import type { EmbeddedNodeRed } from './embedded';
import { fullPrior, fullPriorNode, lagBlock, listOf } from './inputs';

const { blockLength, coefficients: MOST, matrixCoefficients: MOST_EXACT } = LIMITS;

const filter = (taps: number, settings: object = {}): object => ({
  type: 'ka-lms',
  storage: 'none',
  signals: [{ taps }],
  ...settings,
});

export async function benchFilterHolds(red: EmbeddedNodeRed): Promise<void> {
  const exact = filter(2, { method: 'map', outlierLimit: 5 });
  await red.measureMessage('A block of 500,000 with map and outlierLimit', exact, {
    payload: lagBlock(blockLength / 10),
  });
  const long = lagBlock(blockLength);
  await red.measureMessage('A block of 5,000,000', filter(5), { payload: long });
  await red.measureMessage('The same with map and outlierLimit', exact, { payload: long });
  const y: (number | null)[] = [null, ...long.y.slice(1)];
  await red.measureMessage('5,000,000 with a missing output', filter(5), {
    payload: { ...long, y },
  });
  y.length = 0;
  const small = lagBlock(500);
  await red.deploy(filter(256));
  await red.measure('1,000 small blocks behind a long one', () =>
    red.pump(1001, (i) => ({ payload: i === 0 ? long : small }), Infinity),
  );
  await red.measureMessage('4,096 taps', filter(MOST), { payload: lagBlock(50_000) });
  await red.measureMessage('The same without SIMD', filter(MOST, { simd: false }), {
    payload: lagBlock(10_000),
  });
  const signals = [{ taps: 5, delay: LIMITS.delay }];
  await red.measureMessage('A delay of 100,000', filter(5, { signals, sendHistory: true }), {
    payload: lagBlock(2 * LIMITS.delay),
  });
}

export async function benchMatrixHolds(red: EmbeddedNodeRed): Promise<void> {
  const [taps, payload] = [MOST_EXACT - 1, lagBlock(1200)];
  await red.measureMessage(
    'fast-map with 1,024 coefficients',
    filter(taps, { method: 'fast-map' }),
    { payload },
  );
  await red.measureMessage('map with 1,024 coefficients', filter(taps, { method: 'map' }), {
    payload,
  });
  let snapshot: unknown;
  await red.measure('Its snapshot', async () => {
    snapshot = (await red.pump(1, () => ({ snapshot: true }))).payload;
  });
  const sample = { x: 1, y: 1 };
  await red.measureMessage('Restoring that', filter(taps, { method: 'map' }), {
    restore: snapshot,
    payload: sample,
  });
  await red.measureMessage(
    'The same, sending the covariance',
    filter(taps, { method: 'map', sendCovariance: 'always' }),
    { restore: snapshot, payload: sample },
  );

  const [prior, block] = [fullPrior(taps), lagBlock(taps + 2)];
  for (const method of ['lms', 'map', 'fast-map'])
    await red.measureMessage(`${method} with a full msg.prior of 1,023`, filter(taps, { method }), {
      prior: structuredClone(prior),
      payload: block,
    });
}

export async function benchPriorHolds(red: EmbeddedNodeRed): Promise<void> {
  const taps = MOST_EXACT - 1;
  const prior = fullPriorNode('belief', taps);
  const payload = lagBlock(taps + 50);
  await red.measure(
    'Starting with a matrix of 1,023',
    async () => {
      await red.deploy(filter(taps, { prior: 'belief' }), prior);
      await red.pump(1, () => ({ payload }));
    },
    'ka-prior',
  );
}

export async function benchIdentifyHolds(red: EmbeddedNodeRed): Promise<void> {
  const identify = { type: 'ka-identify', storage: 'none' };
  const inputs = listOf(MOST_INPUTS, (i) => `x${i}`);
  await red.measureMessage(
    '8 inputs and the longest record',
    { ...identify, inputs, memory: 16_384 },
    { payload: lagBlock(17_000, inputs) },
  );
  await red.measureMessage('A block of 500,000', identify, { payload: lagBlock(blockLength / 10) });
  await red.measureMessage('A block of 5,000,000', identify, { payload: lagBlock(blockLength) });
  const payload = lagBlock(200);
  await red.deploy(identify);
  await red.measure('A block for each of 100 topics at once', () =>
    red.pump(100, (topic) => ({ topic, payload })),
  );
}

export async function benchSolverHolds(red: EmbeddedNodeRed): Promise<void> {
  const solver = (taps: number, settings: object): object =>
    filter(taps, { type: 'ka-kaczmarz', offset: false, iterations: 200_000, ...settings });
  const tall = lagBlock(LIMITS.problemRows);
  const [wide, widest] = [lagBlock(2200), lagBlock(Math.floor(LIMITS.problemCells / MOST))];
  for (const method of ['kaczmarz', 'map']) {
    await red.measureMessage(`${method} on 1,000,000 rows of 20`, solver(20, { method }), {
      payload: tall,
    });
    await red.measureMessage(
      `${method} with a full prior of 1,024`,
      solver(MOST_EXACT, { method, iterations: 2000, sendCovariance: 'always' }),
      { prior: fullPrior(MOST_EXACT), payload: wide },
    );
  }
  await red.measureMessage('4,096 coefficients', solver(MOST, { iterations: 20_000 }), {
    prior: { variance: 1 },
    payload: widest,
  });
}
