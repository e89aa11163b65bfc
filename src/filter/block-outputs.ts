import type { Observation } from '../estimators/estimator';
import { orNull } from '../input/shapes';
import { eachIndex, type Work } from '../maths/work';
import type { BlockResult } from '../model/result';
import type { Stretch } from '../model/stretch';

type Series = Pick<BlockResult, 'prediction' | 'target' | 'error' | 'predictionStd' | 'time'>;

const COPIED_AT_ONCE = 200_000;

/** The last block's working space, for the next: fresh memory costs as much as learning. */
let spare: Float64Array | undefined;

/** Collects the per-sample fields of a block's result. */
export class BlockOutputs {
  readonly predictions: Float64Array;
  private readonly targets: Float64Array;
  private readonly stds?: Float64Array;
  private readonly room: Float64Array;
  private times?: Float64Array;

  constructor(length: number, hasStd: boolean) {
    this.room = spare && spare.length >= 2 * length ? spare : new Float64Array(2 * length);
    if (this.room === spare) spare = undefined;
    this.predictions = this.room.subarray(0, length);
    this.targets = this.room.subarray(length, 2 * length);
    if (hasStd) this.stds = new Float64Array(length);
  }

  recordInputs(start: number, length: number, { targets, times, mayHaveTimes }: Stretch): void {
    this.targets.set(targets.subarray(0, length), start);
    if (!mayHaveTimes) return;
    const own = times.subarray(0, length);
    if (!this.times && own.some(Number.isFinite))
      this.times = new Float64Array(this.targets.length).fill(NaN);
    this.times?.set(own, start);
  }

  record(index: number, { prediction, predictionStd }: Observation): void {
    this.predictions[index] = prediction;
    if (this.stds) this.stds[index] = predictionStd;
  }

  /** Once, at the end. */
  *series(): Work<Series> {
    const { predictions, targets, stds, times } = this;
    const [prediction, target] = [
      yield* toNullableArray(predictions),
      yield* toNullableArray(targets),
    ];
    for (let i = 0; i < targets.length; i++) targets[i] -= predictions[i];
    const series: Series = { prediction, target, error: yield* toNullableArray(targets) };
    if (stds) series.predictionStd = yield* toNullableArray(stds);
    if (times) series.time = yield* toNullableArray(times);
    if (targets.length <= COPIED_AT_ONCE) spare = this.room;
    return series;
  }
}

/** With null for what is not finite. */
function* toNullableArray(values: Float64Array): Work<(number | null)[]> {
  const finite = values.length <= COPIED_AT_ONCE && finiteArray(values);
  if (finite) return finite;
  const list = new Array<number | null>(values.length);
  yield* eachIndex(values.length, (i) => (list[i] = orNull(values[i])), COPIED_AT_ONCE);
  return list;
}

/** An array that has never held a null stores its numbers unboxed, which is several times as fast. */
function finiteArray(values: Float64Array): number[] | undefined {
  const { length } = values;
  const list = new Array<number>(length);
  let sum = 0;
  for (let i = 0; i < length; i++) sum += list[i] = values[i];
  return Number.isFinite(sum) ? list : undefined;
}
