export { errorMetrics } from './operators/error-metrics';
export { kaLms } from './operators/ka-lms';
export { perTopic } from './operators/per-topic';
export { simulatePlant } from './operators/simulate-plant';

export type { FilterOptions } from './filter/settings';
export type { Metrics } from './metrics/metrics-stream';
export type { MetricsOptions } from './metrics/settings';
export type { Model } from './model/model';
export type { BlockResult, Result, SampleResult } from './model/result';
export type { Sample } from './model/samples';
export type { PriorOptions } from './priors/settings';
export type { PlantOptions } from './signals/settings';
export type { Message } from './streams/message';
export type { Snapshot } from './streams/snapshot';
