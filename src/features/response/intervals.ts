import { orNull } from '../../core/input/shapes';
import { quantile } from '../../core/maths/statistics';

const TAIL = 0.025;

/** Holds the true value 19 times in 20. An end is null where the model may as well be unstable. */
export type Interval = [low: number | null, high: number | null];

/** Makes an interval reach at least from `low` to `high`. */
export function spanning([from, to]: Interval, low: number, high: number): Interval {
  return [from === null ? null : Math.min(from, low), to === null ? null : Math.max(to, high)];
}

/** A draw with no value, as from an unstable model, counts as lying at `unbounded`. */
export function intervalOf(draws: readonly number[], unbounded = Infinity): Interval {
  const sorted = new Float64Array(draws);
  for (let i = 0; i < sorted.length; i++) if (Number.isNaN(sorted[i])) sorted[i] = unbounded;
  sorted.sort();
  // The i-th of n draws has i / (n + 1) of the chance below it, which matters when they are few.
  const share = Math.max(0, (TAIL * (sorted.length + 1) - 1) / (sorted.length - 1) || 0);
  return [orNull(quantile(sorted, share)), orNull(quantile(sorted, 1 - share))];
}
