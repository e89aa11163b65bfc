import { lastValueFrom, Observable } from 'rxjs';
import type { Work } from '../core/maths/work';
import { scheduleContinuation, SLICE_MS } from './scheduler';

/**
 * Runs work in slices with the event loop served between them, and emits its result. The first
 * slice runs at once, so short work stays synchronous. Unsubscribing runs its `finally` blocks.
 */
export function inSlices<Result, Progress>(
  work: Work<Result, Progress>,
  onProgress?: (progress: Progress) => void,
): Observable<Result> {
  return new Observable((subscriber) => {
    let cancel: (() => void) | undefined;
    const runSlice = (deadline: number): void => {
      try {
        let step = work.next();
        while (!step.done && performance.now() < deadline) step = work.next();
        if (step.done) {
          subscriber.next(step.value);
          subscriber.complete();
        } else {
          cancel = scheduleContinuation(runSlice);
          onProgress?.(step.value);
        }
      } catch (error) {
        subscriber.error(error);
      }
    };
    runSlice(performance.now() + SLICE_MS);
    return () => {
      cancel?.();
      work.return(undefined as Result);
    };
  });
}

/** The same for code that awaits. */
export function inTurns<Result>(work: Work<Result>): Promise<Result> {
  return lastValueFrom(inSlices(work));
}
