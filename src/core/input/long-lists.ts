import { eachIndex, type Work } from '../maths/work';
import { orNull } from './shapes';

export const COPIED_AT_ONCE = 200_000;
/** So many items are allocated, copied or boxed in well under a millisecond. */
export const PART_LENGTH = 8192;
/** The garbage that goes with each part of boxed numbers, in parts: three times their bytes. */
const SPACERS = new Array<unknown>(6);

/** With null for what is not finite. */
export function* toNullableArray(values: Float64Array): Work<(number | null)[]> {
  const { length } = values;
  if (![NaN, Infinity, -Infinity].some((value) => values.includes(value))) {
    // A store of its own: one that has met a list with a null boxes the numbers of any other.
    const numbers = yield* emptyList(length, 0.5);
    yield* eachIndex(length, (i) => (numbers[i] = values[i]), PART_LENGTH);
    return numbers;
  }
  const list = yield* emptyList<number | null>(length, null);
  const copy = (i: number): void => {
    list[i] = orNull(values[i]);
    if ((i + 1) % PART_LENGTH === 0) thinOutSurvivors();
  };
  yield* eachIndex(length, copy, PART_LENGTH);
  return list;
}

/**
 * In a list with a null, each number is an object. V8 collects its young generation when that is
 * full, and pauses for as long as it takes to move what is alive: a million numbers, if nothing else
 * was made. Garbage between them gives more pauses and shorter ones, in the same time overall.
 */
function thinOutSurvivors(): void {
  for (let i = 0; i < SPACERS.length; i++) SPACERS[i] = new Array<unknown>(PART_LENGTH);
  SPACERS.fill(undefined);
}

/**
 * A list to be filled with items like `example`. `new Array(length)` would be made for whole numbers,
 * and be copied whole, with no pause, at its first fraction and again at its first null.
 */
export function* emptyList<Item>(length: number, example: Item): Work<Item[]> {
  if (length > COPIED_AT_ONCE) yield;
  // Not a literal: the engine would remember a null in one, and box the numbers of all later lists.
  const list = Array.of(example);
  list.length = length;
  if (length > COPIED_AT_ONCE) yield;
  return list;
}

/**
 * What to read items `start` to `end` from, and the place of the first there. A loop that has met a
 * list with a null boxes all the numbers of the next one at once, so it gets only a part of a long one.
 */
export function partToRead(
  list: ArrayLike<unknown>,
  start: number,
  end: number,
): [items: ArrayLike<unknown>, first: number] {
  return Array.isArray(list) && list.length > COPIED_AT_ONCE
    ? [list.slice(start, end), 0]
    : [list, start];
}

/** Gathers objects in short parts. One array would be copied whole, with no pause, each time it grew. */
export class GrowingList<Item extends object> {
  length = 0;
  private parts: Item[][] = [];

  push(item: Item): void {
    (this.parts[Math.floor(this.length++ / PART_LENGTH)] ??= []).push(item);
  }

  clear(): void {
    [this.length, this.parts] = [0, []];
  }

  *toArray(): Work<Item[]> {
    const { length, parts } = this;
    if (parts.length < 2) return parts[0] ?? [];
    const list = yield* emptyList(length, parts[0][0]);
    const copy = (i: number): Item =>
      (list[i] = parts[Math.floor(i / PART_LENGTH)][i % PART_LENGTH]);
    yield* eachIndex(length, copy, PART_LENGTH);
    return list;
  }
}
