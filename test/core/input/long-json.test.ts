import assert from 'node:assert/strict';
import {
  jsonCopyOf,
  jsonInParts,
  parseLongJson,
  textInParts,
} from '../../../src/core/input/long-json';
import { finishNow } from '../../../src/core/maths/work';

const numbers = (length) =>
  Array.from({ length }, (_, i) => (i % 97 === 96 ? null : (i - 50) * 1.1 ** ((i % 900) - 450)));
const matrix = Array.from({ length: 150 }, () => numbers(150));
const VALUES = {
  'a matrix among other fields': ['streams', 'a', { mean: 0, none: undefined, matrix, not: NaN }],
  'a long flat list': { list: numbers(40_000), empty: [], nothing: {} },
  'a long text with characters of two units': `a${'😀'.repeat(150_000)}`,
  'texts that look like lists': {
    [JSON.stringify(numbers(100))]: `\\"${JSON.stringify(numbers(100))}"\\`,
    matrix,
    after: `[1,2\\`,
    last: numbers(100),
  },
  'a key named __proto__': Object.fromEntries([['__proto__', matrix]]),
  'a long list of mixed items': [matrix, undefined, 'a', 1, null, true, {}, [], matrix],
  'many small records': Array.from({ length: 9000 }, (_, i) => ({ i, list: [i, 0.5] })),
};

describe('long JSON', () => {
  for (const [name, value] of Object.entries(VALUES))
    it(`is written, copied and read as the built-in functions do, for ${name}`, () => {
      const [json, parts] = [JSON.stringify(value), [...jsonInParts(value)]];
      assert.equal(parts.join(''), json);
      assert.ok(parts.length > 1 && parts.every((part) => part.length < 300_000));
      assert.deepEqual(jsonCopyOf(value), JSON.parse(json));
      for (const text of [json, JSON.stringify(value, null, 1)])
        assert.deepEqual(finishNow(parseLongJson(text)), JSON.parse(json));
    });

  it('is read with a pause at each row of a matrix', () => {
    assert.ok([...parseLongJson(JSON.stringify(matrix))].length >= matrix.length);
  });

  it('is refused where it is damaged', () => {
    const row = `${'1,'.repeat(70_000)}1`;
    const atACut = '1,'.repeat(65_537);
    const texts = [`[${row},]`, `[${atACut}]`, `[${atACut},1]`, `[,${row}]`, `[${row}`];
    for (const text of [...texts, `[${row},nul]`, `{[${row}]:1}`, `["a,[${row}]`])
      assert.throws(() => finishNow(parseLongJson(text)), SyntaxError, text.slice(-9));
  });

  it('is never cut through a character', () => {
    const text = `a${'😀'.repeat(150_000)}`;
    const bytes = Buffer.concat([...textInParts(text)].map((part) => Buffer.from(part)));
    assert.ok(bytes.equals(Buffer.from(text)));
  });
});
