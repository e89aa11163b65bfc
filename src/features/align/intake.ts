import { invalid, quote } from '../../core/input/errors';
import { badReading, parseNumber, parseReading } from '../../core/input/reading';
import { withoutLong } from './payload';
import type { Reading } from './reading';
import { ReadingList } from './reading-list';
import type { Route } from './route';

/** When a value was read, and by whose clock. */
export type Timing = Pick<Reading, 'time' | 'clock'>;

/** Text that starts like a number is a damaged number, and says nothing of the device's state. */
const STARTS_AS_NUMBER = /^\s*[+−-]?[.,]?\d/;

/** What one message has brought. */
export class Intake {
  readonly readings = new ReadingList();
  /** Why a channel found nothing in it. */
  trouble?: string;
  /** The first word that had no meaning. Its channel is missing, and the rest is read. */
  refusal?: Error;
  private seriesTaken?: Map<string, string>;

  /** Throws if the value is neither a reading nor a word. `field` names it for the user. */
  add(route: Route, device: string, { time, clock }: Timing, given: unknown, field: string): void {
    const raw = withoutLong(given);
    const isWord = typeof raw === 'string' && parseNumber(raw) === undefined;
    const stated =
      route.states.size > 0 && typeof raw !== 'object'
        ? route.states.get(`${raw as string}`.trim().toLowerCase())
        : undefined;
    let value = stated === undefined ? parseReading(raw) : (stated ?? NaN);
    if (value === undefined) {
      if (!isWord || STARTS_AS_NUMBER.test(raw)) throw badReading(field, raw);
      this.refusal ??= invalid(
        field,
        raw,
        `a number, on/off or a word in the channel's states. ${quote(route.channel.key || route.path)} is missing until its next reading`,
      );
      value = NaN;
    }
    const isState = (isWord || typeof raw === 'boolean') && !Number.isNaN(value);
    this.readings.push({ device, channel: route.index, time, clock, value, isState });
  }

  /** Throws where a channel that names no series in full would take two of them by turns. */
  checkOneSeries(route: Route, device: string, series: string): void {
    const key = `${route.index}/${device}`;
    const taken = (this.seriesTaken ??= new Map<string, string>()).get(key) ?? series;
    if (taken !== series) {
      throw new Error(
        `channels[${route.index}] fits both ${quote(taken)} and ${quote(series)}; make one of them its topic, with a + for the device to take all`,
      );
    }
    this.seriesTaken.set(key, series);
  }
}
