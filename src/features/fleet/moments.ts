import { median, MEDIAN_TO_STD } from '../../core/maths/statistics';
import { eachIndex, type Work } from '../../core/maths/work';

/** Beyond this many coefficients, a fleet cannot tell how they vary together. */
const LARGEST_MATRIX = 128;
const LEAST_SPREAD = 1e-4;
const MOST_BROKEN = 0.2;
/** A device this many times as noisy as the median one, in variance, is broken. */
const BROKEN_NOISE = 100;

export interface Sibling {
  readonly coefficients: readonly number[];
  readonly noiseVariance: number | null;
}

interface Moments {
  readonly mean: number[];
  /** A matrix, or for very many coefficients only its diagonal, as rows of one. */
  readonly spread: number[][];
}

export function varianceIn(spread: number[][], j: number): number {
  return spread[j][spread[j].length > 1 ? j : 0];
}

/** The median of the noise variances that are known, or NaN. */
export function* usualNoiseOf(siblings: Sibling[]): Work<number> {
  const known: number[] = [];
  yield* eachIndex(siblings.length, (s) => {
    const { noiseVariance } = siblings[s];
    if (noiseVariance !== null) known.push(noiseVariance);
  });
  const usual = median(known);
  yield;
  return usual;
}

/** The siblings without those that lie absurdly far from the rest. */
export function* withoutBroken<One extends Sibling>(siblings: One[]): Work<One[]> {
  const { length } = siblings;
  if (length < 3) return siblings;
  // Among few siblings two are often alike by chance, so the third must be much further off.
  const limit = 6 + 300 / 3 ** (length - 3);
  const usualNoise = yield* usualNoiseOf(siblings);
  const oddness = siblings.map(({ noiseVariance }) =>
    usualNoise > 0 ? (noiseVariance ?? 0) / usualNoise / BROKEN_NOISE : 0,
  );
  for (let j = 0; j < siblings[0].coefficients.length; j++) {
    yield;
    const values = siblings.map(({ coefficients }) => coefficients[j]);
    yield;
    const centre = median(values);
    yield;
    const distances = values.map((value) => Math.abs(value - centre));
    yield;
    const scale = limit * MEDIAN_TO_STD * median(distances);
    if (scale > 0)
      distances.forEach((distance, i) => (oddness[i] = Math.max(oddness[i], distance / scale)));
  }
  yield;
  const cut = Math.max(
    1,
    Float64Array.from(oddness).sort()[length - 1 - Math.max(1, Math.floor(MOST_BROKEN * length))],
  );
  return siblings.filter((_, i) => oddness[i] <= cut);
}

/**
 * The mean, and how far from it a new sibling may lie. The sample covariance of n siblings is
 * singular for n ≤ p, and a filter could never leave its span. So it is shrunk towards its diagonal
 * by p/(p + n), and widened by 1 + 1/n for the mean's own uncertainty.
 */
export function* momentsOf(siblings: Sibling[]): Work<Moments> {
  const [n, p] = [siblings.length, siblings[0].coefficients.length];
  const isFull = p <= LARGEST_MATRIX;
  const mean = new Array<number>(p).fill(0);
  const spread = mean.map(() => new Array<number>(isFull ? p : 1).fill(0));
  const chunk = Math.ceil(100_000 / (p * spread[0].length));
  yield* eachIndex(
    n,
    (s) => siblings[s].coefficients.forEach((value, j) => (mean[j] += value / n)),
    chunk,
  );
  yield* eachIndex(
    n,
    (s) => {
      const deviations = siblings[s].coefficients.map((value, j) => value - mean[j]);
      spread.forEach((row, i) => {
        for (let j = 0; j < row.length; j++) row[j] += deviations[i] * deviations[isFull ? j : i];
      });
    },
    chunk,
  );

  const widening = (1 + 1 / n) / (n - 1);
  const adjusted = (sum: number, i: number, j: number): number => {
    if (isFull && i !== j) return (widening * sum * n) / (p + n);
    // Siblings that agree exactly must not make a coefficient known for good.
    return Math.max(widening * sum, (LEAST_SPREAD * mean[i]) ** 2) || 1;
  };
  return { mean, spread: spread.map((row, i) => row.map((sum, j) => adjusted(sum, i, j))) };
}
