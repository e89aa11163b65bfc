import type { Work } from '../core/maths/work';
import type { StateFormat } from '../core/state/format';
import type { Encoding } from '../core/state/state';
import { NO_TOPIC } from './message';

/** How a table's entries become JSON and come back. */
export interface Codec<Entry> {
  /** Names the kind of state in snapshots. */
  readonly kind?: string;
  /** The settings that give saved entries their meaning, as JSON. */
  readonly definition: unknown;
  /** Absent: version 1, and only a setting that is null counts as being at its default. */
  readonly format?: StateFormat;
  /** The entries are settings rather than streams: they do not expire. */
  readonly isPermanent?: boolean;
  /** A copy of the entry that survives JSON bit for bit. */
  save(entry: Entry, encoding?: Encoding): unknown;
  /** Does in slices what would take `load` or `adopt` long, and gives what to hand to those instead. */
  prepare?(saved: unknown): Work<unknown>;
  /** Checks and rebuilds an entry. Throws an error that names what is wrong. */
  load(saved: unknown): Entry;
  /** For keys that are not topics: a saved key as this release writes it. */
  loadKey?(saved: string): string;
  /** The same as `load` for an entry saved under another definition, where some of those can be taken over. */
  adopt?(saved: unknown, definition: unknown): Entry;
  /** About how much memory an entry holds. */
  bytes(entry: Entry): number;
}

/** A saved entry or definition that is quick to load. */
export function* prepared(codec: Codec<unknown>, saved: unknown): Work<unknown> {
  return codec.prepare ? yield* codec.prepare(saved) : saved;
}

/** Is told what happens to a table's entries, but for those that come from storage or by `adopt`. */
export interface TableWatcher {
  changed(topic: string): void;
  /** Deleted, expired, reset or replaced by another entry. Undefined: all topics. */
  discarded(topic: string | undefined): void;
}

const EXPIRED_AT_ONCE = 1000;

interface Capacity {
  readonly streams: number;
  readonly bytes: number;
}

interface Slot<Entry> {
  entry: Entry;
  bytes: number;
  /** Set by each use, and turned into a time by `expire`. Reading the clock costs more than a sample. */
  isUsed: boolean;
  usedAt: number;
  /** The `round` in which it was last put among the changes. */
  changedIn: number;
}

/** State by topic. It knows what has changed since it was last asked, and never drops an entry unasked. */
export class StreamTable<Entry> {
  watcher?: TableWatcher;
  private readonly slots = new Map<string, Slot<Entry>>();
  private changes = new Set<string>();
  private wasCleared = false;
  /** Counts the calls of `takeChanges`, which then need not visit every entry that has changed. */
  private round = 0;
  private heldBytes = 0;

  constructor(
    readonly codec: Codec<Entry>,
    private readonly capacity: Capacity = { streams: Infinity, bytes: Infinity },
  ) {}

  get size(): number {
    return this.slots.size;
  }

  /** About how much memory the entries hold. */
  get bytes(): number {
    return this.heldBytes;
  }

  get hasChanges(): boolean {
    return this.changes.size > 0 || this.wasCleared;
  }

  get(topic: string): Entry | undefined {
    return this.slots.get(topic)?.entry;
  }

  topics(): IterableIterator<string> {
    return this.slots.keys();
  }

  /** Call after every change to an entry. Throws, and adds nothing, if there is no room. */
  set(topic: string, entry: Entry): void {
    let slot = this.slots.get(topic);
    if (slot?.entry !== entry) {
      if (slot) this.watcher?.discarded(topic);
      else this.checkRoom(1, this.codec.bytes(entry));
      slot = this.put(topic, entry);
    } else {
      // An entry may have grown, and the next stream must not be let into room that is taken.
      const bytes = this.codec.bytes(entry);
      this.heldBytes += bytes - slot.bytes;
      slot.bytes = bytes;
    }
    slot.isUsed = true;
    if (slot.changedIn !== this.round) this.markChanged(topic);
    this.watcher?.changed(topic);
  }

  /** All or, if there is no room, none. */
  setAll(entries: Map<string, Entry>): void {
    const added = [...entries].filter(([topic]) => !this.slots.has(topic));
    if (added.length > 1)
      this.checkRoom(
        added.length,
        added.reduce((sum, [, entry]) => sum + this.codec.bytes(entry), 0),
      );
    for (const [topic, entry] of entries) this.set(topic, entry);
  }

  /** Takes in an entry from storage, room or not: what was learned under wider limits is not dropped. */
  restore(topic: string, entry: Entry): void {
    this.put(topic, entry);
  }

  /** Takes in an entry from elsewhere, room or not, so that it is saved here too. */
  adopt(topic: string, entry: Entry): void {
    this.put(topic, entry);
    this.markChanged(topic);
  }

  /** Has the entry saved again, without putting off its expiry. */
  markChanged(topic: string): void {
    const slot = this.slots.get(topic);
    if (slot) slot.changedIn = this.round;
    this.changes.add(topic);
  }

  delete(topic: string): void {
    this.watcher?.discarded(topic);
    const slot = this.slots.get(topic);
    if (!slot) return;
    this.heldBytes -= slot.bytes;
    this.slots.delete(topic);
    this.changes.add(topic);
  }

  /** What `msg.reset` means: one topic, or all of them when there is none. */
  reset(topic: string): void {
    if (topic !== NO_TOPIC) return this.delete(topic);
    this.watcher?.discarded(undefined);
    this.wasCleared ||= this.size > 0;
    this.slots.clear();
    this.heldBytes = 0;
  }

  /** The topics that were set or deleted since the last call. Undefined if all were deleted. */
  takeChanges(): Set<string> | undefined {
    const changes = this.wasCleared ? undefined : this.changes;
    [this.changes, this.wasCleared] = [new Set(), false];
    this.round++;
    return changes;
  }

  /** Deletes the entries that have not been set for `idleMs`, as far as regular calls can tell. */
  *expire(now: number, idleMs: number): Work<number> {
    let [visited, expired] = [0, 0];
    for (const [topic, slot] of this.slots) {
      if (slot.isUsed) {
        [slot.isUsed, slot.usedAt] = [false, now];
      } else if (now - slot.usedAt >= idleMs) {
        this.delete(topic);
        expired++;
      }
      if (++visited % EXPIRED_AT_ONCE === 0) yield;
    }
    return expired;
  }

  private put(topic: string, entry: Entry): Slot<Entry> {
    const slot = {
      entry,
      bytes: this.codec.bytes(entry),
      isUsed: true,
      usedAt: 0,
      changedIn: -1,
    };
    this.heldBytes += slot.bytes - (this.slots.get(topic)?.bytes ?? 0);
    this.slots.set(topic, slot);
    return slot;
  }

  private checkRoom(streams: number, bytes: number): void {
    const { capacity } = this;
    const remedy = 'reset some, let idle ones expire, or raise the limit';
    if (this.size + streams > capacity.streams) {
      throw new Error(
        `no room for another stream: the limit is ${capacity.streams} streams; ${remedy}`,
      );
    }
    if (this.bytes + bytes > capacity.bytes) {
      throw new Error(
        `no room for another stream: the limit is ${capacity.bytes / 1e6} MB of memory; ${remedy}`,
      );
    }
  }
}
