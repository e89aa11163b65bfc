import { invalid, quote } from '../../core/input/errors';
import { keyReader, type KeyReader } from '../../core/input/key';
import { isBlank, isList, isRecord, type Fields } from '../../core/input/shapes';
import type { Work } from '../../core/maths/work';
import { TimeZone } from '../../core/time/time-zone';
import { readTimestamp } from '../../core/time/timestamp';
import { topicOf, type Message } from '../../streaming/message';
import { Intake, type Timing } from './intake';
import {
  decoded,
  hasTopicAndPayload,
  namedItem,
  namedItemsIn,
  seriesOf,
  withoutLong,
  type NamedItem,
} from './payload';
import { Route } from './route';
import { RowReader, rowSourceOf } from './row-reader';
import type { SeenNames } from './seen-names';
import type { AlignSettings } from './settings';

/** Where Home Assistant's nodes put an entity's attributes, beside the state in the payload. */
const ATTRIBUTES = ['data.new_state.attributes', 'data.attributes'].map(keyReader);
const pickStatusCode = keyReader('statusCode.value');
/** In OPC UA, a status code with the top bit set says that the value is not to be used. */
const FIRST_BAD_STATUS = 2 ** 31;
const ROWS_A_SLICE = 200;

/** Finds in a message the readings that the channels ask for. */
export class Router {
  readonly hasDevices: boolean;
  private readonly routes: Route[];
  private readonly rows: RowReader;
  private readonly zone: TimeZone;
  private readonly pickTime?: KeyReader;

  constructor(
    private readonly settings: AlignSettings,
    private readonly seen?: SeenNames,
  ) {
    this.routes = settings.channels.map((channel, i) => new Route(channel, i));
    this.hasDevices = settings.channels.some(({ topic }) => /\+|#$/.test(topic));
    this.zone = new TimeZone(settings.timeZone);
    this.rows = new RowReader(this.routes, settings.timeKey, this.zone);
    if (settings.timeKey) this.pickTime = keyReader(settings.timeKey);
  }

  /** Whether a payload is a log's rows, and not the registers or the named items of one moment. */
  isBlock(message: Readonly<Message>, payload: unknown): payload is unknown[] {
    if (!Array.isArray(payload)) return false;
    const first: unknown = Array.isArray(payload[0]) ? payload[0][0] : payload[0];
    if (!isRecord(first)) return payload.length === 0 || Array.isArray(payload[0]);
    if (!namedItem(first) || 'time' in first) return true;
    return this.rows.hasTime(first) && !this.matches(topicOf(message));
  }

  /** Throws if a time is bad, or a value that is no word. */
  read(message: Readonly<Message>, now: number, payload = decoded(message.payload)): Intake {
    const [topic, intake] = [topicOf(message), new Intake()];
    if (isRecord(payload) && this.isRow(message, payload)) {
      this.seen?.noteRow(payload);
      this.rows.read(payload, rowSourceOf(message), '', intake);
      return intake;
    }
    this.seen?.noteMessage(topic, payload, message);
    const timing = this.timingIn(payload) ??
      this.timingIn(message) ??
      this.stamp(message.timestamp, 'timestamp') ?? { time: now, clock: 'arrival' };
    const hasParts = isRecord(payload) || isList(payload);
    let items: NamedItem[] | undefined;
    const addItems = (route: Route, deviceOf: (item: NamedItem) => string | undefined): void => {
      for (const item of (items ??= namedItemsIn(payload))) {
        const device = deviceOf(item);
        if (device !== undefined)
          intake.add(route, device, this.timingIn(item.fields) ?? timing, item.value, item.name);
      }
    };

    for (const route of this.routes) {
      const device = route.channel.topic || !hasParts ? route.deviceIn(topic) : topic;
      if (device === undefined) {
        if (hasParts) addItems(route, ({ name }) => route.deviceIn(name));
        continue;
      }
      const raw = hasParts ? route.pick(payload) : bareValue(route, message, payload);
      if (raw !== undefined) {
        const isBad = Number(pickStatusCode(message)) >= FIRST_BAD_STATUS;
        intake.add(route, device, timing, isBad ? null : raw, hasParts ? route.path : 'payload');
      } else if (isList(payload) && typeof payload[0] !== 'object' && !route.channel.path) {
        if (payload.length > 1)
          throw invalid(
            'payload',
            payload,
            'rows with times, or a path such as [0] to pick a reading',
          );
        intake.add(route, device, timing, payload[0], 'payload[0]');
      } else {
        addItems(route, (item) => (route.names(item) ? device : undefined));
        intake.trouble = `no ${quote(route.path)} in the payload of ${quote(topic)}`;
      }
    }
    intake.trouble =
      intake.readings.length > 0 ? undefined : (intake.trouble ?? `no channel for ${quote(topic)}`);
    return intake;
  }

  /** The readings of a block in order of time. Throws as `read` does, and if it has none for us. */
  *readBlock(message: Readonly<Message>, block: unknown[]): Work<Intake> {
    const [source, intake] = [rowSourceOf(message), new Intake()];
    let count = 0;
    // Home Assistant's history has a list for each entity.
    for (const part of Array.isArray(block[0]) ? block : [block]) {
      for (const row of Array.isArray(part) ? part : [part]) {
        this.seen?.noteRow(row);
        this.rows.read(row, source, `[${count}]`, intake);
        if (++count % ROWS_A_SLICE === 0) yield;
      }
    }
    if (intake.readings.length === 0 && intake.trouble) throw new Error(intake.trouble);
    yield* intake.readings.sortByTime();
    return intake;
  }

  private matches(topic: string): boolean {
    return this.routes.some((route) => route.deviceIn(topic) !== undefined);
  }

  private isRow(message: Readonly<Message>, payload: Fields): boolean {
    if (typeof payload.time !== 'number' && payload.time !== null) {
      const isSeries = 'entity_id' in payload || '_field' in payload;
      return (
        isSeries &&
        !!seriesOf(payload)?.column &&
        this.rows.hasTime(payload) &&
        !this.matches(topicOf(message))
      );
    }
    const isStamped = !isBlank(this.pickTime?.(payload)) || !isBlank(message.timestamp);
    if (isStamped && !rowSourceOf(message).isReplay) return false;
    return hasTopicAndPayload(payload) || !this.matches(topicOf(message));
  }

  private timingIn(source: unknown): Timing | undefined {
    return this.stamp(this.pickTime?.(source), this.settings.timeKey);
  }

  private stamp(raw: unknown, field: string): Timing | undefined {
    return isBlank(raw)
      ? undefined
      : { time: readTimestamp(withoutLong(raw), field, this.zone), clock: 'sender' };
  }
}

/** A payload with no parts is the value, unless the path names something beside it in the message. */
function bareValue(route: Route, message: Readonly<Message>, payload: unknown): unknown {
  if (!route.channel.path || route.path === 'state' || !isRecord(message.data))
    return payload ?? null;
  const attributes = ATTRIBUTES.map((pick) => pick(message)).find(isRecord);
  return route.pick(attributes) ?? route.pick(message) ?? (attributes ? null : (payload ?? null));
}
