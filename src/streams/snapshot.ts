import { invalid } from '../input/errors';
import { isRecord } from '../input/shapes';
import { parseJson } from '../settings/kinds';
import type { Stream, StreamKind } from './stream';

const FORMAT = 'ka-lms-snapshot';
const VERSION = 1;

/** One stream's whole state, as JSON. */
export interface Snapshot {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly kind: string;
  readonly topic: string;
  readonly definition: unknown;
  readonly state: unknown;
}

export function isSnapshot(value: unknown): value is Snapshot {
  return isRecord(value) && value.format === FORMAT;
}

export function takeSnapshot<Out>(
  kind: StreamKind<Out>,
  topic: string,
  stream: Stream<Out>,
): Snapshot {
  const definition = JSON.parse(JSON.stringify(kind.definition)) as unknown;
  const state = stream.save();
  return { format: FORMAT, version: VERSION, kind: kind.name, topic, definition, state };
}

/** Checks the envelope of a snapshot given as an object, as JSON text, or as that text's bytes. */
export function readSnapshot(raw: unknown, kindName: string): Snapshot {
  const json = raw instanceof Uint8Array ? new TextDecoder().decode(raw) : raw;
  const snapshot = typeof json === 'string' ? parseJson(json, 'restore') : json;
  if (!isSnapshot(snapshot)) throw invalid('restore', raw, 'a snapshot, as msg.snapshot gives it');
  if (snapshot.version !== VERSION) {
    throw invalid('restore.version', snapshot.version, `${VERSION}, which this release reads`);
  }
  if (snapshot.kind !== kindName) throw invalid('restore.kind', snapshot.kind, `"${kindName}"`);
  return snapshot;
}
