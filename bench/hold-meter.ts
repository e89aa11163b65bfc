import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** Linux counts here, in nanoseconds, how long a thread has run and how long it has waited for a core. */
const SCHEDULER_COUNTS = '/proc/thread-self/schedstat';
const hasSchedulerCounts = existsSync(SCHEDULER_COUNTS);

/** What a piece of work cost. */
export interface Cost {
  readonly seconds: number;
  /** The longest time for which the event loop was not served. */
  readonly holdMs: number;
}

/**
 * Gives a function for the milliseconds since now, less what other programs took of them: the time
 * that this thread waited for a core is left out, and no more counts than the process has used.
 */
function stopwatch(): () => number {
  const clocks = (): number[] => {
    const waited = hasSchedulerCounts ? readFileSync(SCHEDULER_COUNTS, 'utf8').split(' ')[1] : 0;
    const { user, system } = process.cpuUsage();
    return [performance.now() - Number(waited) / 1e6, (user + system) / 1000];
  };
  const started = clocks();
  return () => Math.min(...clocks().map((now, i) => now - started[i]));
}

export async function costOf(act: () => Promise<unknown>): Promise<Cost> {
  // The second waits for the first to free what it found, which would else count for this work.
  gc?.();
  gc?.();
  await sleep(5);
  const total = stopwatch();
  let [turn, holdMs] = [stopwatch(), 0];
  const timer = setInterval(() => {
    holdMs = Math.max(holdMs, turn());
    turn = stopwatch();
  }, 1);
  try {
    await act();
    const seconds = total() / 1000;
    // The turn in which the work ends counts too.
    await sleep(5);
    return { seconds, holdMs };
  } finally {
    clearInterval(timer);
  }
}
