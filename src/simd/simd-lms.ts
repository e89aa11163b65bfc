import { EndlessLms } from '../estimators/endless-lms';
import { refuseOverflow, type Estimator } from '../estimators/estimator';
import { GradientFilter } from '../estimators/gradient-filter';
import type { Line } from '../model/model';
import { IndependentCovariance } from '../priors/independent';
import * as at from './lms-layout';
import type { Workspace } from './workspace';

/** A line's readings for a run, newest first. The first sample's row starts at `first`. */
export interface LineReadings extends Line {
  readonly readings: Float64Array;
  readonly first: number;
}

/** Whether the kernel is the twin of this estimator. */
export function hasLmsKernel(
  estimator: Estimator,
  lines: readonly Line[],
): estimator is GradientFilter {
  if (!(estimator instanceof GradientFilter)) return false;
  const { prior, rule } = estimator as GradientFilter;
  if (!prior) return !(rule instanceof EndlessLms) || lines.every(({ width }) => width === 1);
  return (
    prior.covariance instanceof IndependentCovariance &&
    !prior.covariance.dropKnown &&
    !prior.offset
  );
}

/** Whether the filter is past its first samples, which have rules of their own. */
export function isUnderWay({ offset, noise }: GradientFilter): boolean {
  return offset?.state.weight !== 0 && (noise.given !== undefined || noise.state.count > 0);
}

/** Learns the run, and gives its predictions. Everything passed must lie in the workspace. */
export function learnRun(
  space: Workspace,
  filter: GradientFilter,
  lines: LineReadings[],
  targets: Float64Array,
): Float64Array {
  const { rule, prior, offset, noise } = filter;
  const endless = rule instanceof EndlessLms ? rule.state : undefined;
  const covariance = prior?.covariance as IndependentCovariance | undefined;
  const scales = endless ? covariance?.variances : covariance?.precisions;
  const isUniform = [prior?.mean, scales].every((values) => !values || isConstant(values));

  const size = rule.estimate.length;
  // Not a multiple of 4 kB, or the processor would take loads from one vector for stores to another.
  const stride = ((size + 511) & ~511) + 72;
  const vectors = space.take(at.VECTORS * stride);
  const vector = (place: number): Float64Array =>
    vectors.subarray(place * stride, place * stride + size);
  const changing: [number, Float64Array | undefined][] = [
    [at.ITERATE, endless?.iterate ?? rule.estimate],
    [at.ESTIMATE, endless?.estimate],
    [at.ROW_MEAN, offset?.state.rowMean],
  ];
  for (const [place, values] of changing) if (values) vector(place).set(values);
  vector(at.CENTRED).fill(0);
  if (prior && scales && !isUniform) {
    vector(at.PRIOR_MEAN).set(prior.mean);
    vector(at.PRIOR_SCALE).set(scales);
  }

  const numbers = space.take(at.NUMBERS);
  numbers[at.COUNT] = filter.count;
  numbers[at.STEP_COUNT] = endless?.count ?? 0;
  numbers[at.MEAN_ENERGY] = endless?.meanEnergy ?? 0;
  numbers[at.NOISE_VARIANCE] = noise.state.variance;
  numbers[at.NOISE_COUNT] = noise.state.count;
  numbers[at.TARGET_MEAN] = offset?.state.targetMean ?? 0;
  numbers[at.OFFSET_WEIGHT] = offset?.state.weight ?? 0;
  numbers[at.MEMORY] = filter.memory;
  numbers[at.HORIZON] = rule.horizon ?? 0;
  numbers[at.LARGEST_PRECISION] = covariance?.largestPrecision() ?? 0;
  numbers[at.SAME_MEAN] = prior?.mean[0] ?? 0;
  numbers[at.SAME_SCALE] = scales?.[0] ?? 0;

  const entries = space.take(at.LINE_FIELDS * lines.length);
  lines.forEach(({ readings, first, length, width }, l) => {
    entries[l * at.LINE_FIELDS + at.LINE_ROW] = readings.byteOffset + 8 * first;
    entries[l * at.LINE_FIELDS + at.LINE_LENGTH] = length;
    entries[l * at.LINE_FIELDS + at.LINE_WIDTH] = width;
    entries[l * at.LINE_FIELDS + at.LINE_SPREAD] = endless?.spread?.[l] ?? 0;
  });

  const flags =
    (prior ? at.HAS_PRIOR : 0) |
    (offset ? at.HAS_OFFSET : 0) |
    (isUniform ? at.IS_UNIFORM : 0) |
    (noise.given === undefined ? at.ESTIMATES_NOISE : 0);
  const [count, predictions] = [targets.length, space.take(targets.length)];
  const isFinite = space.kernels.learnRun(
    numbers.byteOffset,
    flags,
    entries.byteOffset,
    lines.length,
    vectors.byteOffset,
    8 * stride,
    targets.byteOffset,
    predictions.byteOffset,
    count,
  );
  refuseOverflow(isFinite ? 0 : Infinity);

  for (const [place, values] of changing) values?.set(vector(place));
  filter.state.count += count;
  Object.assign(noise.state, { variance: numbers[at.NOISE_VARIANCE], ownVariance: NaN });
  if (noise.given === undefined) noise.state.count += count;
  if (offset)
    Object.assign(offset.state, {
      targetMean: numbers[at.TARGET_MEAN],
      weight: numbers[at.OFFSET_WEIGHT],
    });
  if (endless)
    Object.assign(endless, { meanEnergy: numbers[at.MEAN_ENERGY], count: endless.count + count });
  endless?.spread?.set(lines.map((_, l) => entries[l * at.LINE_FIELDS + at.LINE_SPREAD]));
  return predictions;
}

function isConstant(values: Float64Array): boolean {
  for (let j = 1; j < values.length; j++) if (values[j] !== values[0]) return false;
  return true;
}
