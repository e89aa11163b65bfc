import { eachIndex, type Work } from '../maths/work';

const STEPS_A_SLICE = 20_000;

/**
 * The places of these times from the earliest to the latest, and of equal ones as they came. A merge
 * sort that can pause, as the built-in one would stall on millions.
 */
export function* timeOrder(length: number, timeAt: (place: number) => number): Work<Uint32Array> {
  const times = new Float64Array(length);
  let [from, to] = [new Uint32Array(length), new Uint32Array(length)];
  let descents = 0;
  const note = (i: number): void => {
    from[i] = i;
    times[i] = timeAt(i);
    if (i > 0 && times[i] < times[i - 1]) descents++;
  };
  yield* eachIndex(length, note, STEPS_A_SLICE);
  if (descents === 0) return from;
  for (let run = 1; run < length; run *= 2, [from, to] = [to, from]) {
    let [left, middle, right, end] = [0, 0, 0, 0];
    const merge = (i: number): void => {
      if (i === end) {
        [left, middle] = [i, Math.min(length, i + run)];
        [right, end] = [middle, Math.min(length, i + 2 * run)];
      }
      const takesLeft = right === end || (left < middle && times[from[left]] <= times[from[right]]);
      to[i] = from[takesLeft ? left++ : right++];
    };
    yield* eachIndex(length, merge, STEPS_A_SLICE);
  }
  return from;
}
