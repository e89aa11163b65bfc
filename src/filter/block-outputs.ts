import type { Observation } from '../estimators/estimator';
import { orNull, toPlainArray } from '../input/shapes';
import { eachIndex, type Work } from '../maths/work';
import type { BlockResult } from '../model/result';
import type { Stretch } from '../model/stretch';

type Series = Pick<BlockResult, 'prediction' | 'target' | 'error' | 'predictionStd' | 'time'>;

const COPIED_AT_ONCE = 200_000;

/** Collects the per-sample fields of a block's result. */
export class BlockOutputs {
  readonly predictions: Float64Array;
  private readonly targets: Float64Array;
  private readonly stds?: Float64Array;
  private times?: Float64Array;

  constructor(length: number, hasStd: boolean) {
    this.predictions = new Float64Array(length);
    this.targets = new Float64Array(length);
    if (hasStd) this.stds = new Float64Array(length);
  }

  recordInputs(start: number, length: number, { targets, times }: Stretch): void {
    this.targets.set(targets.subarray(0, length), start);
    for (let i = 0; i < length && !this.times; i++) {
      if (!Number.isNaN(times[i])) this.times = new Float64Array(this.targets.length).fill(NaN);
    }
    this.times?.set(times.subarray(0, length), start);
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
    return series;
  }
}

/** With null for what is not finite. */
function* toNullableArray(values: Float64Array): Work<(number | null)[]> {
  if (values.length <= COPIED_AT_ONCE && isAllFinite(values)) return toPlainArray(values);
  const list = new Array<number | null>(values.length);
  yield* eachIndex(values.length, (i) => (list[i] = orNull(values[i])), COPIED_AT_ONCE);
  return list;
}

/** An array that has never held a null stores its numbers unboxed, which is several times as fast. */
function isAllFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
