import { isResult } from '../model/result';
import type { ChartSettings } from './settings';
import type { View } from './view';
import { coefficientsView } from './views/coefficients';
import { isExperiment, overIterationsView, overSnrView } from './views/experiment';
import { isMetrics, learningView } from './views/learning';
import { predictionView } from './views/prediction';
import { samplesView } from './views/samples';

const VIEWS: Record<Exclude<ChartSettings['view'], 'auto'>, View> = {
  prediction: predictionView,
  learning: learningView,
  coefficients: coefficientsView,
  samples: samplesView,
  'over-snr': overSnrView,
  'over-iterations': overIterationsView,
};

export function chooseView(name: ChartSettings['view'], payload: unknown): View {
  if (name !== 'auto') return VIEWS[name];
  if (isExperiment(payload)) return overSnrView;
  if (isMetrics(payload)) return learningView;
  return isResult(payload) ? predictionView : samplesView;
}
