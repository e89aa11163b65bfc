import { invalid } from '../../core/input/errors';
import { readList } from '../../core/input/number-list';
import { partToRead } from '../../core/input/long-lists';
import { parseReading } from '../../core/input/reading';
import { isList, isRecord, type Fields } from '../../core/input/shapes';
import { median } from '../../core/maths/statistics';
import { eachIndex, type Work } from '../../core/maths/work';
import type { Checks } from './checks';
import { coefficientCount, matrixModel, readModel, type Model } from './model';

interface ResultOf<Value> {
  /** Made before learning from the sample. Null where there is none. */
  prediction: Value;
  /** The measured output. */
  target: Value;
  /** Target minus prediction. */
  error: Value;
  /** From `map`: the standard deviation of the error, noise included. */
  predictionStd?: Value;
  /** The sample's own `time`, in milliseconds, where it has a numeric one. */
  time?: Value;
  /** Signal by signal with the newest tap first, then the past outputs, then the offset. */
  coefficients?: number[];
  /** From `map`. Null for a coefficient that the data has not yet determined. */
  coefficientStd?: (number | null)[];
  /** From `map`: the coefficients' covariance. See `sendCovariance`. */
  covariance?: number[][];
  /** The samples learned so far. */
  count: number;
  /** As given, or as estimated so far. */
  noiseVariance: number | null;
  /** What the coefficients multiply. */
  model: Model;
  /** With the coefficients: running checks of the errors and inputs, for `ka-response`. */
  checks?: Checks;
  /**
   * With `sendHistory`: a list for each input, or each of its readings and powers, and then one for
   * the past outputs. Each starts with this sample's value and goes back in time. Null is missing.
   */
  history?: (number | null)[][];
  /** The `label` of the prior that the stream started from. */
  priorLabel?: string;
  /** For a prior with `doubt`: the chance, given the data, that it is right as stated. */
  priorSupport?: number;
}

/** What a filter emits for one sample. */
export interface SampleResult extends ResultOf<number | null> {
  /** Set when the sample was left out as an outlier. */
  outlier?: true;
}

/** What a filter or a solver emits for a block, with one item for each sample. */
export interface BlockResult extends ResultOf<(number | null)[]> {
  /** The places of the samples that were left out as outliers. */
  outliers?: number[];
  /** With `holdOut`: the place of the first sample that was simulated and not learned. */
  heldOutFrom?: number;
}

/** What a filter or a solver emits. */
export type Result = SampleResult | BlockResult;

const TIMES_FOR_A_PERIOD = 1000;
const RESULT_KEYS = ['prediction', 'error', 'coefficients'];

export function isResult(payload: unknown): payload is Fields {
  return isRecord(payload) && RESULT_KEYS.some((key) => key in payload);
}

export function readResult(payload: unknown): Fields {
  if (isResult(payload)) return payload;
  throw invalid('payload', payload, 'a result of ka-lms, ka-kaczmarz or ka-identify');
}

/** Some of a block's samples: from `start` up to, but without, `end`. */
export interface SampleSpan {
  readonly start: number;
  readonly end: number;
}

/** The samples that take up to a millisecond to read and judge. */
const SPAN_LENGTH = 1000;

/** How many samples a result has errors for. */
export function sampleCountOf({ error, prediction }: Fields): number {
  const series = error === undefined ? prediction : error;
  return isList(series) ? series.length : 1;
}

/** Visits a block in spans, with a pause after each: at its longest, it takes too long to read whole. */
export function eachSpan(length: number, visit: (span: SampleSpan) => void): Work<void> {
  const visitAt = (start: number): void =>
    visit({ start, end: Math.min(length, start + SPAN_LENGTH) });
  return eachIndex(Math.ceil(length / SPAN_LENGTH), (i) => visitAt(i * SPAN_LENGTH), 1);
}

/** One per-sample field of a result, for a sample or a block alike, with NaN for missing. */
export function seriesOf(
  result: Fields,
  field: string,
  length?: number,
  span?: SampleSpan,
): Float64Array {
  const value = result[field];
  const items = isList(value) ? value : [value];
  const start = span?.start ?? 0;
  const series = new Float64Array((span?.end ?? length ?? items.length) - start);
  if (length !== undefined && (value ?? null) === null) return series.fill(NaN);
  if (length !== undefined && items.length !== length) {
    throw invalid(field, value, `${length} values, one a sample`);
  }
  const [part, first] = partToRead(items, start, start + series.length);
  for (let i = 0; i < series.length; i++) {
    const number = parseReading(part[first + i]);
    if (number === undefined) {
      const place = isList(value) ? `${field}[${start + i}]` : field;
      throw invalid(place, part[first + i], 'a finite number or null');
    }
    series[i] = number;
  }
  return series;
}

/** The usual seconds between a block's samples, where it has their times. */
export function periodOf({ time }: Fields): number | undefined {
  if (!isList(time)) return undefined;
  const end = Math.min(time.length, TIMES_FOR_A_PERIOD);
  const times = seriesOf({ time }, 'time', undefined, { start: 0, end });
  const period = median(times.map((one, i) => one - times[i - 1]).filter(Number.isFinite)) / 1000;
  return period > 0 ? period : undefined;
}

/** A result's errors: as given, or else its targets minus its predictions. */
export function errorsOf(result: Fields, span?: SampleSpan): Float64Array {
  if (result.error !== undefined) return seriesOf(result, 'error', undefined, span);
  const predictions = seriesOf(result, 'prediction', undefined, span);
  return seriesOf(result, 'target', sampleCountOf(result), span).map((y, i) => y - predictions[i]);
}

/** A result's coefficients, with the model that says what they mean. */
export function estimateOf(result: Fields): { coefficients: number[]; model: Model } {
  if (!isList(result.coefficients)) {
    throw invalid('coefficients', result.coefficients, 'a list; let the filter send them');
  }
  const coefficients = readList(result.coefficients, 'coefficients');
  const model = isRecord(result.model) ? readModel(result.model) : matrixModel(coefficients.length);
  if (coefficients.length !== coefficientCount(model)) {
    throw invalid('coefficients', coefficients, `${coefficientCount(model)}, as the model has`);
  }
  return { coefficients, model };
}
