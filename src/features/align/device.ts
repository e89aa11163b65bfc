import { invalid } from '../../core/input/errors';
import { orNull, readRecord } from '../../core/input/shapes';
import { loadState, saveState } from '../../core/state/state';
import { NO_TOPIC } from '../../streaming/message';
import { DeviceClock, LONGEST_PAUSE_MS, NEARLY_NOW_MS } from './device-clock';
import { PeriodFinder } from './period-finder';
import type { Reading } from './reading';
import type { SenderClock } from './sender-clock';
import { keyOf, type AlignSettings } from './settings';
import { Track } from './track';

/** Each channel's value at `time`, or null. `afterGap` marks one that does not follow on. */
export type AlignedSample = { time: number; afterGap?: true } & Record<
  string,
  number | null | true | undefined
>;

export interface SampleSink {
  push(sample: AlignedSample): unknown;
}

/** The floor on the default lateness: stamps in whole seconds and a network's delay need this much. */
const LEAST_LATENESS_MS = 2000;
/** A reading that ends a long silence gives its samples in parts of this many. */
const SAMPLES_A_PART = 1000;

/** Puts one device's readings onto the clock. Each method adds the samples that are due to `out`. */
export class Device {
  readonly state;
  readonly finder: PeriodFinder;
  tracks: Track[] = [];
  /** More samples are due than the latest call gave. `advance` gives the next of them. */
  isBehind = false;
  private readonly clock = new DeviceClock(NaN);
  private senders: SenderClock[] = [];
  private periodMs = NaN;
  /** How far a stamp may be from this machine's clock and still be on it. */
  private tolerance = NaN;

  constructor(private readonly settings: AlignSettings) {
    this.finder = new PeriodFinder(settings.channels.length - 1);
    this.takePeriod();
    this.state = {
      clock: this.clock.state,
      nextTick: NaN,
      sentTick: NaN,
      /** The tick of the device's own earliest reading. Before it, shared channels alone make no sample. */
      firstTick: NaN,
      /** The clock's time when it was last looked at. */
      reached: NaN,
      /** 1 once a log has ended, so that an older one may follow. */
      hasEnded: 0,
      /** A reading that jumped, kept until the next one shows whether the clock did. */
      suspect: { channel: 0, time: NaN, value: NaN, isState: 0 },
    };
  }

  get bytes(): number {
    return this.tracks.reduce((sum, { bytes }) => sum + bytes, 800 + this.finder.bytes);
  }

  /** In seconds. Undefined while it is being found, and until then readings go to the `finder`. */
  get period(): number | undefined {
    const { period } = this.settings;
    return period === 'auto' ? this.finder.state.period || undefined : period;
  }

  /** Sets up empty channels for the period, and gives it. */
  takePeriod(): number {
    const { period = NaN, settings } = this;
    this.periodMs = this.clock.period = 1000 * period;
    this.tracks = settings.channels.map((channel) => new Track(channel, this.periodMs));
    this.senders = this.tracks.map(({ sender }) => sender);
    this.tolerance = Math.max(1000 * (settings.lateness ?? period), LEAST_LATENESS_MS);
    return period;
  }

  /** The device's time, up to which all readings that are not late have come. */
  settledAt(now: number): number {
    const { clock, periodMs: period, settings } = this;
    const usual = clock.state.isStamped ? Math.max(period, LEAST_LATENESS_MS) : 0;
    return clock.timeAt(now) - (settings.lateness === undefined ? usual : 1000 * settings.lateness);
  }

  /** False where the reading, or a suspect before it, came too late or with a wrong time. */
  add(given: Reading, now: number, out: SampleSink): boolean {
    const { state, clock } = this;
    const reading = this.onOneClock(given, now);
    if (reading.device !== NO_TOPIC && !(state.firstTick <= this.tickOf(reading.time)))
      state.firstTick = this.tickOf(reading.time);
    this.catchUp(now, out);
    if (state.hasEnded && this.tickOf(reading.time) < state.nextTick)
      this.restartAt(reading.time, out);
    state.hasEnded = 0;
    if (this.setsTheClock(reading, now)) this.moveTo(reading.time, out);
    else if (this.isOldState(reading, now) && !clock.noteLate(reading, now))
      return this.hold(reading, now);

    const suspect = Number.isNaN(state.suspect.time)
      ? undefined
      : { ...reading, ...state.suspect, isState: state.suspect.isState === 1 };
    state.suspect.time = NaN;
    if (!clock.isJump(reading, now)) return this.place(reading, now, out) && !suspect;
    if (!suspect || clock.isJump(reading, now, suspect.time)) {
      const { channel, time, value, isState } = reading;
      state.suspect = { channel, time, value, isState: Number(isState) };
      return !suspect;
    }
    this.restartAt(Math.min(suspect.time, reading.time), out);
    this.place(suspect, now, out);
    return this.place(reading, now, out);
  }

  /** Lets a live device's time pass. */
  catchUp(now: number, out: SampleSink): void {
    const { state, clock } = this;
    if (this.period === undefined) this.finder.look(now);
    if (!clock.state.isLive) return;
    const time = clock.timeAt(now);
    // Whatever was reported in a pause is lost, so held values must not be made up for it.
    if (Math.abs(time - state.reached) > Math.max(LONGEST_PAUSE_MS, 3 * this.periodMs)) {
      this.restartAt(time, out);
      state.nextTick = this.tickOf(time);
      Object.assign(clock.state, { newestTime: time, arrival: now, isLive: 1 });
    }
    this.advance(now, out, Infinity);
  }

  /** Sends the ticks whose readings are all in, but no more than `most` of them. */
  advance(now: number, out: SampleSink, most = SAMPLES_A_PART): void {
    const { state, clock, periodMs, tracks } = this;
    state.reached = clock.timeAt(now);
    const settled = this.settledAt(now);
    const isDue = (): boolean =>
      state.nextTick * periodMs < settled &&
      !tracks.some((track) => track.awaits(state.nextTick, settled));
    let count = 0;
    for (; count < most && isDue(); count++) this.send(settled, out);
    this.isBehind = count === most;
  }

  /** Sends every tick up to the present, without waiting for more readings. */
  flush(now: number, out: SampleSink, isEnd: boolean): void {
    this.catchUp(now, out);
    this.sendThrough(this.clock.timeAt(now), out);
    if (isEnd) [this.state.hasEnded, this.clock.state.isLive] = [1, 0];
  }

  save(): unknown {
    const tracks = this.tracks.map((track) => track.save());
    return { ...saveState(this.state), finder: this.finder.save(), tracks };
  }

  load(raw: unknown): this {
    const field = 'restore.state';
    loadState(this.state, raw, field);
    const { finder, tracks } = readRecord(raw, field);
    this.finder.load(finder, `${field}.finder`);
    if (this.settings.period === 'auto') this.takePeriod();
    const { channel } = this.state.suspect;
    if (!this.tracks[channel])
      throw invalid(`${field}.suspect.channel`, channel, 'the place of a channel');
    this.tracks.forEach((track, i) =>
      track.load(Array.isArray(tracks) ? tracks[i] : undefined, `${field}.tracks[${i}]`),
    );
    return this;
  }

  private onOneClock(reading: Reading, now: number): Reading {
    if (reading.clock === 'log') return reading;
    const { senders, tolerance } = this;
    const time = senders[reading.channel].timeOf(reading, now, senders, tolerance);
    return time === reading.time ? reading : { ...reading, time };
  }

  /** Whether the device has so far followed a wrong clock or an old state, and this reading knows better. */
  private setsTheClock(reading: Reading, now: number): boolean {
    const { clock, senders, tolerance } = this;
    if (reading.clock === 'log') return false;
    const isFirst = !this.tracks[reading.channel].hasReported;
    if (Math.abs(reading.time - now) > tolerance) {
      const isLater = reading.time > clock.state.newestTime && reading.time < now;
      return isFirst && isLater && Number.isNaN(this.state.sentTick) && clock.isJump(reading, now);
    }
    // A clock that is only a little behind catches up by itself, and leaves no gap.
    const isAstray = clock.lead > tolerance || -clock.lead > Math.max(tolerance, NEARLY_NOW_MS);
    return (
      isAstray &&
      (isFirst || reading.clock === 'arrival' || senders.some(({ isCorrected }) => isCorrected)) &&
      senders.some((sender) => sender.isOff(tolerance)) &&
      !senders.some((sender) => sender.isReplaying(tolerance))
    );
  }

  /** Whether a reading from before the samples is the latest news of its channel, as a retained message is. */
  private isOldState(reading: Reading, now: number): boolean {
    const { clock, tolerance } = this;
    const track = this.tracks[reading.channel];
    if (reading.clock !== 'sender' || !(this.tickOf(reading.time) < this.state.nextTick))
      return false;
    if (reading.time < track.newest.time || track.sender.isReplaying(tolerance)) return false;
    const isPast = clock.state.isLive === 1 && clock.timeAt(now) - reading.time > tolerance;
    return (
      (isPast && track.holdsForGood) || this.lagsBehind(reading, now) || clock.isJump(reading, now)
    );
  }

  /** Whether a stamp is behind this machine's clock, which another channel is on. */
  private lagsBehind({ channel, clock, time }: Reading, now: number): boolean {
    const { senders, tolerance } = this;
    return (
      clock === 'sender' &&
      now - time > tolerance &&
      Math.abs(this.clock.lead) <= tolerance &&
      !senders[channel].isReplaying(tolerance) &&
      senders.some((other, i) => i !== channel && other.isOnMachineClock(tolerance))
    );
  }

  /** Takes an old state for the samples to come. A channel's first one is not counted as late. */
  private hold(reading: Reading, now: number): boolean {
    const track = this.tracks[reading.channel];
    const isFirst = !track.hasReported;
    track.addLate(reading);
    track.forgetIfStale(this.clock.timeAt(now));
    return isFirst;
  }

  private place(reading: Reading, now: number, out: SampleSink): boolean {
    const { state, clock } = this;
    const [track, tick] = [this.tracks[reading.channel], this.tickOf(reading.time)];
    if (tick < state.nextTick && tick <= state.sentTick) {
      track.addLate(reading);
      if (!clock.noteLate(reading, now)) return false;
      this.restartAt(reading.time, out);
    }
    if (!(tick >= state.nextTick)) state.nextTick = tick;
    track.add(tick, reading);
    if (!this.lagsBehind(reading, now)) clock.note(reading, now, this.settings.live);
    this.advance(now, out);
    return true;
  }

  private sendThrough(time: number, out: SampleSink): void {
    while (this.state.nextTick * this.periodMs <= time) this.send(time, out);
  }

  private send(until: number, out: SampleSink): void {
    const { state, tracks, periodMs: period } = this;
    const tick = state.nextTick++;
    const values = tracks.map((track) => track.take(tick));
    if (values.every(Number.isNaN)) {
      // Nothing to send until the next reading, however many ticks away that is.
      const resumes = Math.min(
        ...tracks.map((track) => track.resumesAfter(tick)),
        Math.ceil(until / period),
      );
      state.nextTick = Math.max(state.nextTick, resumes);
      return;
    }
    if (Number.isNaN(state.sentTick) && tick < state.firstTick) return;
    const sample: AlignedSample = { time: tick * period };
    this.settings.channels.forEach((channel, i) => (sample[keyOf(channel)] = orNull(values[i])));
    if (tick > state.sentTick + 1) sample.afterGap = true;
    state.sentTick = tick;
    out.push(sample);
  }

  /** Goes over to another clock. Before the first sample there is nothing to break off. */
  private moveTo(time: number, out: SampleSink): void {
    const { state, clock } = this;
    if (!Number.isNaN(state.sentTick)) return this.restartAt(time, out);
    for (const track of this.tracks) {
      if (track.newest.time > time) track.restartAt(time);
      else track.skipTo(time);
    }
    clock.restart();
    state.nextTick = NaN;
  }

  private restartAt(time: number, out: SampleSink): void {
    const { state, clock } = this;
    this.sendThrough(clock.state.newestTime, out);
    for (const track of this.tracks) track.restartAt(time);
    clock.restart();
    state.nextTick = NaN;
    // Far enough back that the next sample follows a gap, and that nothing is late for it.
    if (!Number.isNaN(state.sentTick)) state.sentTick = Number.MIN_SAFE_INTEGER;
  }

  private tickOf(time: number): number {
    return Math.ceil(time / this.periodMs) + 0;
  }
}
