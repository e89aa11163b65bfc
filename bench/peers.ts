import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bestTime, type Signal } from './measure';

/** liquid-dsp's RLS starts from this variance, over a noise variance of 1, so all contestants do. */
export const RLS_PRIOR = { variance: 10, noiseVariance: 1 };

interface Outcome {
  readonly time: number;
  readonly coefficients: number[];
}

type Peer = (taps: number, signal: Signal, runs: number) => Outcome;

/** Undefined, with a notice, where it cannot be built. */
export function buildPeer(
  kind: 'PLAIN' | 'LIQUID_LMS' | 'LIQUID_RLS',
  folder: string,
): Peer | undefined {
  const program = join(folder, kind);
  // Without -ffast-math a compiler may not reorder a sum, and so cannot vectorise it.
  const options = [
    '-O3',
    '-march=native',
    '-ffast-math',
    `-D${kind}`,
    '-o',
    program,
    join(__dirname, 'peer.c'),
  ];
  try {
    execFileSync('cc', [...options, ...(kind === 'PLAIN' ? [] : ['-lliquid', '-lm'])], {
      stdio: 'ignore',
    });
  } catch {
    console.log(
      `Skipped ${kind}: it needs a C compiler${kind === 'PLAIN' ? '' : ' and libliquid-dev'}.`,
    );
    return undefined;
  }
  return (taps, { x, y }, runs) => {
    const printed = execFileSync(program, [taps, x.length, runs].map(String), {
      input: Float64Array.from([...x, ...y]),
      encoding: 'utf8',
    });
    const [time, ...coefficients] = printed.split(' ').map(Number);
    return { time, coefficients };
  };
}

interface KalmanState {
  mean: number[][];
}

interface Kalman {
  filter(step: { previousCorrected?: KalmanState; observation: number[] }): KalmanState;
}

/** npm's kalman-filter, with the coefficients as a state that does not move. */
export async function kalmanFilter(taps: number, { x, y }: Signal): Promise<Outcome> {
  const { KalmanFilter } = createRequire(__filename)('kalman-filter') as {
    KalmanFilter: new (options: object) => Kalman;
  };
  const diagonal = (value: number): number[][] =>
    Array.from({ length: taps }, (_, i) =>
      Array.from({ length: taps }, (_, j) => (i === j ? value : 0)),
    );
  let [k, state]: [number, KalmanState | undefined] = [0, undefined];
  const filter = new KalmanFilter({
    dynamic: {
      dimension: taps,
      transition: diagonal(1),
      covariance: diagonal(0),
      init: {
        mean: diagonal(0).map(() => [0]),
        covariance: diagonal(RLS_PRIOR.variance),
        index: -1,
      },
    },
    observation: {
      dimension: 1,
      covariance: [[RLS_PRIOR.noiseVariance]],
      stateProjection: () => [Array.from({ length: taps }, (_, j) => x[k - j] ?? 0)],
    },
  });
  const time = await bestTime(
    x.length,
    () => {
      for (k = 0, state = undefined; k < x.length; k++)
        state = filter.filter({ previousCorrected: state, observation: [y[k]] });
    },
    3,
  );
  return { time, coefficients: (state as KalmanState | undefined)?.mean.flat() ?? [] };
}

/** Normalised LMS as users write it today. */
export function functionNode(taps: number): object {
  const func = `
    const history = context.get('history') || new Array(${taps}).fill(0);
    const weights = context.get('weights') || new Array(${taps}).fill(0);
    history.unshift(msg.payload.x);
    history.pop();
    let prediction = 0, energy = 0;
    for (let j = 0; j < ${taps}; j++) {
      prediction += weights[j] * history[j];
      energy += history[j] * history[j];
    }
    const error = msg.payload.y - prediction;
    for (let j = 0; j < ${taps}; j++) weights[j] += (error * history[j]) / energy;
    context.set('history', history);
    context.set('weights', weights);
    msg.payload = { prediction, error, coefficients: weights.slice() };
    return msg;`;
  return { type: 'function', func, outputs: 1 };
}
