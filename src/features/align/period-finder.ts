import { invalid } from '../../core/input/errors';
import { orNull, readRecord } from '../../core/input/shapes';
import { median } from '../../core/maths/statistics';
import { FRESH, loadState, readSavedList, saveState } from '../../core/state/state';
import { NO_TOPIC } from '../../streaming/message';
import { LONGEST_PAUSE_MS } from './device-clock';
import { CLOCKS, type Reading } from './reading';
import { PERIOD_RANGE } from './settings';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
/** In seconds. Each divides a day, so that ticks fall on round times. */
const ROUND_PERIODS = [
  ...[0.05, 0.1, 0.2, 0.25, 0.5],
  ...[1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 40, 45],
  ...[1, 1.5, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 4, 6, 8, 12].map((count) => count * HOUR),
];
/** Intervals within this share of each other are the same pace. */
const JITTER = 0.1;
/** Many devices repeat a reading once for each of their quantities. Repeats within this time count as one. */
const BURST_MS = 900;
/** The intervals that it takes to know a steady pace, and an uneven one. */
const [STEADY_INTERVALS, UNEVEN_INTERVALS] = [5, 30];
/** The early readings that are kept of each channel. Past that, its oldest ones are dropped. */
const MOST_KEPT = 1000;
const NUMBERS_A_READING = 7;

/** A reading that came before its device had a period. */
export interface EarlyReading extends Omit<Reading, 'device'> {
  readonly isShared: boolean;
  readonly arrival: number;
}

/** For the period "auto": keeps a device's first readings until the last channel has shown its pace. */
export class PeriodFinder {
  readonly state = {
    /** In seconds, once it is found. */
    period: NaN,
    /** When the node last looked at the device, and since when it has done so without a pause. */
    lookedAt: NaN,
    watchedSince: NaN,
  };
  private readings: EarlyReading[] = [];

  constructor(private readonly lastChannel: number) {}

  get bytes(): number {
    return 200 + 150 * this.readings.length;
  }

  /** Says whether the pace is now known. A `template` of new devices needs only the latest readings. */
  add({ device, ...reading }: Reading, now: number, isTemplate: boolean): boolean {
    const { readings } = this;
    this.look(now);
    readings.push({ ...reading, isShared: device === NO_TOPIC, arrival: now });
    const own = readings.filter(({ channel }) => channel === reading.channel);
    if (reading.channel !== this.lastChannel) {
      if (own.length > (isTemplate ? 2 : MOST_KEPT)) readings.splice(readings.indexOf(own[0]), 1);
      return false;
    }
    const intervals = this.intervals();
    const latest = intervals.slice(-STEADY_INTERVALS);
    const isSteady =
      latest.length === STEADY_INTERVALS &&
      Math.max(...latest) <= (1 + JITTER) * Math.min(...latest);
    return isSteady || intervals.length >= UNEVEN_INTERVALS || own.length >= MOST_KEPT;
  }

  look(now: number): void {
    const { state } = this;
    if (!(now - state.lookedAt <= LONGEST_PAUSE_MS)) state.watchedSince = now;
    state.lookedAt = now;
  }

  /** Whether there is anything to go by, for a flush that cannot wait for more. */
  get canGuess(): boolean {
    return this.intervals().length > 0;
  }

  /** Settles on the shortest round period that has a reading of its own, and gives up what it kept. */
  decide(): EarlyReading[] {
    const { readings, state } = this;
    const intervals = this.fastIntervals() ?? this.intervals();
    const least = intervals.length > 0 ? ((1 - JITTER) * median(intervals)) / 1000 : 0;
    state.period =
      ROUND_PERIODS.find((period) => period >= least) ??
      Math.min(DAY * Math.ceil(least / DAY), PERIOD_RANGE.max);
    this.readings = [];
    return readings;
  }

  save(): unknown {
    const readings = this.readings.flatMap((reading) => [
      ...[reading.channel, reading.time, orNull(reading.value), Number(reading.isState)],
      ...[CLOCKS.indexOf(reading.clock), Number(reading.isShared), reading.arrival],
    ]);
    return { ...saveState(this.state), readings };
  }

  load(raw: unknown, field: string): void {
    if (raw === FRESH) return;
    loadState(this.state, raw, field);
    const { period } = this.state;
    if (period < ROUND_PERIODS[0] || period > PERIOD_RANGE.max)
      throw invalid(`${field}.period`, period, `from ${ROUND_PERIODS[0]} s to a month`);
    const { readings } = readRecord(raw, field);
    const list = readSavedList(readings, `${field}.readings`);
    for (let i = 0; i < list.length; i += NUMBERS_A_READING) {
      const [channel, time, value, isState, clock, isShared, arrival] = list.subarray(i);
      const isChannel = Number.isInteger(channel) && channel >= 0 && channel <= this.lastChannel;
      if (!isChannel || !CLOCKS[clock] || !Number.isFinite(time + arrival))
        throw invalid(`${field}.readings`, readings, 'readings as a snapshot holds them');
      const flags = { isState: isState === 1, isShared: isShared === 1 };
      this.readings.push({ channel, time, value, clock: CLOCKS[clock], arrival, ...flags });
    }
  }

  /** All the intervals, if the sensor is truly fast. Pauses between bursts would lift their mean far above their median. */
  private fastIntervals(): number[] | undefined {
    // The first reading may be a retained one, from long ago.
    const intervals = this.intervals(0).slice(1);
    const mean = intervals.reduce((sum, interval) => sum + interval, 0) / intervals.length;
    return mean < BURST_MS && mean < 2 * median(intervals) ? intervals : undefined;
  }

  /** Between the readings of the last channel, passing over those that follow sooner than `shortest`. */
  private intervals(shortest = BURST_MS): number[] {
    const own = this.readings.filter(({ channel }) => channel === this.lastChannel);
    const [first, ...times] = own.map(({ time }) => time).sort((a, b) => a - b);
    const intervals: number[] = [];
    let before = first;
    for (const time of times) {
      if (time - before < shortest) continue;
      intervals.push(time - before);
      before = time;
    }
    return intervals;
  }
}
