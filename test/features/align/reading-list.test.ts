import assert from 'node:assert/strict';
import { PART_LENGTH } from '../../../src/core/input/long-lists';
import { Random } from '../../../src/core/maths/random';
import { finishNow } from '../../../src/core/maths/work';
import { CLOCKS } from '../../../src/features/align/reading';
import { ReadingList } from '../../../src/features/align/reading-list';

describe('ReadingList', () => {
  it('gives back every field of its readings, as they came and then by time', () => {
    const random = new Random(1);
    const readings = Array.from({ length: 2 * PART_LENGTH + 7 }, (_, i) => ({
      device: `room ${i % 11}`,
      time: 1.7e12 + Math.floor(5000 * random.uniform()) / 2,
      value: i % 13 === 0 ? NaN : random.gaussian(),
      channel: i % 5,
      clock: CLOCKS[i % 3],
      isState: i % 2 === 0,
    }));
    const list = new ReadingList();
    const all = () => Array.from({ length: list.length }, (_, i) => list.at(i));
    for (const reading of readings) list.push(reading);
    assert.deepEqual(all(), readings);
    finishNow(list.sortByTime());
    assert.deepEqual(
      all(),
      readings.toSorted((a, b) => a.time - b.time),
    );
  });
});
