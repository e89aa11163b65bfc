import type { PriorSpec } from './settings';

/** The mean and standard deviation of a prior's first coefficients, as taps of one signal. */
export function priorProfile(spec: PriorSpec, length: number): { mean: number; std: number }[] {
  const at = (value: number | number[], j: number): number =>
    Array.isArray(value) ? value[j] : value;
  const variance = (j: number): number => {
    if (spec.kind === 'full') return spec.covariance[j][j];
    return at(spec.variance, j) * (spec.kind === 'decay' ? spec.decay ** j : 1);
  };
  return Array.from({ length }, (_, j) => ({
    mean: at(spec.mean, j),
    std: Math.sqrt(variance(j)),
  }));
}
