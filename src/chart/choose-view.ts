import { isResult } from '../model/result';
import type { ChartSettings } from './settings';
import type { View } from './view';
import { coefficientsView } from './views/coefficients';
import { isMetrics, learningView } from './views/learning';
import { predictionView } from './views/prediction';
import { samplesView } from './views/samples';

const VIEWS: Record<Exclude<ChartSettings['view'], 'auto'>, View> = {
  prediction: predictionView,
  learning: learningView,
  coefficients: coefficientsView,
  samples: samplesView,
};

export function chooseView(name: ChartSettings['view'], payload: unknown): View {
  if (name !== 'auto') return VIEWS[name];
  if (isMetrics(payload)) return learningView;
  return isResult(payload) ? predictionView : samplesView;
}
