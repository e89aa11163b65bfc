import assert from 'node:assert/strict';

/** Compares numbers, or lists of them, to within `tolerance` times the larger of 1 and the expected. */
export function assertClose(actual, expected, tolerance = 1e-9, label = 'value') {
  if (typeof expected === 'object' && expected !== null) {
    assert.equal(actual?.length, expected.length, `length of ${label}`);
    Array.from(expected).forEach((item, i) =>
      assertClose(actual[i], item, tolerance, `${label}[${i}]`),
    );
  } else if (typeof expected === 'number' && typeof actual === 'number') {
    const isClose = Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected));
    assert.ok(isClose, `${label} is ${actual}, expected ${expected} ± ${tolerance}`);
  } else {
    assert.equal(actual, expected, `${label} is ${actual}, expected ${expected}`);
  }
}
