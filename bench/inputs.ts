import { Random } from '../src/core/maths/random';

export function listOf<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** A block from a lag that sums these white inputs, with the output as `y`. */
export function lagBlock(length: number, keys = ['x'], seed = 1): Record<string, number[]> {
  const random = new Random(seed);
  const columns = keys.map(() => listOf(length, () => random.gaussian()));
  let level = 0;
  const y = listOf(length, (k) => {
    level = 0.7 * level + columns.reduce((sum, column) => sum + column[k], 0);
    return level + 0.1 * random.gaussian();
  });
  return { ...Object.fromEntries(keys.map((key, i) => [key, columns[i]])), y };
}

/** A prior with a dense matrix of full rank. */
export function fullPrior(size: number): { kind: 'full'; covariance: number[][] } {
  const covariance = listOf(size, (i) => listOf(size, (j) => 0.99 ** Math.abs(i - j)));
  return { kind: 'full', covariance };
}

/** The same as a config node. */
export function fullPriorNode(id: string, size: number): object {
  const rows = fullPrior(size).covariance.map((row) =>
    row.map((value) => value.toPrecision(6)).join(' '),
  );
  return { id, type: 'ka-prior', kind: 'full', covariance: rows.join('\n') };
}
