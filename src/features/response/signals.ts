import { orNull } from '../../core/input/shapes';
import { thinned } from '../../core/maths/thinned';
import type { Work } from '../../core/maths/work';
import {
  NO_FIGURES,
  type Figures,
  type TransferFigures,
} from '../../estimation/model/step-figures';
import {
  frequencyResponse,
  gainOf,
  type FrequencyResponse,
  type Transfer,
} from '../../estimation/model/transfer';
import { stepResponseOf, type StepResponse } from './step-response';
import { intervalOf, spanning, type Interval } from './intervals';
import type { ResponseSettings } from './settings';
import type { Subject, SubjectInput } from './subject';

const [TIME_POINTS, FREQUENCY_POINTS] = [200, 100];
const [FEWEST_PAIRS, MOST_PAIRS] = [20, 200];
/**
 * The multiplications that one answer may spend on its signals' figures, and as many again on their
 * curves and intervals. Each share took up to 0.15 s on the benchmark's machine.
 */
const BUDGET = 80e6;
/** What a draw, and a point of a curve, cost besides tracing, in multiplications. */
const [DRAW_COST, POINT_COST] = [1000, 80];
const [DRAWS_A_PAUSE, COST_A_PAUSE] = [10, 100_000];
/** In samples. A model assumes what its signals do between two samples, and the dead time rests on that. */
const DEAD_TIME_DOUBT = 0.1;

/** A response's figures, or their intervals. */
export interface ResponseFigures<Value> extends Figures<Value> {
  /** Only for a plant that integrates: the output's slope for a unit of input, in each `unit` of time. */
  rate?: Value;
}

/** The response to one input. A figure is null where the model has none, or the data cannot tell it. */
export interface SignalResponse extends ResponseFigures<number | null> {
  /** The input's key. */
  key: string;
  /** False where the response does not come to rest, or not within the taps. */
  settled: boolean;
  /** 95 % intervals, where the result says how sure it is. */
  intervals?: ResponseFigures<Interval>;
  /** The times of the next three lists. It is empty where there is no curve to show. */
  time?: number[];
  /** The output after an input of 1 for one sample. */
  impulse?: (number | null)[];
  /** The output after a step of 1. */
  step?: (number | null)[];
  /** The 95 % band of the step response. */
  stepIntervals?: Interval[];
  /** The response to sines. */
  frequency?: FrequencyResponse;
}

export interface DescribedSignals {
  readonly signals: SignalResponse[];
  /** False where the model was so large that its later signals lack times, curves or intervals. */
  readonly isWhole: boolean;
}

/** Describes each input in turn, for as long as the budget lasts. */
export function* describeSignals(
  { inputs, integrating, stable }: Subject,
  { period = 1, sendCurves }: ResponseSettings,
): Work<DescribedSignals> {
  const signals: SignalResponse[] = [];
  let [figuresLeft, detailsLeft, isWhole] = [BUDGET, BUDGET, true];
  const eachFigure = <Value>(
    of: (name: keyof TransferFigures, unit: number) => Value,
  ): ResponseFigures<Value> => ({
    gain: of('gain', 1),
    ...(integrating && { rate: of('rate', 1 / period) }),
    deadTime: of('deadTime', period),
    timeConstant: of('timeConstant', period),
    settlingTime: of('settlingTime', period),
  });

  function* addDetails(
    response: SignalResponse,
    { plausible }: SubjectInput,
    transfer: Transfer,
    traced: StepResponse,
  ): Work<void> {
    // A static sensor's response is over at once, but a line needs two points.
    const places = sendCurves ? thinned(Math.max(traced.length, 2), TIME_POINTS) : [];
    const terms = transfer.a.length + transfer.b.length;
    if (sendCurves) {
      Object.assign(response, curvesOf(traced, places, period));
      if (stable || integrating)
        response.frequency = frequencyResponse(transfer, traced.length, period, FREQUENCY_POINTS);
      detailsLeft -=
        4 * POINT_COST * (places.length + FREQUENCY_POINTS) + 4 * FREQUENCY_POINTS * terms;
    }
    if (!plausible) return;
    const overhead = DRAW_COST + POINT_COST * places.length + 60 * terms;
    const pairsLeft = detailsLeft / (2 * (traced.cost + overhead));
    const share = Math.floor(pairsLeft / (inputs.length - signals.length));
    const pairs = Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, share));
    const drawn: Draw[] = [];
    for (const draw of pairsLeft < FEWEST_PAIRS ? [] : yield* plausible(pairs)) {
      // A draw may ring for far longer than the model does, so each is charged what it took.
      if (detailsLeft <= 0) break;
      const own = yield* stepResponseOf(draw);
      detailsLeft -= own.cost + overhead;
      drawn.push(drawOf(own, places, integrating));
      if (drawn.length % DRAWS_A_PAUSE === 0 || own.cost > COST_A_PAUSE) yield;
    }
    if (drawn.length < 2 * FEWEST_PAIRS) {
      isWhole = false;
      return;
    }
    const away = traced.figures.gain < 0 || traced.figures.rate < 0 ? -Infinity : Infinity;
    response.intervals = eachFigure((name, unit) =>
      Number.isNaN(traced.figures[name])
        ? [null, null]
        : intervalOf(
            drawn.map(({ figures }) => unit * figures[name]),
            name === 'gain' || name === 'rate' ? away : Infinity,
          ),
    );
    const { deadTime } = traced.figures;
    response.intervals.deadTime = spanning(
      response.intervals.deadTime,
      period * Math.max(0, deadTime - DEAD_TIME_DOUBT),
      period * (deadTime + DEAD_TIME_DOUBT),
    );
    if (sendCurves)
      response.stepIntervals = places.map((_, i) =>
        intervalOf(
          drawn.map(({ step }) => step[i]),
          away,
        ),
      );
  }

  for (const input of inputs) {
    const transfer = input.transfer();
    const traced = transfer && figuresLeft > 0 ? yield* stepResponseOf(transfer) : undefined;
    figuresLeft -= traced?.cost ?? 0;
    const figures =
      transfer && stable
        ? (traced?.figures ?? { ...NO_FIGURES, gain: gainOf(transfer) })
        : traced && integrating
          ? traced.figures
          : NO_FIGURES;
    const response: SignalResponse = {
      key: input.key,
      ...eachFigure((name, unit) => orNull(unit * figures[name])),
      settled: !input.isCutOff && (figures.gain === 0 || figures.settlingTime >= 0),
      ...(sendCurves && { time: [], impulse: [], step: [] }),
    };
    if (transfer && traced && detailsLeft > 0) yield* addDetails(response, input, transfer, traced);
    else if (transfer) isWhole = false;
    signals.push(response);
    yield;
  }
  return { signals, isWhole };
}

function curvesOf(traced: StepResponse, places: number[], period: number): Partial<SignalResponse> {
  const step = traced.at(places);
  const before = traced.at(places.map((k) => k - 1));
  return {
    time: places.map((k) => k * period),
    impulse: step.map((value, i) => orNull(value - before[i])),
    step: step.map(orNull),
  };
}

/** What one of the plausible transfers does. */
interface Draw {
  readonly figures: TransferFigures;
  readonly step: number[];
}

function drawOf(traced: StepResponse, places: number[], integrating: boolean): Draw {
  const { gain, timeConstant, deadTime } = traced.figures;
  // A rival to an integrator is a very slow lag, which sets off at its gain over its time constant.
  const figures =
    integrating && timeConstant > 0 && !Number.isNaN(gain)
      ? { ...NO_FIGURES, rate: gain / timeConstant, deadTime, timeConstant: 0 }
      : traced.figures;
  return { figures, step: places.length > 0 ? traced.at(places) : [] };
}
