/** The three O(p²) loops of the exact method, over triangles that are packed without gaps. */
export interface TriangleLoops {
  /** f = Uᵀh, for an upper triangular U that is stored column by column. */
  project(U: Float64Array, h: Float64Array, f: Float64Array): void;
  /** Adds a row of weight w to U and D. Writes the gain k, and gives δ = 1/(1/w + Σ f²/D). */
  absorb(U: Float64Array, D: Float64Array, f: Float64Array, k: Float64Array, w: number): number;
  /**
   * Adds a row x of weight w to R and d, and gives the weight that is left for its residual. x is
   * left with what each column added to the earlier ones: zero where that is within `negligible`.
   */
  eliminate(
    R: Float64Array,
    d: Float64Array,
    x: Float64Array,
    negligible: Float64Array,
    w: number,
  ): number;
}

/** Less information than this is none: its inverse would overflow. */
export const LEAST_INFORMATION = 1e-200;

export const plainTriangles: TriangleLoops = {
  project(U, h, f) {
    for (let j = 0, at = 0; j < f.length; j++) {
      let sum = 0;
      for (let i = 0; i <= j; i++) sum += U[at++] * h[i];
      f[j] = sum;
    }
  },

  // Bierman's update, with information D in place of variance 1/D, so that D = 0 is a flat prior:
  //   D⁺ = D + δf²      u ← u − f·k      k ← (D/D⁺)·k + (δf/D⁺)·u      δ ← δ·D/D⁺
  absorb(U, D, f, k, w) {
    let delta = w;
    k.fill(0);
    for (let j = 0, at = 0; j < f.length; j++) {
      const fj = f[j];
      const grown = D[j] + delta * fj * fj;
      const isInformed = grown >= LEAST_INFORMATION;
      const keep = isInformed ? D[j] / grown : 1;
      const take = isInformed ? (delta * fj) / grown : 0;
      for (let i = 0; i <= j; i++, at++) {
        const u = U[at];
        U[at] = u - fj * k[i];
        k[i] = keep * k[i] + take * u;
      }
      D[j] = isInformed ? grown : 0;
      delta *= keep;
    }
    return delta;
  },

  // Gentleman's Givens rotations without square roots. Row i of R holds the entries after its 1.
  //   d⁺ = d + δxᵢ²      x ← x − xᵢ·r      r ← (d/d⁺)·r + (δxᵢ/d⁺)·x      δ ← δ·d/d⁺
  eliminate(R, d, x, negligible, w) {
    const size = d.length;
    let delta = w;
    for (let i = 0, start = 0; i < size; start += size - i, i++) {
      const grown = d[i] + delta * x[i] * x[i];
      if (Math.abs(x[i]) <= negligible[i] || (delta > 0 && grown < LEAST_INFORMATION)) x[i] = 0;
      const xi = x[i];
      if (xi === 0) continue;
      if (delta === 0) {
        for (let j = i + 1, at = start; j <= size; j++) x[j] -= xi * R[at++];
        continue;
      }
      const keep = d[i] / grown;
      const take = (delta * xi) / grown;
      for (let j = i + 1, at = start; j <= size; j++, at++) {
        const xj = x[j];
        x[j] = xj - xi * R[at];
        R[at] = keep * R[at] + take * xj;
      }
      d[i] = grown;
      delta = delta * keep < LEAST_INFORMATION ? 0 : delta * keep;
    }
    return delta;
  },
};
