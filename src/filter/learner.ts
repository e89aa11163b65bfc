import type { Estimator, Observation } from '../estimators/estimator';
import { LARGEST_READING } from '../input/reading';
import { History } from '../model/history';
import type { Frame } from '../model/samples';
import type { PriorSpec } from '../priors/settings';
import type { State } from '../state/state';
import type { FilterDesign } from './design';

/** `predict` does not learn. `simulate` also feeds back its own predictions, whatever the target. */
export type Mode = 'learn' | 'predict' | 'simulate';

/** The one driving loop's body: history in, prediction out, and then learning where it may. */
export class Learner {
  readonly estimator: Estimator;
  readonly history: History;
  readonly state: State;
  /** Holds the latest prediction, until any stream of the same filter takes a step. */
  readonly sample: Observation;

  constructor(design: FilterDesign, prior: PriorSpec | undefined) {
    this.estimator = design.createEstimator(prior);
    this.history = new History(design.model);
    this.sample = design.observation;
    this.state = { history: this.history.state, estimator: this.estimator.state };
  }

  /** If it throws, it has changed nothing. */
  step(frame: Frame, mode: Mode): void {
    const { estimator, history, sample } = this;
    sample.target = frame.target;
    sample.noiseVariance = frame.noiseVariance;
    sample.isIdle = history.isIdle;
    sample.prediction = sample.predictionStd = NaN;
    if (history.fillRow(frame, sample.row)) estimator.predict(sample);
    // An unstable model that runs on its own predictions ends up here.
    if (Math.abs(sample.prediction) > LARGEST_READING && !this.isMeasured(frame, mode)) {
      sample.prediction = sample.predictionStd = NaN;
    }

    const isMeasured = this.isMeasured(frame, mode);
    const canLearn = isMeasured && !Number.isNaN(sample.prediction) && !estimator.isFrozen;
    if (mode === 'learn' && canLearn && history.state.doubtfulCount === 0) estimator.learn(sample);
    history.push(frame, isMeasured ? frame.target : sample.prediction, isMeasured);
  }

  private isMeasured(frame: Frame, mode: Mode): boolean {
    return mode !== 'simulate' && !Number.isNaN(frame.target);
  }
}
