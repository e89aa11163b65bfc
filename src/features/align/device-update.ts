import { GrowingList } from '../../core/input/long-lists';
import { LIMITS } from '../../core/limits';
import type { Work } from '../../core/maths/work';
import { NO_TOPIC } from '../../streaming/message';
import type { StreamTable } from '../../streaming/stream-table';
import { Device, type AlignedSample } from './device';
import type { Reading } from './reading';
import type { ReadingList } from './reading-list';
import type { AlignSettings } from './settings';

/** A step is a reading, a sample or an entry of the table: a few microseconds at most. */
const STEPS_A_SLICE = 500;
const STEPS_A_COPY = 20;
/** Between two readings from before the period was known, a silence of more ticks than this is left as a gap. */
const MOST_FILLED_TICKS = 500;

interface OpenDevice {
  readonly device: Device;
  readonly samples: GrowingList<AlignedSample>;
}

/**
 * One message's work on the devices. For a block it is done on copies, which only `commit` puts in
 * their place, so that a block which fails or is abandoned changes nothing.
 *
 * Where channels have a wildcard, the entry with no topic is the template: it holds the channels
 * that serve every device. It sends nothing, and a new device starts as a copy of it.
 */
export class DeviceUpdate {
  /** The devices that have been worked on, with their new samples. */
  readonly touched = new Map<string, OpenDevice>();
  lateCount = 0;
  /** Of the touched devices that the table does not have. */
  private readonly newNames: string[] = [];
  private sampleCount = 0;
  private stepCount = 0;

  constructor(
    private readonly table: StreamTable<Device>,
    private readonly settings: AlignSettings,
    private readonly options: { readonly hasDevices: boolean; readonly isBlock: boolean },
  ) {}

  *add(readings: ReadingList, now: number): Work<void> {
    for (let i = 0; i < readings.length; i++) {
      const reading = readings.at(i);
      const names = this.isTemplate(reading.device) ? this.allNames() : [reading.device];
      for (const name of names) {
        const { device, samples } = this.open(name);
        const { length } = samples;
        if (device.period !== undefined) this.place(name, reading, now);
        else if (device.finder.add(reading, now, this.isTemplate(name)))
          yield* this.start(name, now);
        if (device.isBehind) yield* this.catchUp(name, now);
        if (this.endsSlice(1 + this.count(name, length))) yield;
      }
    }
  }

  /** Flushes one device, or all of them if there is none of that name. */
  *flush(topic: string, now: number, isEnd: boolean): Work<void> {
    const isKnown = topic !== NO_TOPIC && (this.touched.has(topic) || !!this.table.get(topic));
    for (const name of isKnown ? [topic] : this.names()) {
      const { device, samples } = this.open(name);
      const { length } = samples;
      if (device.period === undefined && device.finder.canGuess) yield* this.start(name, now);
      device.flush(now, samples, isEnd);
      if (this.endsSlice(1 + this.count(name, length))) yield;
    }
  }

  /** Takes in all the devices or, if there is no room for the new ones, none. */
  *commit(): Work<void> {
    const { table, touched } = this;
    const added: string[] = [];
    try {
      for (const [name, { device }] of touched) {
        if (this.endsSlice(1)) yield;
        if (table.get(name)) continue;
        table.set(name, device);
        added.push(name);
      }
    } catch (error) {
      for (const name of added) {
        table.delete(name);
        if (this.endsSlice(1)) yield;
      }
      throw error;
    }
    for (const [name, { device }] of touched) {
      table.set(name, device);
      if (this.endsSlice(1)) yield;
    }
  }

  isTemplate(name: string): boolean {
    return this.options.hasDevices && name === NO_TOPIC;
  }

  /** Counts work that has been done, and says whether it is time to let other flows go on. */
  endsSlice(steps: number): boolean {
    this.stepCount += steps;
    if (this.stepCount < STEPS_A_SLICE) return false;
    this.stepCount = 0;
    return true;
  }

  private place(name: string, reading: Reading, now: number): void {
    const { device, samples } = this.open(name);
    // A shared reading that is late counts once, and not for each device.
    if (!device.add(reading, now, samples) && name === reading.device) this.lateCount++;
  }

  private *catchUp(name: string, now: number): Work<void> {
    const { device, samples } = this.open(name);
    while (device.isBehind) {
      yield;
      device.advance(now, samples);
    }
  }

  /** Gives a device its period, and its early readings as if it had had that period all along. */
  private *start(name: string, now: number): Work<void> {
    const { device, samples } = this.open(name);
    const early = device.finder.decide();
    const step = 1000 * device.takePeriod();
    const tickUntil = (from: number, to: number): void => {
      if (from < device.finder.state.watchedSince || to - from > MOST_FILLED_TICKS * step) return;
      for (let time = from + step; time < to; time += step) device.catchUp(time, samples);
    };
    for (const [i, { isShared, arrival, ...reading }] of early.entries()) {
      const { length } = samples;
      this.place(name, { ...reading, device: isShared ? NO_TOPIC : name }, arrival);
      yield* this.catchUp(name, arrival);
      tickUntil(arrival, early.at(i + 1)?.arrival ?? now);
      if (this.endsSlice(1 + samples.length - length)) yield;
    }
  }

  /** How many samples a device has made since it had `before`. Throws once a block has too many. */
  private count(name: string, before: number): number {
    const { samples } = this.open(name);
    const made = samples.length - before;
    if (this.isTemplate(name)) samples.clear();
    else this.sampleCount += made;
    if (this.options.isBlock && this.sampleCount > LIMITS.blockLength) {
      throw new Error(
        `the log would give over ${LIMITS.blockLength} samples, which is the limit; lengthen the period`,
      );
    }
    return made;
  }

  private *allNames(): Generator<string> {
    this.open(NO_TOPIC);
    yield* this.names();
  }

  private *names(): Generator<string> {
    yield* this.table.topics();
    yield* this.newNames;
  }

  private open(name: string): OpenDevice {
    const { table, touched, options } = this;
    let opened = touched.get(name);
    if (opened) return opened;
    const known = table.get(name);
    let device = known;
    if (!device || options.isBlock) {
      const template = touched.get(NO_TOPIC)?.device ?? table.get(NO_TOPIC);
      const original = known ?? (options.hasDevices ? template : undefined);
      device = new Device(this.settings);
      if (original) device.load(original.save());
      if (!known) device.state.sentTick = NaN;
      this.stepCount += STEPS_A_COPY;
    }
    opened = { device, samples: new GrowingList() };
    touched.set(name, opened);
    if (!known) this.newNames.push(name);
    return opened;
  }
}
