import assert from 'node:assert/strict';
import {
  COPIED_AT_ONCE,
  GrowingList,
  PART_LENGTH,
  toNullableArray,
} from '../../../src/core/input/long-lists';
import { finishNow } from '../../../src/core/maths/work';
import { kaLms } from '../../../src';
import { seriesOf } from '../../../src/estimation/model/result';
import { collect } from '../../support/run';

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

describe('a list that is read in parts', () => {
  const length = COPIED_AT_ONCE + 5;
  const x = Array.from({ length }, (_, i) => Math.sin(i));
  const y = x.map((value, i) => (i % 1000 === 999 ? null : 2 * value));

  it('gives a block the result that typed arrays give, and names a bad place', async () => {
    const block = {
      x,
      y,
      time: x.map((_, i) => 1.7e12 + 1000 * i),
      noiseVariance: x.map((v) => 2 + v),
    };
    const typed = Object.entries(block).map(([key, list]) => [
      key,
      Float64Array.from(list, (item) => item ?? NaN),
    ]);
    const run = (one) => collect(kaLms({ signals: [{ taps: 1 }] }), [one]);
    assert.deepEqual(await run(block), await run(Object.fromEntries(typed)));
    await assert.rejects(run({ x: x.with(150_000, 'broken'), y }), /x\[150000\]/);
  });

  it('gives the span of a result that is asked for, and names a bad place', () => {
    const span = { start: 1998, end: 2001 };
    assert.deepEqual([...seriesOf({ y }, 'y', length, span)], [y[1998], NaN, y[2000]]);
    assert.throws(() => seriesOf({ y: y.with(2000, 'broken') }, 'y', length, span), /y\[2000\]/);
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
