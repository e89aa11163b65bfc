import assert from 'node:assert/strict';
import { Random } from '../../../src/core/maths/random';
import { finishNow } from '../../../src/core/maths/work';
import { timeOrder } from '../../../src/core/time/time-order';

describe('timeOrder', () => {
  const random = new Random(1);
  const CASES = {
    'times with many ties': () => Math.floor(50 * random.uniform()),
    'rising times': (i) => i >> 1,
    'falling times': (i) => -(i >> 1),
    'one late time at the end': (i, length) => (i === length - 1 ? -1 : i),
  };
  for (const [name, timeOf] of Object.entries(CASES))
    it(`agrees with the built-in stable sort on ${name}`, () => {
      for (const length of [0, 1, 2, 3, 64, 65, 45_001]) {
        const times = Array.from({ length }, (_, i) => timeOf(i, length));
        const expected = [...times.keys()].sort((a, b) => times[a] - times[b]);
        assert.deepEqual([...finishNow(timeOrder(length, (i) => times[i]))], expected);
      }
    });
});
