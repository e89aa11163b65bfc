import { invalid } from '../core/input/errors';
import { jsonCopyOf, parseLongJson } from '../core/input/long-json';
import { isBlank, isRecord } from '../core/input/shapes';
import type { Work } from '../core/maths/work';
import { migrate, versionOf } from '../core/state/format';
import { identityOf } from '../core/state/identity';
import type { Encoding } from '../core/state/state';
import { isSet, topicOf, type Message } from './message';
import { prepared, type StreamTable } from './stream-table';

const FORMAT = 'ka-lms-snapshot';

/** One stream's whole state, as JSON. */
export interface Snapshot {
  /** Tells a snapshot from a result. */
  readonly format: typeof FORMAT;
  /** The version of its kind's stored format. A later release reads every earlier one. */
  readonly version: number;
  /** What made it, such as `filter` or `metrics`. */
  readonly kind: string;
  /** The stream that it was taken from. It may be restored to any. */
  readonly topic: string;
  /** The settings that give the state its meaning. */
  readonly definition: unknown;
  /** What was learned. Its fields are not for programs to read. */
  readonly state: unknown;
}

export function isSnapshot(value: unknown): value is Snapshot {
  return isRecord(value) && value.format === FORMAT;
}

function* parseSnapshot(json: string): Work<unknown> {
  try {
    return isBlank(json) ? undefined : yield* parseLongJson(json);
  } catch {
    throw invalid('restore', json, 'valid JSON');
  }
}

/** The commands `snapshot` and `restore` over a table. */
export class Snapshots<Entry> {
  constructor(
    private readonly kind: string,
    private readonly table: StreamTable<Entry>,
  ) {}

  /** What `msg.restore` holds, checked: as an object, JSON text or its bytes, or in the payload if it is true. */
  *restored({ restore, payload }: Readonly<Message>): Work<Entry | undefined> {
    if (!isSet(restore)) return undefined;
    const raw = restore === true ? payload : restore;
    const json = raw instanceof Uint8Array ? new TextDecoder().decode(raw) : raw;
    return yield* this.read(typeof json === 'string' ? yield* parseSnapshot(json) : json);
  }

  /** Checks a snapshot, and rebuilds its entry. */
  *read(snapshot: unknown): Work<Entry> {
    if (!isSnapshot(snapshot))
      throw invalid('restore', snapshot, 'a snapshot, as msg.snapshot gives it');
    if (snapshot.kind !== this.kind) throw invalid('restore.kind', snapshot.kind, `"${this.kind}"`);

    const { codec } = this.table;
    const state = yield* prepared(codec, migrate(codec.format, snapshot));
    if (codec.adopt) return codec.adopt(state, yield* prepared(codec, snapshot.definition));
    const [theirs, ours, settings] = [
      snapshot.definition,
      codec.definition,
      codec.format?.settings,
    ];
    if (identityOf(theirs, settings) !== identityOf(ours, settings))
      throw new Error(
        `the snapshot has the settings ${JSON.stringify(theirs)}; expected ${JSON.stringify(ours)}`,
      );
    return codec.load(state);
  }

  of(topic: string, entry: Entry, encoding?: Encoding): Snapshot {
    const { codec } = this.table;
    return {
      format: FORMAT,
      version: versionOf(codec.format),
      kind: this.kind,
      topic,
      definition: jsonCopyOf(codec.definition),
      state: codec.save(entry, encoding),
    };
  }

  /** A message for the snapshot of the message's topic, or with `snapshot: "all"` for each topic's. */
  *answer(message: Readonly<Message>, fresh: () => Entry): Work<Message[]> {
    if (!isSet(message.snapshot)) return [];
    const { table } = this;
    const common: Message = { ...message };
    for (const command of ['snapshot', 'restore', 'reset']) delete common[command];
    const messages: Message[] = [];
    const isAll = message.snapshot === 'all';
    for (const topic of isAll ? table.topics() : [topicOf(message)]) {
      const payload = this.of(topic, table.get(topic) ?? fresh());
      messages.push({ ...common, ...(isAll && { topic }), payload });
      yield;
    }
    return messages;
  }
}
