import { Cholesky, zeros, type Square } from '../../core/maths/cholesky';
import { dot } from '../../core/maths/vector';
import type { Work } from '../../core/maths/work';
import { Columns } from './columns';
import { disturbanceOf } from './disturbance';
import { NO_KNOWLEDGE, ParameterPrior, type Gaussian } from './parameter-prior';
import { measuredCount, rowCount, type PlantData } from './plant-data';
import { SegmentRegression } from './segment-regression';
import { shapeValues, weightCount, withValues, type Parameters, type Shape } from './structure';
import { Whitener } from './whitener';

/** Errors below a ten-thousandth of the output's spread are not worth a richer model. */
export const LEAST_VARIANCE = 1e-8;

/** A shape with the weights that suit it best. */
export interface Fit extends Parameters {
  /** Of the innovations, with the disturbance's variances adding up to 1. */
  readonly variance: number;
  /** −2 log of the posterior density, but for a constant. */
  readonly cost: number;
  readonly weightPriors: readonly Gaussian[];
}

/** The posterior near a fit, over `allValues`. */
export interface Curvature {
  /** The inverse of the covariance, by Gauss and Newton's approximation. */
  readonly precision: Square;
  /** Half the cost's slope, downhill. */
  readonly descent: number[];
  /** −2 log of the structure's marginal likelihood, by Laplace's approximation. Lower is better. */
  readonly evidence: number;
}

/** Of the values from `first` on, with those before it held. */
export function covarianceOf({ precision }: Curvature, first = 0): number[][] {
  const block = precision.slice(first).map((row) => row.subarray(first));
  return new Cholesky(block, new Float64Array(block.length)).inverse();
}

/** A segment's whitened columns at a fit: a derivative for each of `allValues`, then the innovations. */
export type Visit = (
  regression: SegmentRegression,
  columns: Float64Array[],
  outputError: Float64Array,
) => Work<void>;

/** The prediction-error likelihood of a record. The weights are solved for, so only a shape is searched. */
export class Likelihood {
  readonly count: number;
  readonly rows: number;
  readonly regression: SegmentRegression;
  private readonly nudged: Whitener;
  private readonly space: Columns;

  constructor(
    readonly data: PlantData,
    readonly prior: ParameterPrior,
  ) {
    this.count = measuredCount(data);
    this.rows = rowCount(data);
    this.regression = new SegmentRegression(data);
    this.nudged = new Whitener(this.regression.capacity);
    this.space = new Columns(this.regression.capacity);
  }

  /** `likelyVariance` is that of a fit nearby. */
  *fit(wanted: Shape, likelyVariance: number): Work<Fit> {
    const { data, regression, count, prior } = this;
    const shape = prior.clamp(wanted);
    const size = weightCount(shape.structure, data.inputs.length);
    const [gram, energies, output] = [zeros(size + 1), new Float64Array(size), this.space.at(0)];
    let logDeterminant = 0;
    for (const segment of data.segments) {
      regression.open(segment, shape, likelyVariance);
      regression.whitener.apply(regression.output, output);
      regression.accumulate(gram, [...regression.regressors(energies), output]);
      logDeterminant += regression.whitener.logDeterminant;
      yield;
    }

    const weightPriors = prior.weights(
      shape,
      Array.from(energies, (energy) => energy / this.rows),
    );
    let [variance, weights] = [likelyVariance, [] as number[]];
    for (let round = 0; round < 2; round++) {
      const ridge = weightPriors.map(({ std }) => variance / (std * std));
      const pull = weightPriors.map(({ mean }, j) => gram[size][j] + ridge[j] * mean);
      weights = new Cholesky(gram, ridge).solve(pull);
      const signed = [...weights, -1];
      const squares = dot(
        signed,
        gram.map((row) => dot(signed, row)),
      );
      variance = Math.max(0, squares / count) + LEAST_VARIANCE;
    }
    const sizes = [
      ...prior.deviations(shape).sizes,
      ...weightPriors.map(({ mean, std }, j) => (weights[j] - mean) / std),
    ];
    const cost = count * Math.log(variance) + logDeterminant + dot(sizes, sizes);
    return { ...shape, weights, variance, weightPriors, cost: cost < Infinity ? cost : Infinity };
  }

  /** Opens each segment at a fit, and gives its output error and its whitened innovations. A long visit is work. */
  *eachResidual(
    fit: Fit,
    visit: (
      outputError: Float64Array,
      innovations: Float64Array,
      sizes: number[],
    ) => Work<void> | void,
  ): Work<void> {
    const { regression } = this;
    const [error, innovations] = this.space.first(2);
    for (const segment of this.data.segments) {
      regression.open(segment, fit, fit.variance);
      regression.outputError(fit, [], error);
      regression.whitener.apply(error, innovations);
      const sizes = regression.transientSizes(innovations);
      regression.outputError(fit, sizes, error);
      yield* visit(error, innovations, sizes) ?? [];
      yield;
    }
  }

  /**
   * The variance of the output that a simulation of the fit leaves, as a share of the whole. Each
   * of the record's `parts` has a mean of its own.
   */
  *outputErrorVariance(fit: Fit, parts = 1): Work<number> {
    const [sums, counts] = [new Float64Array(parts), new Float64Array(parts)];
    let [squares, row] = [0, 0];
    yield* this.eachResidual(fit, (error) =>
      this.regression.measured.forEach((isMeasured, k) => {
        const part = Math.floor((parts * row++) / this.rows);
        sums[part] += isMeasured * error[k];
        counts[part] += isMeasured;
        squares += isMeasured * error[k] * error[k];
      }),
    );
    return (
      sums.reduce((rest, sum, i) => rest - (sum * sum) / (counts[i] || 1), squares) / this.count
    );
  }

  *curvature(fit: Fit, visit?: Visit): Work<Curvature> {
    const { regression, count } = this;
    const values = shapeValues(fit);
    const size = values.length + fit.weights.length;
    const gram = zeros(size + 1);
    const [, , base, ...derivatives] = this.space.first(3 + values.length);
    const scaleSlopes = new Float64Array(size);
    let transientPenalty = 0;

    yield* this.eachResidual(fit, (error, innovations, sizes) => {
      regression.whitener.apply(error, base);
      derivatives.forEach((column, j) => {
        const [shape, step] = this.nudge(fit, j);
        if (j < values.length - fit.drift.length) {
          regression.outputError({ ...shape, weights: fit.weights }, sizes, column);
          regression.whitener.apply(column, column);
        } else {
          this.nudged.prepare(disturbanceOf(shape), regression.measured);
          this.nudged.apply(error, column);
          const growth = this.nudged.logDeterminant - regression.whitener.logDeterminant;
          scaleSlopes[j] += growth / (2 * count * step);
        }
        toSlope(column, base, step, regression.length);
      });
      const columns = [...derivatives, ...regression.regressors(), innovations];
      regression.accumulate(gram, columns);
      transientPenalty += regression.transientPenalty;
      return visit?.(regression, columns, error);
    });

    // The determinant joins the sum of squares as a factor on the innovations, so it has a slope too.
    const [precision, own] = [zeros(size), gram[size]];
    const descent = Array.from(scaleSlopes, (c, i) => (own[i] - c * own[size]) / fit.variance);
    scaleSlopes.forEach((c, i) =>
      scaleSlopes.forEach((d, j) => {
        precision[i][j] = (gram[i][j] - c * own[j] - d * own[i] + c * d * own[size]) / fit.variance;
      }),
    );
    const logVariance = this.addPrior(fit, precision, descent);
    const { logDeterminant } = new Cholesky(precision, new Float64Array(size));
    const evidence = fit.cost + transientPenalty + logDeterminant + logVariance;
    return { precision, descent, evidence: evidence < Infinity ? evidence : Infinity };
  }

  /** Gives the log-determinant of the prior's covariance. */
  private addPrior(fit: Fit, precision: Square, descent: number[]): number {
    const { sizes, logVariance } = this.prior.deviations(fit);
    const slopes = shapeValues(fit).map((_, j) => {
      const [shape, step] = this.nudge(fit, j);
      return this.prior.deviations(shape).sizes.map((size, i) => (size - sizes[i]) / step);
    });
    slopes.forEach((slope, i) => {
      descent[i] -= dot(slope, sizes);
      slopes.forEach((other, j) => (precision[i][j] += dot(slope, other)));
    });
    return fit.weightPriors.reduce((sum, { mean, std }, j) => {
      const place = slopes.length + j;
      precision[place][place] += 1 / (std * std);
      descent[place] -= (fit.weights[j] - mean) / (std * std);
      return sum + 2 * Math.log(std);
    }, logVariance);
  }

  private nudge(shape: Shape, place: number): [nudged: Shape, step: number] {
    const values = shapeValues(shape);
    const step = place < shape.poles.length ? 1e-4 : 1e-3;
    values[place] += step;
    return [withValues(shape, values), step];
  }
}

export function likelihoodOf(
  data: PlantData,
  knowledge = NO_KNOWLEDGE,
  leastDelay = 0,
): Likelihood {
  const prior = new ParameterPrior(knowledge, rowCount(data), data.stride, leastDelay);
  return new Likelihood(data, prior);
}

/** Turns nudged innovations into the slope of the prediction. */
function toSlope(nudged: Float64Array, base: Float64Array, step: number, length: number): void {
  const scale = 1 / step;
  for (let k = 0; k < length; k++) nudged[k] = scale * (base[k] - nudged[k]);
}
