/** A response has settled once its taps are down to this share of the first. */
const SETTLED = 0.02;

/** The decay acts on variances, so a tap's size falls by its square root. */
export function decaySettlingWithin(samples: number): number {
  return SETTLED ** (2 / samples);
}

export function settlingSamples(decay: number): number {
  return (2 * Math.log(SETTLED)) / Math.log(decay);
}
