import { createHash } from 'node:crypto';
import { jsonInParts, textInParts, tryParseLongJson } from '../../../src/core/input/long-json';
import { isRecord, type Fields } from '../../../src/core/input/shapes';
import type { Work } from '../../../src/core/maths/work';
import { inTurns } from '../../../src/streaming/in-slices';
import { PIECE_LENGTH } from './backend';

const FORMAT = 'ka-lms-state';
/** Version 2 added `versions` and `flows` to the header. */
const VERSION = 2;

/** One entry of a table. A state of null says that it was deleted. */
export type StateRecord = [table: string, topic: string, state: unknown];

export interface Header {
  readonly node: string;
  /** The flow file or project that the node is in. */
  readonly flows?: string;
  /** By table: the settings that its entries were saved under. */
  readonly definition: Fields;
  /** By table: the version of its entries. Absent: 1. */
  readonly versions?: Fields;
  /** It holds every entry, and not only those that changed since the file before. */
  readonly isWhole: boolean;
}

/** A file that was read to no use. Unlike a failure to read it, trying again will not help. */
export class UnusableFile extends Error {}

/** A state file is lines of JSON: a header, the records, and a checksum of all that. */
export function* encodeState(
  header: Header,
  records: Iterable<StateRecord>,
): Generator<string, void> {
  const hash = createHash('sha256');
  let piece = '';
  for (const part of linesInParts(header, records)) {
    piece += part;
    if (piece.length < PIECE_LENGTH) continue;
    hash.update(piece);
    yield piece;
    piece = '';
  }
  yield `${piece}${JSON.stringify({ sha256: hash.update(piece).digest('hex') })}\n`;
}

function* linesInParts(header: Header, records: Iterable<StateRecord>): Generator<string, void> {
  yield* jsonInParts({ format: FORMAT, version: VERSION, ...header });
  yield '\n';
  for (const record of records) {
    yield* jsonInParts(record);
    yield '\n';
  }
}

/** A file's header, whatever its version and with the rest unread. Undefined if it is corrupt. */
export async function readHeader(pieces: AsyncIterable<string>): Promise<Header | undefined> {
  for await (const [line] of linesIn(pieces))
    if (line !== undefined) return asHeader(await inTurns(tryParseLongJson(line)));
  return undefined;
}

/**
 * Hands over each record. Throws `UnusableFile`, which says what is wrong, unless the file is sound:
 * what was handed over until then must not be used.
 */
export async function readState(
  pieces: AsyncIterable<string>,
  take: (record: StateRecord, header: Header) => Work<void>,
): Promise<Header> {
  const hash = createHash('sha256');
  let header: Header | undefined;
  /** Held back, as only the end of the file shows that a line is its checksum. */
  let latest = '';
  function* read(lines: string[]): Work<void> {
    for (const line of lines) {
      for (const part of textInParts(latest)) {
        hash.update(part);
        yield;
      }
      latest = line;
      const value = yield* tryParseLongJson(line);
      yield;
      if (!header) header = checkHeader(value);
      else if (Array.isArray(value)) yield* take(value as StateRecord, header);
    }
  }
  for await (const lines of linesIn(pieces)) await inTurns(read(lines));
  const footer = await inTurns(tryParseLongJson(latest));
  if (!header || !isRecord(footer) || !footer.sha256) throw new UnusableFile('it is cut short');
  if (hash.digest('hex') !== footer.sha256)
    throw new UnusableFile('it is corrupt: its checksum is wrong');
  return header;
}

function checkHeader(value: unknown): Header {
  const header = asHeader(value);
  if (!header) throw new UnusableFile('it is corrupt');
  if (header.version === 1 || header.version === VERSION) return header;
  throw new UnusableFile(
    `it has format version ${JSON.stringify(header.version)}, from a newer release; this one reads up to ${VERSION}`,
  );
}

function asHeader(header: unknown): (Header & { readonly version: unknown }) | undefined {
  const isHeader = isRecord(header) && header.format === FORMAT && isRecord(header.definition);
  return isHeader ? (header as unknown as Header & { version: unknown }) : undefined;
}

/** For each piece, the lines that end in it, with their line breaks. */
async function* linesIn(pieces: AsyncIterable<string>): AsyncGenerator<string[], void> {
  let rest = '';
  for await (const piece of pieces) {
    const lines = [];
    let start = 0;
    for (let end; (end = piece.indexOf('\n', start)) >= 0; start = end + 1) {
      lines.push(rest + piece.slice(start, end + 1));
      rest = '';
    }
    rest += piece.slice(start);
    yield lines;
  }
  if (rest) yield [rest];
}
