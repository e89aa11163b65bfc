import type { Work } from '../../core/maths/work';
import { inTurns } from '../../streaming/in-slices';
import type { TableWatcher } from '../../streaming/stream-table';
import type { LocalStreams } from './local-streams';
import { decodeIndex, encodeIndex } from './partition-index';
import type { MqttMessage, RetainedLink } from './ports';
import { RetainedStore } from './retained-store';
import { TakeOver, type Warn } from './take-over';
import { isDeviceName, type Topics } from './topics';

/** What is written before the server has to confirm it. New devices get their turn in between. */
const [BYTES_A_WRITE, DEVICES_A_WRITE] = [2 * 1024 * 1024, 200];

/** The part of a worker that outlasts its sessions. */
export interface SessionOwner {
  readonly topics: Topics;
  readonly intervalMs: number;
  readonly warn: Warn;
  /** The devices whose samples wait for their take-over. */
  waitingDevices(): Iterable<string>;
  onTakenOver(devices: readonly string[]): void;
  /** Every device that is known to have a state has been taken over. */
  onComplete(): void;
  /** True once only: the server drops a client that lists too much. */
  mayList(): boolean;
}

/**
 * Keeps one filter and the server's snapshots in step, over one connection. No device is served or
 * saved before the server has answered for it in this session: while the last connection was down,
 * another worker may have had the partition.
 */
export class Session implements TableWatcher {
  private readonly store: RetainedStore;
  private readonly takeOver: TakeOver;
  private readonly served = new Set<string>();
  /** Devices with a state, here or on the server, that are still to be taken over. */
  private readonly pending = new Set<string>();
  /** Devices with a snapshot on the server. */
  private readonly listed = new Set<string>();
  private changedDevices = new Set<string>();
  /** What is left of the running round of saving. */
  private due = new Set<string>();
  private hasIndex = false;
  private hasNewResets = true;
  private hasNewListing = false;
  private isStopped = false;
  private wakeUp?: () => void;

  constructor(
    link: RetainedLink,
    private readonly streams: LocalStreams,
    private readonly owner: SessionOwner,
  ) {
    const whileRunning = (): RetainedLink => {
      if (this.isStopped) throw new Error('the session has ended');
      return link;
    };
    this.store = new RetainedStore(
      {
        read: (filters, receive) => whileRunning().read(filters, receive),
        write: (messages) => whileRunning().write(messages),
      },
      owner.topics,
    );
    this.takeOver = new TakeOver(this.store, owner.topics, streams, owner.warn);
  }

  /** The share of the known devices that has been taken over. */
  get progress(): number {
    if (!this.hasIndex) return 0;
    return 1 - this.pending.size / Math.max(1, this.served.size + this.pending.size);
  }

  serves(device: string): boolean {
    return this.served.has(device);
  }

  changed(device: string): void {
    this.changedDevices.add(device);
  }

  discarded(device: string | undefined): void {
    // A served device may have its first snapshot on the way, and not be listed yet.
    for (const name of device === undefined ? [...this.listed, ...this.served] : [device]) {
      this.listed.delete(name);
      this.due.add(name);
    }
    this.hasNewResets = true;
    this.wake();
  }

  wake(): void {
    this.wakeUp?.();
  }

  stop(): void {
    this.isStopped = true;
    if (this.streams.listener === this) this.streams.listener = undefined;
    this.wake();
  }

  /** Runs until it is stopped, or the link fails. */
  async run(): Promise<void> {
    this.streams.listener = this;
    await this.readIndex();
    this.hasIndex = true;
    let nextRound = performance.now() + this.owner.intervalMs;
    while (!this.isStopped) {
      if (this.due.size === 0 && performance.now() >= nextRound) {
        [this.due, this.changedDevices] = [this.changedDevices, new Set()];
        nextRound = performance.now() + this.owner.intervalMs;
      }
      const devices = this.nextToTakeOver();
      if (this.pending.size === 0) this.owner.onComplete();
      // A reset is in the index before its snapshot goes, and a new device after its snapshot is there.
      const writesIndex = this.hasNewResets || (this.hasNewListing && this.due.size === 0);
      if (!writesIndex && devices.length + this.due.size === 0) await this.sleep(nextRound);
      if (writesIndex) await this.writeIndex();
      await this.serve(devices);
      if (this.due.size > 0 && !this.hasNewResets) await this.saveSome();
    }
  }

  private async readIndex(): Promise<void> {
    const { topics } = this.owner;
    const payload = (await this.store.read([topics.index])).get(topics.index);
    const index = payload && decodeIndex(payload);
    this.streams.catchUp(index?.resets ?? []);
    for (const device of index?.devices ?? (await this.listSnapshots())) this.listed.add(device);
    for (const device of this.listed) this.pending.add(device);
    for (const device of this.streams.devices()) if (isDeviceName(device)) this.pending.add(device);
  }

  /** For a partition without an index. A device that this misses is taken over at its first sample. */
  private async listSnapshots(): Promise<string[]> {
    if (this.owner.mayList()) return this.store.list(this.owner.topics.snapshots);
    this.owner.warn(
      'unlisted',
      'the server could not list its snapshots, so each is taken over when its device is next heard',
    );
    return [];
  }

  private writeIndex(): Promise<void> {
    this.hasNewResets = this.hasNewListing = false;
    const payload = encodeIndex({ devices: [...this.listed], resets: this.streams.recentResets() });
    return this.store.write([{ topic: this.owner.topics.index, payload }]);
  }

  private nextToTakeOver(): string[] {
    const devices = new Set<string>();
    for (const source of [this.owner.waitingDevices(), this.pending])
      for (const device of source) {
        if (devices.size >= this.store.batchSize) break;
        devices.add(device);
      }
    return [...devices];
  }

  private async serve(devices: string[]): Promise<void> {
    if (devices.length === 0) return;
    const taken = await this.takeOver.of(devices, (device) => this.listed.has(device));
    if (this.isStopped) return;
    for (const { device, hasSnapshot, needsSaving } of taken) {
      this.pending.delete(device);
      this.served.add(device);
      this.list(device, hasSnapshot);
      if (needsSaving) this.due.add(device);
    }
    this.owner.onTakenOver(devices);
  }

  private async saveSome(): Promise<void> {
    const snapshots = await inTurns(this.takeSnapshots());
    await this.store.write([...snapshots.values()]);
    for (const [device, { payload }] of snapshots) this.list(device, payload.length > 0);
  }

  private *takeSnapshots(): Work<Map<string, MqttMessage>> {
    const snapshots = new Map<string, MqttMessage>();
    let bytes = 0;
    for (const device of this.due) {
      if (bytes >= BYTES_A_WRITE || snapshots.size >= DEVICES_A_WRITE) break;
      this.due.delete(device);
      if (!this.served.has(device)) {
        // It was sent to the filter by another way. Its take-over will have it saved.
        if (isDeviceName(device)) this.pending.add(device);
        continue;
      }
      this.changedDevices.delete(device);
      const payload = yield* this.streams.snapshotOf(device);
      snapshots.set(device, { topic: this.owner.topics.snapshots + device, payload });
      bytes += payload.length;
      yield;
    }
    return snapshots;
  }

  private list(device: string, hasSnapshot: boolean): void {
    this.hasNewListing ||= hasSnapshot !== this.listed.has(device);
    if (hasSnapshot) this.listed.add(device);
    else this.listed.delete(device);
  }

  private sleep(until: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, until - performance.now());
      this.wakeUp = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
