/** A long computation that yields, every millisecond or so, wherever it may be paused. */
export type Work<Result, Progress = void> = Generator<Progress, Result, void>;

export function finishNow<Result>(work: Work<Result, unknown>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
