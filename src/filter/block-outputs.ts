import type { Observation } from '../estimators/estimator';
import { orNull } from '../input/shapes';
import type { BlockResult } from '../model/result';
import type { Frame } from '../model/samples';

type Series = Pick<BlockResult, 'prediction' | 'target' | 'error' | 'predictionStd' | 'time'>;

/** Collects the per-sample fields of a block's result. */
export class BlockOutputs {
  readonly series: Series;

  constructor(
    private readonly length: number,
    hasStd: boolean,
  ) {
    this.series = { prediction: this.list(), target: this.list(), error: this.list() };
    if (hasStd) this.series.predictionStd = this.list();
  }

  record(index: number, { target, time }: Frame, { prediction, predictionStd }: Observation): void {
    const { series } = this;
    series.prediction[index] = orNull(prediction);
    series.target[index] = orNull(target);
    series.error[index] = orNull(target - prediction);
    if (series.predictionStd) series.predictionStd[index] = orNull(predictionStd);
    if (!Number.isNaN(time)) (series.time ??= this.list().fill(null))[index] = time;
  }

  private list(): (number | null)[] {
    return new Array<number | null>(this.length);
  }
}
