import { isResult, type Result } from '../model/result';
import { readSettings } from '../settings/schema';
import { statefulKind } from '../streams/stateful-stream';
import { streamOperator, type StreamOperator } from '../streams/stream';
import { watchSettings, type WatchOptions } from '../watch/settings';
import { WatchStream, type WatchEvent } from '../watch/watch-stream';

/** Watches a filter's errors, and emits one event for each spike and for each lasting change. */
export function watchErrors(options: WatchOptions = {}): StreamOperator<Result, WatchEvent> {
  const settings = readSettings(watchSettings, options);
  return streamOperator(
    statefulKind({
      name: 'watch',
      definition: {},
      isData: isResult,
      open: () => new WatchStream(settings),
    }),
  );
}
