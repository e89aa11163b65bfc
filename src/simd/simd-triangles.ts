import type { Regression } from '../estimators/regression';
import { plainTriangles, type TriangleLoops } from '../estimators/triangles';
import { workspace, type Workspace } from './workspace';

/** Below this the calls cost more than they save. */
const FEWEST_COEFFICIENTS = 12;

/** Does `work` with the regression's triangles moved into WebAssembly, where that pays. It must not pause. */
export function withSimdTriangles(regression: Regression, work: () => void): void {
  const { data, posterior } = regression;
  const own = { ...data.state, ...posterior.state };
  const space = own.mean.length >= FEWEST_COEFFICIENTS && workspace()?.clear();
  if (!space) return work();

  data.loops = posterior.loops = loopsIn(space, own.mean.length);
  Object.assign(data.state, { rows: space.copyOf(own.rows), weights: space.copyOf(own.weights) });
  Object.assign(posterior.state, {
    columns: space.copyOf(own.columns),
    information: space.copyOf(own.information),
  });
  try {
    work();
  } finally {
    for (const name of ['rows', 'weights'] as const) {
      own[name].set(data.state[name]);
      data.state[name] = own[name];
    }
    for (const name of ['columns', 'information'] as const) {
      own[name].set(posterior.state[name]);
      posterior.state[name] = own[name];
    }
    data.loops = posterior.loops = plainTriangles;
  }
}

/** The triangles are in the workspace already. The short vectors are copied in and out. */
function loopsIn(space: Workspace, size: number): TriangleLoops {
  const { project, absorb, eliminate } = space.kernels;
  const [first, second] = [space.take(size), space.take(size)];
  const [row, limits] = [space.take(size + 1), space.take(size + 1)];
  return {
    project(U, h, f) {
      first.set(h);
      project(U.byteOffset, first.byteOffset, second.byteOffset, size);
      f.set(second);
    },
    absorb(U, D, f, k, w) {
      first.set(f);
      const delta = absorb(
        U.byteOffset,
        D.byteOffset,
        first.byteOffset,
        second.byteOffset,
        size,
        w,
      );
      k.set(second);
      return delta;
    },
    eliminate(R, d, x, negligible, w) {
      row.set(x);
      limits.set(negligible);
      const delta = eliminate(
        R.byteOffset,
        d.byteOffset,
        row.byteOffset,
        limits.byteOffset,
        size,
        w,
      );
      x.set(row);
      return delta;
    },
  };
}
