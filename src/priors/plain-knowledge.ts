import { BAND_WIDTH } from '../maths/statistics';

/** A response has settled once its taps are down to this share of the first. */
const SETTLED = 0.02;

/** The decay acts on variances, so a tap's size falls by its square root. */
export function decaySettlingWithin(samples: number): number {
  return SETTLED ** (2 / samples);
}

export function settlingSamples(decay: number): number {
  return (2 * Math.log(SETTLED)) / Math.log(decay);
}

/** "Give or take" is the half-width of the 95 % band. */
export function varianceFor(giveOrTake: number): number {
  return (giveOrTake / BAND_WIDTH) ** 2;
}

interface ResponseKnowledge {
  readonly gain: number;
  /** In seconds, as are the dead time and the period. */
  readonly timeConstant: number;
  readonly deadTime: number;
  readonly period: number;
  /** For the gain and the time constant alike, as a share. */
  readonly giveOrTake: number;
  /** Absent: a model of one tap and one past output. Else one of this many taps and no feedback. */
  readonly taps?: number;
}

/** A real plant is never quite first order, so each coefficient may also be off by this share of the doubt. */
const OWN_DOUBT = 0.1;

/** The prior for a first-order plant, and the input's delay in the model that it is meant for. */
export function responsePrior(known: ResponseKnowledge): {
  mean: number[];
  covariance: number[][];
  delay: number;
} {
  const { period, deadTime, taps } = known;
  const coefficientsFor = (gain: number, timeConstant: number): number[] => {
    const pole = Math.exp(-period / timeConstant);
    const first = gain * (1 - pole);
    return taps === undefined
      ? [first, pole]
      : Array.from({ length: taps }, (_, j) => first * pole ** j);
  };
  const std = known.giveOrTake / BAND_WIDTH;
  const mean = coefficientsFor(known.gain, known.timeConstant);
  // How the coefficients move with one standard deviation of the gain, and of the time constant.
  const byGain = coefficientsFor(known.gain * (1 + std), known.timeConstant).map(
    (value, j) => value - mean[j],
  );
  const [slower, faster] = [std, -std].map((change) =>
    coefficientsFor(known.gain, known.timeConstant * Math.exp(change)),
  );
  const byTime = slower.map((value, j) => (value - faster[j]) / 2);
  const covariance = mean.map((_, i) =>
    mean.map(
      (_, j) =>
        (byGain[i] * byGain[j] + byTime[i] * byTime[j]) * (i === j ? 1 + OWN_DOUBT ** 2 : 1),
    ),
  );
  return { mean, covariance, delay: 1 + Math.round(deadTime / period) };
}
