import type { Work } from '../maths/work';
import { isRecord, orNull, type Fields } from './shapes';

/** The characters that are written, parsed or hashed at once: about a millisecond of work. */
const PART_CHARACTERS = 128 * 1024;
const NUMBER_CHARACTERS = 20;
/** A longer list is taken to hold items like its first. */
const MOST_MIXED_ITEMS = 8;
/** In characters. A shorter list is not worth parsing on its own. */
const SHORTEST_OWN_LIST = 500;

/** About how many characters a value has as JSON. */
function lengthOf(value: unknown): number {
  if (typeof value === 'string') return value.length + 2;
  if (typeof value !== 'object' || value === null) return NUMBER_CHARACTERS;
  if (Array.isArray(value) && value.length > MOST_MIXED_ITEMS)
    return value.length * lengthOf(value[0]);
  let length = 2;
  for (const name in value) length += lengthOf((value as Fields)[name]);
  return length;
}

/** Whether its JSON is too long to make in one go, as that of a large matrix is. */
export function isLongJson(value: unknown): boolean {
  return lengthOf(value) > PART_CHARACTERS;
}

/** Cuts a text, but never through a character. */
export function* textInParts(text: string): Generator<string, void> {
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PART_CHARACTERS;
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield text.slice(start, end);
  }
}

/** The text that `JSON.stringify` gives for plain data, in parts. */
export function* jsonInParts(value: unknown): Generator<string, void> {
  if (!isLongJson(value)) {
    yield JSON.stringify(value);
  } else if (typeof value === 'string') {
    yield '"';
    for (const part of textInParts(value)) yield JSON.stringify(part).slice(1, -1);
    yield '"';
  } else if (Array.isArray(value)) {
    const isMixed = value.length <= MOST_MIXED_ITEMS;
    const step = isMixed ? 1 : Math.ceil(PART_CHARACTERS / lengthOf(value[0]));
    for (let i = 0; i < value.length; i += step) {
      yield i === 0 ? '[' : ',';
      if (step === 1) yield* jsonInParts(value[i] ?? null);
      else yield JSON.stringify(value.slice(i, i + step)).slice(1, -1);
    }
    yield ']';
  } else {
    yield '{';
    for (const [i, [name, item]] of definedEntries(value as Fields).entries()) {
      yield `${i === 0 ? '' : ','}${JSON.stringify(name)}:`;
      yield* jsonInParts(item);
    }
    yield '}';
  }
}

/** What plain data is after a trip through JSON, without the cost of the text. */
export function jsonCopyOf(value: unknown): unknown {
  if (typeof value === 'number') return orNull(value + 0);
  if (Array.isArray(value)) return value.map(jsonCopyOf);
  if (!isRecord(value)) return value ?? null;
  return Object.fromEntries(definedEntries(value).map(([name, item]) => [name, jsonCopyOf(item)]));
}

function definedEntries(fields: Fields): [string, unknown][] {
  return Object.entries(fields).filter(([, item]) => item !== undefined);
}

/** As `JSON.parse`. Lists of numbers, which are what makes our texts long, are parsed one by one. */
export function* parseLongJson(json: string): Work<unknown> {
  if (json.length <= PART_CHARACTERS) return JSON.parse(json) as unknown;
  const mark = crypto.randomUUID();
  const lists: unknown[][] = [];
  let [rest, done] = ['', 0];
  yield;
  for (const [start, end] of numberListsIn(json)) {
    rest += `${json.slice(done, start)}"${mark}",${lists.length}`;
    lists.push(yield* parseNumbers(json.slice(start, end)));
    done = end;
  }
  yield;
  if (lists.length === 0) return JSON.parse(json) as unknown;
  return JSON.parse(rest + json.slice(done), (_, value: unknown) =>
    Array.isArray(value) && value[0] === mark ? lists[value[1] as number] : value,
  ) as unknown;
}

/** The same, but undefined where the text is no JSON. */
export function* tryParseLongJson(json: string): Work<unknown> {
  try {
    return yield* parseLongJson(json);
  } catch {
    return undefined;
  }
}

/** Where each long list that holds only numbers and nulls starts and ends, within its brackets. */
function* numberListsIn(json: string): Generator<[start: number, end: number], void> {
  const tokens = /\\.|"|\[[-+\d.eEnul,]*/g;
  let isInText = false;
  for (let found; (found = tokens.exec(json));) {
    const [[token], start, end] = [found, found.index + 1, tokens.lastIndex];
    if (token === '"') isInText = !isInText;
    else if (!isInText && json[end] === ']' && end - start >= SHORTEST_OWN_LIST) yield [start, end];
  }
}

function* parseNumbers(items: string): Work<unknown[]> {
  const parts: unknown[][] = [];
  for (let start = 0, end; start <= items.length; start = end + 1) {
    yield;
    end = items.indexOf(',', start + PART_CHARACTERS);
    if (end < 0) end = items.length;
    if (end === start) throw new SyntaxError('a list ends in a comma');
    parts.push(JSON.parse(`[${items.slice(start, end)}]`) as unknown[]);
  }
  return parts[0].concat(...parts.slice(1));
}
