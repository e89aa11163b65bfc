import assert from 'node:assert/strict';
import { GrowingList, PART_LENGTH, toNullableArray } from '../../../src/core/input/long-lists';
import { finishNow } from '../../../src/core/maths/work';

const LENGTHS = [0, 1, PART_LENGTH - 1, PART_LENGTH, PART_LENGTH + 1, 3 * PART_LENGTH + 5];

describe('toNullableArray', () => {
  for (const last of [0.25, NaN, Infinity, -Infinity])
    it(`gives what JSON would for a list that ends in ${last}`, () => {
      for (const length of LENGTHS) {
        const list = Array.from({ length }, (_, i) => (i === length - 1 ? last : i / 3));
        const made = finishNow(toNullableArray(Float64Array.from(list)));
        assert.deepEqual(made, JSON.parse(JSON.stringify(list)));
      }
    });
});

describe('GrowingList', () => {
  it('gives its items in order, and none from before it was cleared', () => {
    const list = new GrowingList();
    for (const length of LENGTHS.toReversed()) {
      const items = Array.from({ length }, (_, place) => ({ length, place }));
      list.clear();
      for (const item of items) list.push(item);
      assert.equal(list.length, length);
      assert.deepEqual(finishNow(list.toArray()), items);
    }
  });
});
