import type { Work } from '../../core/maths/work';
import { bestOf } from '../../core/maths/statistics';
import { DelayScan } from './delay-scan';
import { dynamicsOf, keepsItsDigits, modesOf } from './dynamics';
import type { Fit, Likelihood } from './likelihood';
import { optimise, type Optimum } from './optimise';
import { HELD_AT_ZERO } from './parameter-prior';
import { showsFeedback, sumResiduals } from './residuals';
import {
  allValues,
  HIGHEST_ORDER,
  type DisturbanceKind,
  type Shape,
  type Structure,
} from './structure';
import { isTrend } from './trend';

/** Each parameter beyond the plainest model's must earn this much evidence besides its Occam factor. */
const PARAMETER_PRICE = 2;
/** For each row. Where the errors are known not to be white, any pole gains a little by chance. */
const COLOURED_PRICE = 0.15;
/** No structure is tried with fewer measured rows than this for each parameter. */
const ROWS_A_PARAMETER = 4;
/** In rows: the time constant that holds a signal back by half a row. */
const HALF_ROW_LAG = 1 / Math.log(3);

/** A candidate's evidence, with the preference for plain structures. Lower is better. */
export function scoreOf(candidate: Optimum): number {
  const held = candidate.weightPriors.filter((prior) => prior === HELD_AT_ZERO);
  return candidate.evidence + PARAMETER_PRICE * (allValues(candidate).length - held.length);
}

function isSameOptimum(one: Optimum, other: Optimum): boolean {
  return (
    JSON.stringify(one.structure) === JSON.stringify(other.structure) &&
    one.delays.every((delay, i) => Math.abs(delay - other.delays[i]) <= 1 + delay / 5)
  );
}

/** The best of each optimum that the search has found, best first. */
export function distinct(fits: readonly Optimum[]): Optimum[] {
  return fits
    .toSorted((a, b) => scoreOf(a) - scoreOf(b))
    .filter((fit, i, ranked) => !ranked.slice(0, i).some((other) => isSameOptimum(fit, other)));
}

function geometric(from: number, to: number, ratio: number): number[] {
  const count = Math.max(1, Math.floor(Math.log(to / from) / Math.log(ratio)) + 1);
  return Array.from({ length: count }, (_, i) => Math.log(from * ratio ** i));
}

function reshaped(shape: Shape, changes: Partial<Shape>, form: Partial<Structure> = {}): Shape {
  const { poles, delays, drift } = { ...shape, ...changes };
  return { structure: { ...shape.structure, order: poles.length, ...form }, poles, delays, drift };
}

function disturbed(shape: Shape, disturbance: DisturbanceKind, drift: number[]): Shape {
  return reshaped(shape, { drift }, { disturbance });
}

/** Fits rival structures to a record. Each order starts from the one below, and must beat it to go on. */
export class StructureSearch {
  readonly found: Optimum[] = [];
  private readonly scan: DelayScan;
  private readonly plain: Shape;

  constructor(readonly likelihood: Likelihood) {
    this.scan = new DelayScan(likelihood);
    const structure = { order: 0, terms: 1, integrating: false, disturbance: 'white' } as const;
    this.plain = { structure, poles: [], delays: likelihood.data.inputs.map(() => 1), drift: [] };
  }

  get leastDelay(): number {
    return this.likelihood.prior.leastDelay;
  }

  get best(): Optimum {
    return bestOf(this.found, scoreOf);
  }

  /** A first-order plant under each disturbance, from a grid of time constants and delays. */
  *firstOrder(): Work<void> {
    const { rows, data, prior } = this.likelihood;
    if (data.inputs.length === 0) return yield* this.disturbanceAlone();
    const { rates, logTimeConstant } = prior.knowledge;
    const integrating = rates.some(Boolean);
    const times = geometric(0.5 * data.stride, rows * data.stride, 3);
    if (logTimeConstant) times.push(logTimeConstant.mean);
    const wandering = disturbed(this.plain, 'slope', [Math.log(rows), -2, Math.log(rows), -8]);
    for (const plain of [this.plain, wandering]) {
      const starts = times.map((time) => reshaped(plain, { poles: [time] }, { integrating }));
      const fits: Fit[] = [];
      for (const start of starts) fits.push(yield* this.likelihood.fit(start, 0.01));
      const delayed: Fit[] = [];
      for (const fit of fits) delayed.push(yield* this.withScannedDelays(fit));
      const [prompt, late] = [fits, delayed].map((list) => bestOf(list, ({ cost }) => cost));
      // A periodic input matches again half a cycle later, so the short delay always gets its turn.
      const isApart = late.delays.some((delay, i) => delay - prompt.delays[i] > 2 * data.stride);
      for (const start of isApart ? [prompt, late] : [late]) yield* this.refine([start]);
    }
    yield* this.underEachDisturbance(this.best);
  }

  /** The output as a disturbance alone, for a record without inputs. */
  private *disturbanceAlone(): Work<void> {
    yield* this.refine([this.plain]);
    yield* this.underEachDisturbance(this.best);
  }

  /** Starts from the optima of a search on nearly the same data. */
  *resume(earlier: readonly Optimum[]): Work<void> {
    for (const fit of distinct(earlier)) yield* this.refine([fit], fit.variance);
  }

  *otherStructures(): Work<void> {
    const [leader, { stride }] = [this.best, this.likelihood.data];
    if (leader.delays.length === 0) return;
    const white = this.bestUnder('white');
    yield* this.refine(
      [[0], [1], leader.delays].map((delays) =>
        reshaped(leader, {
          poles: [],
          delays: leader.delays.map((_, i) => delays.at(i) ?? delays[0]),
        }),
      ),
    );
    for (const from of new Set([leader, white])) {
      if (from.structure.integrating) continue;
      const ramp = yield* this.refine([reshaped(from, { poles: [] }, { integrating: true })]);
      if (!ramp || scoreOf(ramp) > scoreOf(from) + 20) continue;
      yield* this.refine(geometric(stride, 100 * stride, 3).map((time) => withLag(ramp, time)));
    }
    if (!leader.structure.integrating) {
      yield* this.raiseOrder(leader, 0);
      // A resonance can pass for a drift, so the fit with white noise climbs too. Under feedback the
      // inputs carry the drift, and it would only find a resonance that imitates that.
      if (white !== leader && !showsFeedback(yield* sumResiduals(this.likelihood, leader)))
        yield* this.raiseOrder(white, COLOURED_PRICE * this.likelihood.count);
    }
    if (this.best !== leader) yield* this.underEachDisturbance(this.best);
  }

  /** It goes on while each order earns `price` besides its usual one. */
  private *raiseOrder(first: Optimum, price: number): Work<void> {
    const { rows, data } = this.likelihood;
    const [fastest, span] = [data.stride / 2, rows * data.stride];
    const resonances = geometric(data.stride / 2.5, span / 12, 1.4);
    const lags = geometric(fastest, span / 2, 3);
    const ringing = (from: Shape, kept: readonly number[], terms: number): Shape[] =>
      resonances.map((time) =>
        reshaped(from, { poles: [time, Math.log(0.2), ...kept] }, { terms }),
      );
    const prompt = { ...first, delays: first.delays.map(() => 1) };

    const second = yield* this.refine([
      ...lags.filter((time) => time < first.poles[0] + 1).map((time) => withLag(first, time)),
      ...ringing(prompt, [], 1),
      ...ringing(first, [], 1).filter(() => first.delays.some((delay) => delay > 3 * data.stride)),
    ]);
    if (!second) return;
    const withZero = yield* this.refine([
      reshaped(second, {}, { terms: 2 }),
      ...lags.map((time) => reshaped(withLag(first, time), { delays: first.delays }, { terms: 2 })),
    ]);
    const across = yield* this.acrossWholeDelay(first, second);
    const ladder = [first, bestOf([second, withZero ?? second, across ?? second], scoreOf)];
    for (let order = 3; order <= HIGHEST_ORDER; order++) {
      const [below, twoBelow] = [ladder[order - 2], ladder[order - 3]];
      const leader = bestOf(ladder, (fit) => scoreOf(fit) + price * fit.structure.order);
      if (leader !== below && (leader !== twoBelow || order === 3)) return;
      const next = yield* this.refine([
        ...lags.map((time) =>
          reshaped(withLag(below, time), { delays: below.delays }, { terms: order }),
        ),
        ...ringing(twoBelow, twoBelow.poles, order),
        ...ringing(prompt, twoBelow.poles, order),
      ]);
      if (!next) return;
      ladder.push(next);
      if (order === 3 && below.structure.terms === 1)
        yield* this.refine(lags.slice(0, 4).map((time) => withLag(below, time)));
    }
  }

  /**
   * The cost has a ridge at each whole delay. A quick lag, as from an interpolated reading, may
   * belong on its near side, and without that lag the gain can be far surer than it is right.
   */
  private *acrossWholeDelay(first: Optimum, second: Optimum): Work<Optimum | undefined> {
    const { stride } = this.likelihood.data;
    const wholeDelays = (shape: Shape): number[] =>
      dynamicsOf(shape, stride).delays.map(Math.floor);
    const start = withLag(first, Math.log(HALF_ROW_LAG * stride));
    const reached = wholeDelays(second);
    if (wholeDelays(start).every((delay, i) => delay >= reached[i])) return undefined;
    const across = yield* this.refine([start]);
    if (!across || scoreOf(across) > scoreOf(second)) return across;
    const withZero = yield* this.refine([reshaped(across, {}, { terms: 2 })]);
    return bestOf([across, withZero ?? across], scoreOf);
  }

  private *underEachDisturbance(from: Optimum): Work<void> {
    const long = Math.log(this.likelihood.rows / 2);
    const levels = [1, 3, long].flatMap((time) => [-5, -2, 2].map((size) => [time, size]));
    const { disturbance } = from.structure;
    if (disturbance !== 'white') yield* this.refine([disturbed(from, 'white', [])]);
    const level =
      disturbance === 'level'
        ? from
        : yield* this.refine(levels.map((drift) => disturbed(from, 'level', drift)));
    if (!level || this.best.structure.disturbance === 'white') return;
    const [time, size] = level.drift;
    const slopes = [1, 3, long].flatMap((own) =>
      [-10, -6, -2].map((share) => [time, size, own, share + Math.max(0, size)]),
    );
    if (disturbance !== 'slope')
      yield* this.refine(slopes.map((drift) => disturbed(level, 'slope', drift)));
    if (disturbance === 'cycle') return;
    // A cycle is told from a drift only once it has come round twice.
    const cycles = geometric(0.7, this.likelihood.rows / 12, 1.5).map((inverse) => [
      inverse + 2,
      size - 2,
      inverse,
      size - 2 * inverse,
    ]);
    yield* this.refine(cycles.map((drift) => disturbed(level, 'cycle', drift)));
  }

  bestUnder(kind: DisturbanceKind): Optimum {
    const under = this.found.filter(({ structure }) => structure.disturbance === kind);
    return under.length > 0 ? bestOf(under, scoreOf) : this.best;
  }

  /** Optimises the most promising of some shapes of one structure, and keeps it. */
  private *refine(starts: readonly Shape[], variance?: number): Work<Optimum | undefined> {
    const { likelihood, found } = this;
    const [{ structure, delays, poles, drift }] = starts.length > 0 ? starts : [this.plain];
    const size = poles.length + drift.length + delays.length * (1 + structure.terms) + 1;
    const isTooRich = found.length > 0 && size * ROWS_A_PARAMETER > likelihood.count;
    if (starts.length === 0 || isTooRich || !likelihood.prior.allows(structure)) return undefined;
    const likely = variance ?? (found.length > 0 ? this.best.variance : 0.01);
    const fits: Fit[] = [];
    for (const start of starts) fits.push(yield* likelihood.fit(start, likely));
    const start = bestOf(fits, ({ cost }) => cost);
    let optimum = yield* optimise(likelihood, yield* likelihood.fit(start, start.variance));
    if (structure.terms === 1) {
      const moved = yield* this.withScannedDelays(optimum);
      if (moved.cost < optimum.cost - 1) optimum = yield* optimise(likelihood, moved);
    }
    const span = likelihood.rows * likelihood.data.stride;
    if (found.length > 0 && (!keepsItsDigits(optimum) || isTrend(optimum, distinct(found), span)))
      return undefined;
    found.push(optimum);
    return optimum;
  }

  private *withScannedDelays(start: Fit): Work<Fit> {
    let fit = start;
    if (fit.delays.length === 0) return fit;
    for (const [input, delay] of (yield* this.scan.bestDelays(start)).entries()) {
      if (Math.abs(delay - fit.delays[input]) < this.likelihood.data.stride) continue;
      const shape = reshaped(fit, { delays: fit.delays.with(input, delay) });
      const tried = yield* this.likelihood.fit(shape, fit.variance);
      if (tried.cost < fit.cost) fit = tried;
    }
    return fit;
  }
}

/** One more lag, which takes over as much of the delays as it can. */
function withLag(shape: Shape, logTime: number): Shape {
  const { poles } = shape;
  const time = Math.exp(logTime);
  const meanLag = 1 / Math.expm1(1 / time);
  const delays = shape.delays.map((delay) => Math.max(0, delay - meanLag));
  if (poles.length % 2 === 0) return reshaped(shape, { poles: [...poles, logTime], delays });
  const odd = modesOf(poles).at(-1)?.time ?? time;
  const mean = Math.sqrt(odd * time);
  const pair = [Math.log(mean), Math.log((odd + time) / (2 * mean))];
  return reshaped(shape, { poles: [...poles.slice(0, -1), ...pair], delays });
}
