import assert from 'node:assert/strict';
import { pack, unpack } from '../../../src/core/state/packed-list';

describe('a packed list', () => {
  it('is the Base64 of little-endian doubles, whether short or long', () => {
    for (const length of [5000, 513, 512, 511, 3, 2, 1, 0]) {
      const whole = Float64Array.from({ length: length + 1 }, (_, i) => (i - length) / 7);
      const values = whole.subarray(1);
      const bytes = Buffer.alloc(8 * length);
      values.forEach((value, i) => bytes.writeDoubleLE(value, 8 * i));
      assert.equal(pack(values), bytes.toString('base64'));
      assert.deepEqual(unpack(bytes.toString('base64')), values);
    }
  });

  it('is not changed by the next one', () => {
    const [first] = [Float64Array.of(1, NaN), Float64Array.of(3, 4)].map(pack).map(unpack);
    assert.deepEqual([...first], [1, NaN]);
  });

  it('is shorter where its text is damaged, and takes nothing from an earlier one', () => {
    const text = pack(Float64Array.of(1, 2, 3));
    assert.deepEqual([...unpack(text.slice(0, 24) + '!'.repeat(8))], [1, 2]);
  });
});
