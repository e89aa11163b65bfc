import { metricsSettings } from '../../src/metrics/settings';
import { errorMetrics } from '../../src/operators/error-metrics';
import { hostPerTopic } from '../../src/operators/per-topic';
import { defineNode } from '../common/define-node';

export = defineNode('ka-metrics', metricsSettings, (chosen, host) =>
  hostPerTopic(errorMetrics(chosen), host),
);
