import { BAND_WIDTH } from '../../maths/statistics';
import { priorLength, readPrior, type PriorSpec } from '../../priors/settings';
import { priorProfile } from '../../priors/profile';
import { band, latestView, type Picture, type View } from '../view';

/** A prior's mean over its coefficients, in its 95 % band. */
export function priorPicture(spec: PriorSpec, length: number): Picture {
  const profile = priorProfile(spec, length);
  const edges = profile.map(
    ({ mean, std }, j) => [j, mean - BAND_WIDTH * std, mean + BAND_WIDTH * std] as const,
  );
  return {
    xAxis: 'value',
    yAxis: 'value',
    series: [
      { name: 'Prior mean', look: 'line', points: profile.map(({ mean }, j) => [j, mean]) },
      ...band(edges),
    ],
  };
}

export const priorView: View = latestView(({ prior }, { points }) => {
  const spec = readPrior(prior);
  return priorPicture(spec, Math.min(points, priorLength(spec) ?? 10));
});
