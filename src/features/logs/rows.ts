import { UNAVAILABLE } from '../../core/input/unavailable';
import { eachIndex, type Work } from '../../core/maths/work';
import { timeOrder } from '../../core/time/time-order';
import { LONGEST_VALUE } from './cells';
import { ensureRoom } from './memory';
import type { Column } from './table';
import { CELL, type ColumnValues } from './values';

export type Value = number | string | null;

/** Cells by their column's name, with `time` in epoch milliseconds. A long log adds `topic` and `payload`. */
export type Row = Record<string, Value>;

/** Gives one key of each row. */
export type Field = (row: number) => Value;

const CELLS_BETWEEN_PAUSES = 2000;
const MOST_SHARED_TEXTS = 200;
const ROWS_MEASURED = 100;
/** V8 makes a hash table of an object with more. */
const MOST_KEYS_INLINE = 1020;

export function fieldOf({ cells }: Column, values?: ColumnValues): Field {
  // Rows with the same word, such as an entity's name, share one string.
  const shared = new Map<string, string>();
  return (row) => {
    const kind = values?.kinds[row] ?? CELL.text;
    if (kind !== CELL.text) return kind === CELL.number ? (values?.numbers[row] ?? null) : null;
    const text = cells.at(row);
    if (text.length > LONGEST_VALUE) return text;
    if (shared.size < MOST_SHARED_TEXTS && !shared.has(text)) shared.set(text, text);
    return (shared.get(text) ?? text) || null;
  };
}

/** Builds the rows, if they fit. `watched` are the columns whose unavailable cells a row lists. */
export function* assembleRows(
  length: number,
  fields: Map<string, Field>,
  watched: (readonly [name: string, values: ColumnValues])[],
): Work<Row[]> {
  const [names, readers] = [[...fields.keys()], [...fields.values()]];
  // Twice, because Node-RED copies a message for a second wire, and the next node needs room too.
  ensureRoom(2 * length * (yield* bytesPerRow(length, readers)));
  // Copied from a template, all rows share one shape, and "__proto__" is a name like any other.
  const template: Row = Object.fromEntries(names.map((name) => [name, null]));
  const rows = new Array<Row>(length);
  const chunk = Math.ceil(CELLS_BETWEEN_PAUSES / names.length);
  const visit = (i: number): void => {
    const row = (rows[i] = { ...template });
    for (let j = 0; j < names.length; j++) row[names[j]] = readers[j](i);
    let unavailable: string[] | undefined;
    for (const [name, { kinds }] of watched)
      if (kinds[i] === CELL.unavailable) (unavailable ??= []).push(name);
    if (unavailable) Object.assign(row, { [UNAVAILABLE]: [...unavailable] });
    if (i % chunk === 0) ensureRoom();
  };
  yield* eachIndex(length, visit, chunk);
  return rows;
}

/** As V8 lays out an object: 8 bytes a key, and 16 more for a fraction or a text. */
function* bytesPerRow(length: number, readers: Field[]): Work<number> {
  const count = Math.min(length, ROWS_MEASURED);
  const keyBytes = readers.length > MOST_KEYS_INLINE ? 48 : 8;
  let bytes = 0;
  for (let i = 0; i < count; i++) {
    for (const read of readers) {
      const value = read(Math.floor((i * length) / count));
      bytes += keyBytes + (value === null || value === (Number(value) | 0) ? 0 : 16);
    }
    yield;
  }
  return 48 + bytes / count;
}

/** The rows in the order of their times, and otherwise as they came. */
export function* sortByTime(rows: Row[]): Work<Row[]> {
  const { length } = rows;
  const order = yield* timeOrder(length, (i) => Number(rows[i].time ?? 0));
  const sorted = new Array<Row>(length);
  yield* eachIndex(length, (i) => (sorted[i] = rows[order[i]]));
  return sorted;
}
