// The twin of estimators/gradient-filter.ts round endless-lms.ts or paper-lms.ts, for a run of
// samples with nothing missing, a flat offset or none, and a diagonal prior or none.
import * as at from '../lms-layout';
import { both, get, set, DOUBLE, loadPair, PAIR, plusProduct, total } from './lanes';

const SMALLEST_CURVATURE: f64 = 1e-200;
const LARGEST: f64 = 1e300;

// The step that `pass` takes, and the sums that it gives for the next sample.
let gain: f64, pull: f64, share: f64, meanGain: f64, sameMean: f64, sameScale: f64;
let byEstimate: f64, byIterate: f64, energy: f64;

/**
 * One walk over a line does two jobs, so that each coefficient is loaded once: it takes the step for
 * the row `h`, and then multiplies the new coefficients with the `next` row.
 */
function pass(
  vectors: usize,
  h: usize,
  next: usize,
  from: usize,
  to: usize,
  isEndless: bool,
  hasOffset: bool,
  isUniform: bool,
  isHalf: bool,
): void {
  const ownPull = isUniform && !isEndless ? pull * sameScale : pull;
  const gains = both(isUniform && isEndless ? gain * sameScale : gain);
  const pulls = both(isUniform ? ownPull * sameMean : pull);
  const keeps = both(1 - ownPull);
  const shares = both(share);
  const rests = both(1 - share);
  const meanGains = both(meanGain);
  let estimated = f64x2.splat(0);
  let iterated = f64x2.splat(0);
  let squares = f64x2.splat(0);

  const toRow = h - vectors;
  const toNext = next - vectors;
  for (let j = vectors + from, end = vectors + to; j < end; j += PAIR) {
    const c = hasOffset
      ? isHalf
        ? v128.load64_zero(j, at.CENTRED)
        : v128.load(j, at.CENTRED)
      : loadPair(j + toRow, isHalf);
    let t = isHalf ? v128.load64_zero(j, at.ITERATE) : v128.load(j, at.ITERATE);
    let scale = keeps;
    if (isUniform) {
      t = plusProduct(plusProduct(pulls, gains, c), keeps, t);
    } else {
      scale = isHalf ? v128.load64_zero(j, at.PRIOR_SCALE) : v128.load(j, at.PRIOR_SCALE);
      const back = f64x2.sub(
        isHalf ? v128.load64_zero(j, at.PRIOR_MEAN) : v128.load(j, at.PRIOR_MEAN),
        t,
      );
      if (isEndless) t = plusProduct(plusProduct(t, pulls, back), gains, f64x2.mul(scale, c));
      else t = plusProduct(plusProduct(t, gains, c), pulls, f64x2.mul(scale, back));
    }
    if (isHalf) v128.store64_lane(j, t, 0, at.ITERATE);
    else v128.store(j, t, at.ITERATE);

    let n = loadPair(j + toNext, isHalf);
    if (hasOffset) {
      const m = plusProduct(
        isHalf ? v128.load64_zero(j, at.ROW_MEAN) : v128.load(j, at.ROW_MEAN),
        meanGains,
        c,
      );
      n = f64x2.sub(n, m);
      if (isHalf) v128.store64_lane(j, m, 0, at.ROW_MEAN);
      else v128.store(j, m, at.ROW_MEAN);
      if (isHalf) v128.store64_lane(j, n, 0, at.CENTRED);
      else v128.store(j, n, at.CENTRED);
    }
    if (isEndless) {
      const e = plusProduct(
        f64x2.mul(rests, isHalf ? v128.load64_zero(j, at.ESTIMATE) : v128.load(j, at.ESTIMATE)),
        shares,
        t,
      );
      if (isHalf) v128.store64_lane(j, e, 0, at.ESTIMATE);
      else v128.store(j, e, at.ESTIMATE);
      estimated = plusProduct(estimated, n, e);
    }
    iterated = plusProduct(iterated, n, t);
    squares = plusProduct(squares, n, isEndless && !isUniform ? f64x2.mul(scale, n) : n);
  }
  byEstimate += total(isEndless ? estimated : iterated);
  byIterate += total(iterated);
  energy += total(squares);
}

function passLine(
  vectors: usize,
  h: usize,
  next: usize,
  bytes: usize,
  isEndless: bool,
  hasOffset: bool,
  isUniform: bool,
): void {
  const even = bytes & ~(PAIR - 1);
  inline.always(pass(vectors, h, next, 0, even, isEndless, hasOffset, isUniform, false));
  if (even < bytes)
    inline.always(pass(vectors, h, next, even, bytes, isEndless, hasOffset, isUniform, true));
}

// Each call has constant flags, so each is compiled into a loop of its own without branches.
function passVariant(vectors: usize, h: usize, next: usize, bytes: usize, variant: i32): void {
  if (variant === 0) inline.always(passLine(vectors, h, next, bytes, false, false, false));
  else if (variant === 1) inline.always(passLine(vectors, h, next, bytes, true, false, false));
  else if (variant === 2) inline.always(passLine(vectors, h, next, bytes, false, true, false));
  else if (variant === 3) inline.always(passLine(vectors, h, next, bytes, true, true, false));
  else if (variant === 4) inline.always(passLine(vectors, h, next, bytes, false, false, true));
  else if (variant === 5) inline.always(passLine(vectors, h, next, bytes, true, false, true));
  else if (variant === 6) inline.always(passLine(vectors, h, next, bytes, false, true, true));
  else inline.always(passLine(vectors, h, next, bytes, true, true, true));
}

/** Learns `count` samples and writes their predictions. False if one of them would overflow. */
export function learnRun(
  numbers: usize,
  flags: i32,
  lines: usize,
  lineCount: usize,
  vectors: usize,
  targets: usize,
  predictions: usize,
  count: usize,
): bool {
  const horizon = get(numbers, at.HORIZON);
  const memory = get(numbers, at.MEMORY);
  const isEndless = horizon === 0;
  const hasPrior = (flags & at.HAS_PRIOR) !== 0;
  const hasOffset = (flags & at.HAS_OFFSET) !== 0;
  const scalesBySpread = isEndless && !hasPrior;
  const variant = i32(isEndless) | (flags & (at.HAS_OFFSET | at.IS_UNIFORM));
  let noiseVariance = get(numbers, at.NOISE_VARIANCE);
  let targetMean = get(numbers, at.TARGET_MEAN);
  let offsetWeight = get(numbers, at.OFFSET_WEIGHT);
  let meanEnergy = get(numbers, at.MEAN_ENERGY);
  sameMean = get(numbers, at.SAME_MEAN);
  sameScale = get(numbers, at.SAME_SCALE);
  gain = pull = share = meanGain = 0;

  // The first pass takes no step, and the last one's sums go unused.
  for (let i: usize = 0; ; i++) {
    const k = get(numbers, at.STEP_COUNT) + f64(i) + 1;
    let hCh: f64 = 0;
    byEstimate = byIterate = 0;
    for (let l: usize = 0, start: usize = 0; l < lineCount; l++) {
      const line = lines + l * usize(at.LINE_FIELDS) * DOUBLE;
      const length = get(line, at.LINE_LENGTH);
      const width = usize(get(line, at.LINE_WIDTH)) * DOUBLE;
      const next = usize(get(line, at.LINE_ROW)) - i * width;
      let spread = get(line, at.LINE_SPREAD);
      if (scalesBySpread) sameScale = 1 / (spread + SMALLEST_CURVATURE);
      energy = 0;
      passVariant(
        vectors + start,
        i > 0 ? next + width : next,
        i < count ? next : next + width,
        usize(length) * DOUBLE,
        variant,
      );
      start += usize(length) * DOUBLE;
      if (scalesBySpread && i < count) {
        spread += (energy / length - spread) / k;
        set(line, at.LINE_SPREAD, spread);
        energy /= spread + SMALLEST_CURVATURE;
      }
      hCh += isEndless && hasPrior && flags & at.IS_UNIFORM ? sameScale * energy : energy;
    }
    if (i === count) break;

    const y = load<f64>(targets + i * DOUBLE) - targetMean;
    const error = y - byEstimate;
    const w = hasOffset ? offsetWeight / (1 + offsetWeight) : 1;
    store<f64>(predictions + i * DOUBLE, byEstimate + targetMean);
    if (flags & at.ESTIMATES_NOISE) {
      noiseVariance +=
        (2 / (min(get(numbers, at.NOISE_COUNT) + f64(i) + 1, memory) + 1)) *
        (w * error * error - noiseVariance);
    }

    const n = min(k, memory);
    const a = hasPrior ? noiseVariance / (isEndless ? n : horizon) : 0;
    if (isEndless) meanEnergy += (w * hCh - meanEnergy) / n;
    const curvature = isEndless
      ? max(w * hCh, meanEnergy) + a
      : w * hCh + a * get(numbers, at.LARGEST_PRECISION);
    const fall = isEndless ? 1 : (horizon - get(numbers, at.COUNT) - f64(i)) / horizon;
    const mu = curvature < SMALLEST_CURVATURE ? 0 : fall / curvature;
    gain = mu * w * (y - byIterate);
    pull = mu * a;
    share = 2 / (n + 1);
    if (!(error * error < LARGEST && curvature + abs(gain) < LARGEST)) return false;
    if (hasOffset) {
      offsetWeight = offsetWeight * (1 - 1 / memory) + 1;
      meanGain = 1 / offsetWeight;
      targetMean += meanGain * y;
    }
  }
  set(numbers, at.NOISE_VARIANCE, noiseVariance);
  set(numbers, at.TARGET_MEAN, targetMean);
  set(numbers, at.OFFSET_WEIGHT, offsetWeight);
  set(numbers, at.MEAN_ENERGY, meanEnergy);
  return true;
}
