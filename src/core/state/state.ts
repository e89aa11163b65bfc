import { invalid } from '../input/errors';
import { isList, orNull, readRecord, toPlainArray } from '../input/shapes';
import { BoundedList } from './bounded-list';
import { pack, unpack } from './packed-list';

/** Everything that changes, as named numbers. One walk over it saves, loads or rolls back. */
export interface State {
  [name: string]: number | Float64Array | BoundedList | State | undefined;
}

/** In a migration step's result: this field, or group of fields, starts as in a new stream. */
export const FRESH = Symbol('fresh');

/** A field whose name ends in one of these words cannot be negative, and loading checks that. */
const NEVER_NEGATIVE = /(count|weights?|variance|energy|squares|spread|information)$/i;

/** `packed` writes each list as the Base64 of its bytes: smaller, and several times as fast. */
export type Encoding = 'plain' | 'packed';

/** The state as JSON, with null for NaN. */
export function saveState(state: State, encoding: Encoding = 'plain'): Record<string, unknown> {
  const saved: Record<string, unknown> = {};
  for (const name in state) {
    const value = state[name];
    if (typeof value === 'number') saved[name] = orNull(value);
    else if (value instanceof Float64Array) saved[name] = saveList(value, encoding);
    else if (value instanceof BoundedList) saved[name] = saveList(value.values, encoding);
    else if (value) saved[name] = saveState(value, encoding);
  }
  return saved;
}

function saveList(values: Float64Array, encoding: Encoding): string | (number | null)[] {
  if (encoding === 'packed') return pack(values);
  const list = toPlainArray(values);
  return list.includes(NaN) ? list.map(orNull) : list;
}

/** For a migration step: a saved list in either encoding, with NaN for what is missing. */
export function readSavedList(saved: unknown, field: string): Float64Array {
  if (typeof saved === 'string') return unpack(saved);
  if (!isList(saved)) throw invalid(field, saved, 'a list of numbers');
  return Float64Array.from(saved, (item, i) => loadNumber(item, NaN, -Infinity, field, i));
}

/** Fills a fresh state from JSON of the same shape. Only what starts out as NaN may be null. */
export function loadState(fresh: State, raw: unknown, field: string): void {
  const saved = readRecord(raw, field);
  for (const name in fresh) {
    const [value, stored, path] = [fresh[name], saved[name], `${field}.${name}`];
    if (value === undefined || stored === FRESH) continue;
    const least = NEVER_NEGATIVE.test(name) ? 0 : -Infinity;
    if (typeof value === 'number') fresh[name] = loadNumber(stored, value, least, path);
    else if (value instanceof Float64Array || value instanceof BoundedList)
      loadList(value, stored, least, path);
    else loadState(value, stored, path);
  }
}

function loadList(
  list: Float64Array | BoundedList,
  stored: unknown,
  least: number,
  path: string,
): void {
  const given = typeof stored === 'string' ? unpack(stored) : stored;
  if (list instanceof BoundedList) {
    if (!isList(given) || given.length > list.limit)
      throw invalid(path, given, `a list of at most ${list.limit} numbers`);
    list.resize(given.length);
    list.values.fill(NaN);
  } else if (!isList(given) || given.length !== list.length) {
    throw invalid(path, given, `a list of ${list.length} numbers`);
  }
  const values = list instanceof BoundedList ? list.values : list;
  for (let i = 0; i < values.length; i++)
    values[i] = loadNumber(given[i], values[i], least, path, i);
}

function loadNumber(
  given: unknown,
  fresh: number,
  least: number,
  path: string,
  index?: number,
): number {
  const isFinite = typeof given === 'number' && Number.isFinite(given);
  if (isFinite && given >= least) return given;
  const isMissing = given === null || (typeof given === 'number' && !isFinite);
  if (isMissing && Number.isNaN(fresh)) return NaN;
  throw invalid(
    index === undefined ? path : `${path}[${index}]`,
    given,
    least === 0 ? 'a number, at least 0' : 'a finite number',
  );
}

/** Overwrites a state with another of the same shape. */
export function copyState(from: State, to: State): void {
  for (const name in from) {
    const value = from[name];
    if (typeof value !== 'object') to[name] = value;
    else if (value instanceof Float64Array) (to[name] as Float64Array).set(value);
    else if (value instanceof BoundedList) (to[name] as BoundedList).replace(value.values);
    else copyState(value, to[name] as State);
  }
}

export function cloneState(state: State): State {
  const clone: State = {};
  for (const name in state) {
    const value = state[name];
    if (typeof value !== 'object') clone[name] = value;
    else if (value instanceof Float64Array) clone[name] = value.slice();
    else if (value instanceof BoundedList)
      (clone[name] = new BoundedList(value.limit)).replace(value.values);
    else clone[name] = cloneState(value);
  }
  return clone;
}

/** About how much memory the state can come to hold, with what the engine adds to each part. */
export function stateBytes(state: State): number {
  let bytes = 100;
  for (const name in state) {
    const value = state[name];
    if (value instanceof Float64Array) bytes += value.byteLength + 250;
    else if (value instanceof BoundedList) bytes += 8 * value.limit + 400;
    else bytes += typeof value === 'object' ? stateBytes(value) : 24;
  }
  return bytes;
}
