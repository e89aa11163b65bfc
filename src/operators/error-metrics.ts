import { MetricsStream, type Metrics } from '../metrics/metrics-stream';
import { metricsSettings, type MetricsOptions } from '../metrics/settings';
import { isResult, type Result } from '../model/result';
import { readSettings } from '../settings/schema';
import { statefulKind } from '../streams/stateful-stream';
import { streamOperator, type StreamOperator } from '../streams/stream';

/** Emits, for each result, how good the predictions have been: overall, or in the last `window`. */
export function errorMetrics(options: MetricsOptions = {}): StreamOperator<Result, Metrics> {
  const { window } = readSettings(metricsSettings, options);
  return streamOperator(
    statefulKind({
      name: 'metrics',
      definition: { window: window ?? null },
      isData: isResult,
      open: () => new MetricsStream(window),
    }),
  );
}
