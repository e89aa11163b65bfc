import { readMatrix } from '../../core/input/number-list';
import type { Fields } from '../../core/input/shapes';
import { eachIndex, finishNow, type Work } from '../../core/maths/work';
import { isResult, readResult, seriesOf } from '../../estimation/model/result';
import type { Host, Status } from '../../streaming/host';
import { isSet, NO_TOPIC, topicOf, type Message } from '../../streaming/message';
import { isSnapshot, Snapshots } from '../../streaming/snapshot';
import type { StreamTable } from '../../streaming/stream-table';
import { coefficientPrior } from './coefficient-prior';
import { FLEET_LABEL, loadMember, memberOf, NO_MEMBER } from './member';
import { plantFigureCount, plantPrior } from './plant-prior';
import type { FleetSettings } from './settings';
import { fleetFormat } from './state-format';
import type { Member } from './types';

/** A fleet that has grown by this factor does not wait for the interval. */
const NOTABLE_GROWTH = 1.2;

/** The latest model of each established device, and the prior that they make together. */
export class Fleet {
  private readonly members: StreamTable<Member>;
  /** By layout. */
  private readonly anchors: StreamTable<number[][]>;
  private readonly snapshots: Snapshots<Member>;
  private latestLayout?: string;
  /** True at first, so that a filter hears of a fleet that was restored. */
  private hasChanged = true;
  private sent = { at: -Infinity, members: 0, text: '' };

  constructor(
    private readonly settings: FleetSettings,
    private readonly host: Host,
  ) {
    this.members = host.table('members', {
      definition: {},
      format: fleetFormat,
      save: (member) => structuredClone(member),
      load: loadMember,
      bytes: ({ coefficients }) => 8 * coefficients.length + 300,
    });
    this.anchors = host.table('anchors', {
      definition: {},
      isPermanent: true,
      save: (spread) => spread,
      load: (saved) => readMatrix(saved, 'anchor'),
      bytes: (spread) => 8 * spread.length * spread[0].length,
    });
    this.snapshots = new Snapshots('fleet', this.members);
    host.report(this.status);
  }

  handle(message: Message): Message[] | Work<Message[]> {
    const { payload, flush, reset, snapshot, restore } = message;
    if (isSnapshot(payload) && !isSet(restore)) return [];
    const topic = topicOf(message);
    const hasCommand = [flush, reset, snapshot, restore].some(isSet);
    const member =
      finishNow(this.snapshots.restored(message)) ??
      (hasCommand && !isResult(payload) ? undefined : this.memberIn(readResult(payload)));
    if (isSet(reset)) this.members.reset(topic);
    if (isSet(reset) && topic === NO_TOPIC) this.anchors.reset(NO_TOPIC);
    if (member?.layout) {
      this.members.set(topic, member);
      this.latestLayout = member.layout;
    }
    const hasLeft = member === NO_MEMBER && this.members.get(topic) !== undefined;
    if (hasLeft) this.members.delete(topic);
    this.hasChanged ||= Boolean(member?.layout) || hasLeft || isSet(reset);
    this.host.report(this.status);
    return hasCommand ? this.obey(message) : [];
  }

  /** The prior, if the fleet has changed and it is time. */
  tick(): Message[] | Work<Message[]> {
    const { at, members } = this.sent;
    const isDue =
      performance.now() - at >= 1000 * this.settings.interval ||
      this.members.size >= NOTABLE_GROWTH * members;
    return this.hasChanged && isDue ? this.announce({}) : [];
  }

  private *obey(message: Message): Work<Message[]> {
    const priors = isSet(message.flush) ? yield* this.announce(message) : [];
    return [...priors, ...(yield* this.snapshots.answer(message, () => NO_MEMBER))];
  }

  private *announce(cause: Message): Work<Message[]> {
    this.hasChanged = false;
    const topics = [...this.members.topics()];
    const all: Member[] = [];
    yield* eachIndex(topics.length, (i) => {
      const member = this.members.get(topics[i]);
      if (member) all.push(member);
    });
    const layout = this.latestLayout ?? all.at(-1)?.layout ?? '';
    const members = all.filter((member) => member.layout === layout);
    if (members.length < 2) return [];
    const learn = plantFigureCount(layout) === undefined ? coefficientPrior : plantPrior;
    const learned = yield* learn(members, this.anchors.get(layout));
    if (!learned) return [];
    const [{ siblings }, { doubt }] = [learned, this.settings];
    const leftOut = members.length - siblings;
    const prior = { ...learned.prior, ...(doubt > 0 && { doubt }), label: FLEET_LABEL };
    this.anchors.set(layout, learned.anchor);
    this.sent = {
      at: performance.now(),
      members: all.length,
      text: `prior from ${siblings} devices${leftOut > 0 ? `, ${leftOut} left out` : ''}`,
    };
    this.host.report(this.status);
    const message: Message = { ...cause, prior, fleet: { siblings, leftOut } };
    // The filter would take any of these as meant for it.
    for (const spent of ['topic', 'payload', 'flush', 'reset', 'snapshot', 'restore'])
      delete message[spent];
    return [message];
  }

  private memberIn(result: Fields): Member | undefined {
    const member = memberOf(result);
    if (member !== NO_MEMBER && seriesOf(result, 'count')[0] < this.settings.minCount)
      return undefined;
    // Thousands of members then share one copy of the text.
    return member.layout === this.latestLayout ? { ...member, layout: this.latestLayout } : member;
  }

  private readonly status = (): Status => {
    const { size } = this.members;
    if (size >= 2) return { tone: 'ok', text: this.sent.text || `${size} devices` };
    return {
      tone: 'waiting',
      text: `waiting for 2 devices with a model of ${this.settings.minCount} samples; has ${size}`,
    };
  };
}
