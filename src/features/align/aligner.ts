import { asyncScheduler, mergeAll, scheduled, type Observable } from 'rxjs';
import { quote, shorten } from '../../core/input/errors';
import { isRecord } from '../../core/input/shapes';
import type { Work } from '../../core/maths/work';
import type { Host, Status } from '../../streaming/host';
import { isSet, NO_TOPIC, topicOf, type Message } from '../../streaming/message';
import { isSnapshot, Snapshots } from '../../streaming/snapshot';
import type { StreamTable } from '../../streaming/stream-table';
import { concernOf } from './concern';
import { Device, type AlignedSample } from './device';
import { DeviceUpdate } from './device-update';
import { Intake } from './intake';
import { decoded } from './payload';
import { Router } from './router';
import type { SeenNames } from './seen-names';
import { checkAlignSettings, keyOf, type AlignSettings } from './settings';
import { alignFormat } from './state-format';

const DEVICES_A_SLICE = 500;
/** The properties of a message that this node acts on, and that must not reach the next one. */
const CONSUMED_KEYS = new Set(['topic', 'timestamp', 'switches', 'snapshot', 'restore', 'reset']);

/** Readings in, samples out, for all the devices of one node. */
export class Aligner {
  private readonly router: Router;
  private readonly devices: StreamTable<Device>;
  private readonly snapshots: Snapshots<Device>;
  private readonly refusals = new WeakMap<Message, Error>();
  /** The device of the latest message. */
  private latest?: string;
  /** The first device that had a concern when the timer last went through them all. */
  private troubled?: { readonly name: string; readonly concern: string };
  /** Why the latest message that gave no reading gave none. */
  private trouble?: string;
  private sentCount = 0;
  private lateCount = 0;

  constructor(
    private readonly settings: AlignSettings,
    private readonly host: Host,
    seen?: SeenNames,
  ) {
    checkAlignSettings(settings);
    this.router = new Router(settings, seen);
    const { period, channels } = settings;
    this.devices = host.table('devices', {
      definition: {
        period,
        channels: channels.map(({ topic, key, mode, path }) => ({ topic, key, mode, path })),
      },
      format: alignFormat,
      save: (device) => device.save(),
      load: (saved) => new Device(settings).load(saved),
      bytes: (device) => device.bytes,
    });
    this.snapshots = new Snapshots('align', this.devices);
    host.report(this.status);
  }

  /** `now` is when the message arrived. */
  handle(message: Message, now = Date.now()): Message[] | Work<Message[]> {
    if (isSnapshot(message.payload) && !isSet(message.restore)) return [];
    const work = this.answer(message, now);
    // Most messages need no pause, and are spared the cost of being run as work.
    const step = work.next();
    return step.done ? step.value : work;
  }

  /** The error for a word in a message that has been handled. */
  takeRefusal(message: Message): Error | undefined {
    const refusal = this.refusals.get(message);
    if (refusal) this.refusals.delete(message);
    return refusal;
  }

  /** The samples that have fallen due with no reading to bring them. Gives way while `isBusy`. */
  tick(isBusy = (): boolean => false): Message[] | Observable<Message> {
    // Each slice is sent as it is made, or a reading between two slices would overtake its samples.
    return this.devices.size > DEVICES_A_SLICE
      ? scheduled(this.lookAtAll(isBusy), asyncScheduler).pipe(mergeAll())
      : [...this.lookAtAll(isBusy)].flat();
  }

  private *lookAtAll(isBusy: () => boolean): Generator<Message[]> {
    const names = [...this.devices.topics()];
    let troubled: Aligner['troubled'];
    for (let start = 0; start < names.length; start += DEVICES_A_SLICE) {
      if (isBusy()) return;
      const now = Date.now();
      const messages = names.slice(start, start + DEVICES_A_SLICE).flatMap((name) => {
        const [device, out] = [this.devices.get(name), [] as AlignedSample[]];
        device?.catchUp(now, out);
        const concern = troubled ? undefined : this.concernOf(name, now);
        if (concern) troubled = { name, concern };
        if (!device || out.length === 0) return [];
        this.devices.markChanged(name);
        if (name === NO_TOPIC && this.router.hasDevices) return [];
        this.sentCount += out.length;
        return out.map((payload) => ({ ...envelopeOf({}, name, device), payload }));
      });
      if (messages.length > 0) this.host.report(this.status);
      yield messages;
    }
    if (troubled?.concern !== this.troubled?.concern) this.host.report(this.status);
    this.troubled = troubled;
  }

  /** A message is checked whole before anything changes. */
  private *answer(message: Message, now: number): Work<Message[]> {
    const { router, devices, settings } = this;
    const { reset, flush, complete, snapshot } = message;
    const [topic, restored] = [topicOf(message), yield* this.snapshots.restored(message)];
    const hasCommand = isSet(reset) || isSet(flush) || isSet(complete) || isSet(snapshot);
    const hasContent = !restored && !(hasCommand && isIdle(message, now));
    const content = hasContent ? decoded(message.payload) : undefined;
    const isBlock = router.isBlock(message, content);
    let intake = new Intake();
    if (isBlock) intake = yield* router.readBlock(message, content);
    else if (hasContent) intake = router.read(message, now, content);
    if (isSet(reset)) yield* this.reset(topic);
    if (restored) devices.set(topic, restored);

    const update = new DeviceUpdate(devices, settings, { hasDevices: router.hasDevices, isBlock });
    yield* update.add(intake.readings, now);
    if (isSet(flush) || isSet(complete)) yield* update.flush(topic, now, isSet(complete));
    yield* update.commit();
    if (intake.refusal) this.refusals.set(message, intake.refusal);
    if (isBlock || intake.trouble) this.trouble = intake.trouble;
    this.lateCount += update.lateCount;
    const messages = yield* this.messagesOf(update, message, isBlock);
    this.host.report(this.status);
    return isSet(snapshot)
      ? messages.concat(yield* this.snapshots.answer(message, () => new Device(settings)))
      : messages;
  }

  private *reset(topic: string): Work<void> {
    let count = 0;
    for (const name of topic === NO_TOPIC ? this.devices.topics() : [topic]) {
      this.devices.delete(name);
      if (++count % DEVICES_A_SLICE === 0) yield;
    }
  }

  private *messagesOf(update: DeviceUpdate, cause: Message, isBlock: boolean): Work<Message[]> {
    const messages: Message[] = [];
    for (const [name, { device, samples }] of update.touched) {
      if (update.endsSlice(1)) yield;
      if (update.isTemplate(name)) continue;
      this.latest = name;
      if (samples.length === 0) continue;
      this.sentCount += samples.length;
      const [envelope, first] = [envelopeOf(cause, name, device), messages.length];
      const list = yield* samples.toArray();
      for (const payload of isBlock ? [list] : list) {
        messages.push({ ...envelope, payload });
        if (update.endsSlice(1)) yield;
      }
      if (isSet(cause.reset)) messages[first].reset = cause.reset;
    }
    return messages;
  }

  private concernOf(name: string | undefined, now: number): string | undefined {
    const device = name === undefined ? undefined : this.devices.get(name);
    const concern = device && concernOf(device, this.settings.channels, now);
    return concern && name ? `${shorten(name, 24)}: ${concern}` : concern;
  }

  private readonly status = (): Status => {
    const { trouble, settings, devices } = this;
    const latest = this.latest === undefined ? undefined : devices.get(this.latest);
    const silent = latest?.tracks.findIndex(({ hasReported }) => !hasReported) ?? -1;
    const late = this.lateCount > 0 ? `, ${this.lateCount} late` : '';
    if (silent >= 0 || !latest) {
      const nameOf = (place: number): string => quote(keyOf(settings.channels[place]));
      let awaited = latest ? nameOf(silent) : 'readings';
      if (latest && latest.period === undefined)
        awaited = `${nameOf(settings.channels.length - 1)} to show its pace`;
      return {
        tone: trouble ? 'warning' : 'waiting',
        text: `waiting for ${awaited}${late}${trouble ? `; ${trouble}` : ''}`,
      };
    }
    const now = Date.now();
    const concern = this.concernOf(this.troubled?.name, now) ?? this.concernOf(this.latest, now);
    const count = devices.size - Number(this.router.hasDevices && !!devices.get(NO_TOPIC));
    const pace = settings.period === 'auto' && count === 1 ? `, every ${latest.period} s` : '';
    const counts = `${count > 1 ? `${count} devices, ` : ''}${this.sentCount} samples${pace}${late}`;
    return concern
      ? { tone: 'warning', text: `${concern}; ${counts}` }
      : { tone: 'ok', text: counts };
  };
}

/** What a device's samples are sent in: the message that brought them, less what this node consumes. */
function envelopeOf(cause: Message, name: string, { period }: Device): Message {
  const envelope: Message = {};
  for (const key of Object.keys(cause)) if (!CONSUMED_KEYS.has(key)) envelope[key] = cause[key];
  if (name !== NO_TOPIC) envelope.topic = name;
  envelope.period = period;
  return envelope;
}

/** Beside a command, an inject node's timestamp or its empty payload is no reading. */
function isIdle({ payload, topic }: Message, now: number): boolean {
  if (typeof payload === 'number' && Math.abs(payload - now) < 60_000) return true;
  return (
    payload === undefined ||
    payload === '' ||
    (!topic && !isRecord(payload) && !Array.isArray(payload))
  );
}
