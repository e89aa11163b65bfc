import { asError } from '../../core/input/errors';
import { jsonInParts, tryParseLongJson } from '../../core/input/long-json';
import { isRecord } from '../../core/input/shapes';
import type { Work } from '../../core/maths/work';
import { NO_TOPIC } from '../../streaming/message';
import { Snapshots } from '../../streaming/snapshot';
import type { Stream } from '../../streaming/stream';
import type { StreamTable, TableWatcher } from '../../streaming/stream-table';
import type { Reset, ResetLog } from './reset-log';
import { EMPTY_PAYLOAD } from './retained-store';

/** What became of a snapshot from the server. An error is why the filter does not take it. */
export type Outcome = 'adopted' | 'same' | 'outdated' | Error;

/** The filter's streams as a worker sees them. It decides which of two states of a device goes on. */
export class LocalStreams implements TableWatcher {
  /** Is told of all changes but those that are made here. */
  listener?: TableWatcher;
  private readonly snapshots: Snapshots<Stream<unknown>>;
  private isOwnChange = false;

  constructor(
    private readonly table: StreamTable<Stream<unknown>>,
    private readonly resets: ResetLog,
  ) {
    this.snapshots = new Snapshots(table.codec.kind ?? '', table);
    table.watcher = this;
  }

  detach(): void {
    if (this.table.watcher === this) this.table.watcher = undefined;
  }

  get size(): number {
    return this.table.size;
  }

  devices(): string[] {
    return [...this.table.topics()];
  }

  has(device: string): boolean {
    return this.table.get(device) !== undefined;
  }

  changed(device: string): void {
    this.listener?.changed(device);
  }

  discarded(device: string | undefined): void {
    // The stream of messages without a topic is no device's.
    if (this.isOwnChange || device === NO_TOPIC) return;
    this.resets.add(device ?? NO_TOPIC);
    this.listener?.discarded(device);
  }

  recentResets(): Reset[] {
    return this.resets.recent((device) => this.has(device));
  }

  /** Carries out the resets that were made on other workers while this one was away. */
  catchUp(resets: readonly Reset[]): void {
    const times = new Map(resets);
    const wasReset = (device: string): boolean =>
      Math.max(times.get(device) ?? 0, times.get(NO_TOPIC) ?? 0) > this.resets.timeOf(device);
    this.forget(this.devices().filter(wasReset));
    for (const reset of resets) this.resets.merge(reset);
  }

  /** Adopts a snapshot if it is from a later reset, or from the same one and has learned more. */
  *offer(device: string, payload: Buffer): Work<Outcome> {
    const text = payload.toString();
    const snapshot = (yield* tryParseLongJson(text)) ?? text;
    yield;
    const resetAt =
      isRecord(snapshot) && typeof snapshot.resetAt === 'number' ? snapshot.resetAt : 0;
    if (resetAt < this.resets.timeOf(device)) return 'outdated';
    let theirs;
    try {
      theirs = yield* this.snapshots.read(snapshot);
    } catch (error) {
      return asError(error);
    }
    // Reading it may have paused, and the device been reset meanwhile.
    const ownResetAt = this.resets.timeOf(device);
    if (resetAt < ownResetAt) return 'outdated';
    const ours = resetAt === ownResetAt ? this.table.get(device) : undefined;
    const lead = (ours?.learnedCount ?? -1) - (theirs.learnedCount ?? 0);
    if (lead >= 0) return lead === 0 ? 'same' : 'outdated';
    this.table.adopt(device, theirs);
    this.resets.merge([device, resetAt]);
    return 'adopted';
  }

  /** Empty for a device that has no stream. */
  *snapshotOf(device: string): Work<Buffer> {
    const stream = this.table.get(device);
    if (!stream) return EMPTY_PAYLOAD;
    const snapshot = this.snapshots.of(device, stream, 'packed');
    const resetAt = this.resets.timeOf(device);
    const parts: Buffer[] = [];
    for (const part of jsonInParts({ ...snapshot, resetAt })) {
      parts.push(Buffer.from(part));
      yield;
    }
    return Buffer.concat(parts);
  }

  private forget(devices: readonly string[]): void {
    this.isOwnChange = true;
    for (const device of devices) this.table.delete(device);
    this.isOwnChange = false;
  }
}
