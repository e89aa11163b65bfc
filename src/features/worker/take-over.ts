import { quote } from '../../core/input/errors';
import { isRecord } from '../../core/input/shapes';
import type { Work } from '../../core/maths/work';
import { inTurns } from '../../streaming/in-slices';
import type { LocalStreams, Outcome } from './local-streams';
import type { MqttMessage } from './ports';
import { digestOf, jsonIn, type RetainedStore } from './retained-store';
import type { Topics } from './topics';

/** NATS gives up on loading retained messages after 5 s, and then answers as if there were none. */
const ATTEMPTS = 3;

/** A device after its take-over. */
export interface TakenOver {
  readonly device: string;
  readonly hasSnapshot: boolean;
  /** The filter's state is ahead of the server's. */
  readonly needsSaving: boolean;
}

export type Warn = (kind: string, text: string) => void;

/** Brings devices' snapshots from the server into the filter, and loses none that it cannot use. */
export class TakeOver {
  constructor(
    private readonly store: RetainedStore,
    private readonly topics: Topics,
    private readonly streams: LocalStreams,
    private readonly warn: Warn,
  ) {}

  async of(devices: string[], isListed: (device: string) => boolean): Promise<TakenOver[]> {
    const snapshots = await this.fetch(devices, isListed);
    const outcomes = await inTurns(this.offer(snapshots));
    const refused = [...snapshots].filter(([device]) => outcomes.get(device) instanceof Error);
    if (refused.length > 0) {
      await this.swapWithArchive(new Map(refused));
      const [[device]] = refused;
      this.warn(
        'refused',
        `some snapshots do not fit this filter, and are kept for one that they do fit, under ${this.topics.archive('DEVICE')}. For ${quote(device)}, ${(outcomes.get(device) as Error).message}`,
      );
    }
    return devices.map((device) => {
      const outcome = outcomes.get(device);
      const isUnused = outcome === undefined || outcome instanceof Error;
      const needsSaving = isUnused ? this.streams.has(device) : outcome === 'outdated';
      return { device, hasSnapshot: outcome !== undefined, needsSaving };
    });
  }

  private async fetch(
    devices: string[],
    isListed: (device: string) => boolean,
  ): Promise<Map<string, Buffer>> {
    const prefix = this.topics.snapshots;
    const snapshots = new Map<string, Buffer>();
    let missing = devices;
    for (let attempt = 0; attempt < ATTEMPTS && missing.length > 0; attempt++) {
      for (const [topic, payload] of await this.store.read(missing.map((name) => prefix + name)))
        snapshots.set(topic.slice(prefix.length), payload);
      missing = missing.filter((device) => !snapshots.has(device) && isListed(device));
    }
    if (missing.length > 0)
      this.warn(
        'missing',
        `the server has lost some snapshots, such as that of ${quote(missing[0])}. Those devices go on from what this worker has, or start afresh`,
      );
    return snapshots;
  }

  /**
   * Copies snapshots that the filter refuses to where its own will not overwrite them, and offers it
   * those that earlier workers put there. So a worker with the wrong settings costs no model.
   */
  private async swapWithArchive(refused: Map<string, Buffer>): Promise<void> {
    const owners = new Map([...refused.keys()].map((name) => [this.topics.archive(name), name]));
    const archived = await this.store.read([...owners.keys()]);
    const ownerOf = (topic: string): string =>
      owners.get(topic.slice(0, topic.lastIndexOf('/') + 1)) as string;
    await inTurns(this.offer([...archived].map(([topic, payload]) => [ownerOf(topic), payload])));
    await this.store.write(await inTurns(this.archiveCopies(refused)));
  }

  private *offer(snapshots: Iterable<[device: string, Buffer]>): Work<Map<string, Outcome>> {
    const outcomes = new Map<string, Outcome>();
    for (const [device, payload] of snapshots) {
      yield;
      outcomes.set(device, yield* this.streams.offer(device, payload));
    }
    return outcomes;
  }

  private *archiveCopies(snapshots: Map<string, Buffer>): Work<MqttMessage[]> {
    const copies = [];
    for (const [device, payload] of snapshots) {
      yield;
      copies.push({ topic: this.topics.archive(device) + settingsDigest(payload), payload });
    }
    return copies;
  }
}

function settingsDigest(payload: Buffer): string {
  const snapshot = jsonIn(payload);
  if (!isRecord(snapshot)) return digestOf(payload);
  return digestOf(JSON.stringify([snapshot.kind, snapshot.version, snapshot.definition]));
}
