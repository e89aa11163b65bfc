import { filterKind } from '../filter/filter-kind';
import { filterSettings, type FilterOptions } from '../filter/settings';
import type { Result } from '../model/result';
import type { SampleOrBlock } from '../model/samples';
import { readSettings } from '../settings/schema';
import { streamOperator, type StreamOperator } from '../streams/stream';

/**
 * Learns a model from samples or blocks of them, and emits one result for each.
 *
 * @example samples$.pipe(kaLms({ signals: [{ key: 'x', taps: 5 }], prior: { variance: 0.1 } }))
 */
export function kaLms(options: FilterOptions = {}): StreamOperator<SampleOrBlock, Result> {
  return streamOperator(filterKind(readSettings(filterSettings, options)));
}
