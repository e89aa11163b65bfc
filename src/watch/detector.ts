import { Baseline } from './baseline';
import { diagnose } from './diagnose';
import { Evidence, spikeThreshold } from './evidence';

const RECENT = 40;
/** Errors beyond this many standard deviations are no evidence of a change until more of them come. */
const LARGE = 3.5;
/** Large errors are a spike if this many ordinary ones follow them. */
const CALM = 5;
/** After an alarm, this many more samples help to tell what kind of change it is. */
const CONFIRMING = 6;
/** Errors that return towards zero by fewer standard deviations than this are only creeping. */
const ABRUPT = 1.9;

export interface Finding {
  /** A lone `spike`, or a lasting change of `level`, `gain` or `noise`. */
  type: 'spike' | 'level' | 'gain' | 'noise';
  lasting: boolean;
  /** In the output's unit for a spike or a level. A factor for the gain or the noise's size. */
  size: number;
  /** How large the errors were, in their usual standard deviations. */
  strength: number;
  /** When it began, in epoch milliseconds. */
  time: number;
  /** How many samples ago that was. */
  delay: number;
}

/** Watches one stream of errors. It settles on a baseline, watches, confirms an alarm, and settles again. */
export class Detector {
  readonly state;
  private readonly baseline = new Baseline();
  private readonly evidence: Evidence;
  private readonly spikeSize: number;

  constructor(falseAlarmEvery: number) {
    this.evidence = new Evidence(falseAlarmEvery);
    this.spikeSize = spikeThreshold(falseAlarmEvery);
    this.state = {
      baseline: this.baseline.state,
      evidence: this.evidence.state,
      /** The latest samples, oldest first. */
      errors: new Float64Array(RECENT),
      predictions: new Float64Array(RECENT),
      times: new Float64Array(RECENT),
      /** The samples left in each phase. */
      settlingCount: RECENT,
      confirmingCount: 0,
      /** A run of large errors: how many, the ordinary ones since, and the largest. */
      burst: { largeCount: 0, calmCount: 0, size: 0, strength: 0, time: 0, delay: 0 },
    };
  }

  get isSettling(): boolean {
    return this.state.settlingCount > 0;
  }

  /** `longestSpike` is for how many samples one stray reading can upset the errors. */
  add(error: number, prediction: number, time: number, longestSpike: number): Finding | undefined {
    const { state, baseline } = this;
    state.errors.copyWithin(0, 1)[RECENT - 1] = error;
    state.predictions.copyWithin(0, 1)[RECENT - 1] = prediction;
    state.times.copyWithin(0, 1)[RECENT - 1] = time;
    if (state.settlingCount > 0) {
      if (--state.settlingCount === 0)
        baseline.settle(withoutStrays(state.errors), state.predictions);
      return undefined;
    }
    if (state.confirmingCount > 0)
      return --state.confirmingCount === 0 ? this.conclude() : undefined;

    const { burst } = state;
    const z = baseline.surprise(error, prediction);
    burst.delay++;
    if (Math.abs(z) > Math.min(LARGE, this.spikeSize)) {
      if (burst.largeCount++ === 0 || Math.abs(z) > burst.strength) {
        Object.assign(burst, {
          size: baseline.unexplained(error, prediction),
          strength: Math.abs(z),
          time,
          delay: 0,
        });
      }
      burst.calmCount = 0;
      if (burst.largeCount > longestSpike) state.confirmingCount = CONFIRMING;
      return undefined;
    }
    if (this.evidence.add(z, baseline.excursion(prediction))) state.confirmingCount = CONFIRMING;
    else baseline.follow(error, prediction);
    if (burst.largeCount === 0 || state.confirmingCount > 0 || ++burst.calmCount < CALM)
      return undefined;
    burst.largeCount = 0;
    const { size, strength, time: began, delay } = burst;
    return strength > this.spikeSize
      ? { type: 'spike', lasting: false, size, strength, time: began, delay }
      : undefined;
  }

  private conclude(): Finding | undefined {
    const { state, baseline } = this;
    const predictions = Array.from(state.predictions);
    const rests = predictions.map((prediction, i) =>
      baseline.unexplained(state.errors[i], prediction),
    );
    const { length, ...change } = diagnose(rests, predictions, baseline.std);
    const meanSquare = state.errors
      .slice(-length)
      .reduce((sum, error) => sum + (error * error) / length, 0);
    this.evidence.clear();
    state.burst.largeCount = 0;
    state.settlingCount = RECENT - Math.min(length, RECENT / 4);
    // The filter learning the last change makes the errors creep back, which is no news.
    if (baseline.isImprovedBy(meanSquare) && (change.strength < ABRUPT || length > RECENT / 2))
      return undefined;
    return { ...change, lasting: true, time: state.times[RECENT - length], delay: length - 1 };
  }
}

/** A spike among the errors that a baseline is made from would blunt the watch for long. */
function withoutStrays(errors: Float64Array): Float64Array {
  const sorted = errors.toSorted();
  const [low, high] = [sorted[2], sorted[errors.length - 3]];
  return errors.map((error) =>
    Math.abs(error - (low + high) / 2) > 2 * (high - low) ? (low + high) / 2 : error,
  );
}
