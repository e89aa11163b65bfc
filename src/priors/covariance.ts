/** The covariance C of a prior, as the few things that estimators do with it. */
export interface Covariance {
  /** out = C·v */
  times(v: Float64Array, out: Float64Array): void;
  /** out = C⁻¹·v, with the pseudo-inverse where some directions are known exactly. */
  precisionTimes(v: Float64Array, out: Float64Array): void;
  /** λmax(C⁻¹) */
  largestPrecision(): number;
  /** Takes out of `v` the directions that are known exactly. Absent where there are none. */
  readonly dropKnown?: (v: Float64Array) => void;
  /** Entries 0…j of column j of an upper triangular S with C = S·Sᵀ. */
  rootColumn(j: number): Float64Array;
}
