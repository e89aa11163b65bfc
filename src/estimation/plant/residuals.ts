import { zeros, type Square } from '../../core/maths/cholesky';
import { eachIndex, type Work } from '../../core/maths/work';
import { addProducts, Columns, product } from './columns';
import type { Curvature, Fit, Likelihood } from './likelihood';
import { allValues, offsetOf } from './structure';

const MOST_BINS = 32;
const SHORTEST_BIN = 4;
const COLUMNS_A_SLICE = 8;
const AUTOCORRELATION_LAGS = 12;
/** In standard deviations of the innovations. */
const JUMP = 10;

/** What a fit leaves unexplained, as sums from which every check follows. */
export interface Residuals extends Curvature {
  /** Gram matrices of consecutive parts of the record: over `allValues`, the probes, and the innovations. */
  readonly bins: Square[];
  /** The row at which each bin starts. */
  readonly binStarts: number[];
  /** For each input, the places in a bin of its square and its cube. The last list is the output's. */
  readonly bends: number[][];
  /** For each input, the place in a bin of its whole share of the output. */
  readonly shares: number[];
  /** The row after the latest innovation that was a jump, or 0. */
  readonly afterJump: number;
  /** Of the innovations, from lag 1 on. */
  readonly autocorrelations: number[];
  /** The innovations' fourth moment over their variance squared: 3 where they are Gaussian. */
  readonly kurtosis: number;
  /** Variances over the measured rows: of what the model gives, of the output error, and their covariance. */
  readonly modelVariance: number;
  readonly errorVariance: number;
  readonly covariance: number;
  /** The mean square of the modelled output's step from row to row. */
  readonly roughness: number;
}

/** Feedback moves the inputs against a disturbance, so the two parts of the output cancel. */
export function showsFeedback({ modelVariance, errorVariance, covariance }: Residuals): boolean {
  const correlation = covariance / Math.sqrt(modelVariance * errorVariance);
  return errorVariance > modelVariance / 10 && correlation < -0.5;
}

export function* sumResiduals(likelihood: Likelihood, fit: Fit): Work<Residuals> {
  const { data, rows, count } = likelihood;
  const space = new Columns(likelihood.regression.capacity);
  const size = allValues(fit).length;
  const powers: Float64Array[] = [];
  for (const input of data.inputs) {
    powers.push(input.map((u) => u * u));
    yield;
    powers.push(input.map((u) => u * u * u));
    yield;
  }
  const bends = [...data.inputs, data.output].map((_, i) => [size + 2 * i, size + 2 * i + 1]);
  const shares = data.inputs.map((_, i) => size + 2 * bends.length + i);
  const binCount = Math.max(1, Math.min(MOST_BINS, Math.floor(rows / SHORTEST_BIN)));
  const binLength = Math.ceil(rows / binCount);
  const [bins, binStarts] = [[] as Square[], [] as number[]];
  const lagged = new Array<number>(AUTOCORRELATION_LAGS + 1).fill(0);
  const sums = { model: 0, error: 0, models: 0, errors: 0, both: 0, steps: 0, fourth: 0 };
  let [done, afterJump] = [0, 0];

  const curvature = yield* likelihood.curvature(fit, function* (regression, columns, error) {
    yield;
    const { length, whitener, measured, output } = regression;
    const [model, ...probes] = space.first(1 + 2 * bends.length + shares.length);
    for (let k = 0; k < length; k++) model[k] = output[k] - error[k];
    powers.forEach((signal, j) => regression.respondAs(fit, j >> 1, signal, probes[j]));
    const [square, cube, ...own] = probes.slice(powers.length);
    data.inputs.forEach((signal, i) => regression.respondAs(fit, i, signal, own[i]));
    for (let k = 0; k < length; k++) cube[k] = model[k] * (square[k] = model[k] * model[k]);
    yield;
    for (const probe of probes) whitener.apply(probe, probe);
    const innovations = columns[size];
    const all = [...columns.slice(0, size), ...probes, innovations];
    yield* eachIndex(all.length, (j) => regression.removeTransients(all[j]), COLUMNS_A_SLICE);

    for (let from = 0; from < length;) {
      const bin = Math.floor((done + from) / binLength);
      const to = Math.min(length, (bin + 1) * binLength - done);
      binStarts[bin] ??= regression.segment.start + from;
      addProducts((bins[bin] ??= zeros(all.length)), all, from, to);
      from = to;
      yield;
    }
    done += length;

    lagged.forEach(
      (_, lag) => (lagged[lag] += product(innovations, innovations, lag, length, lag)),
    );
    for (let k = 0; k < length; k++) {
      if (measured[k] === 0) continue;
      const level = model[k] - offsetOf(fit);
      sums.model += level;
      sums.error += error[k];
      sums.models += level * level;
      sums.errors += error[k] * error[k];
      sums.both += level * error[k];
      const squared = innovations[k] * innovations[k];
      sums.fourth += squared * squared;
      if (squared > JUMP * JUMP * fit.variance) afterJump = regression.segment.start + k + 1;
      if (k > 0) sums.steps += (model[k] - model[k - 1]) ** 2;
    }
  });

  const [model, error] = [sums.model / count, sums.error / count];
  const squares = count * fit.variance;
  return {
    ...curvature,
    bins,
    binStarts,
    bends,
    shares,
    afterJump,
    autocorrelations: lagged.slice(1).map((sum) => sum / squares),
    kurtosis: (count * sums.fourth) / (squares * squares),
    modelVariance: Math.max(0, sums.models / count - model * model),
    errorVariance: Math.max(0, sums.errors / count - error * error),
    covariance: sums.both / count - model * error,
    roughness: sums.steps / count,
  };
}
