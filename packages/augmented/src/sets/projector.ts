/** The projection Π onto one factor of the set C. It reads and writes only that factor's rows. */
export interface Projector {
  /** Writes Π(v). `valueOnly` promises that no derivative at this `v` will be asked for, which can save work. */
  project(v: Float64Array, into: Float64Array, valueOnly?: boolean): void;
  /** Writes (I − J)d, where J is a generalised Jacobian of Π at the last `v`, which must not have changed since. */
  differentiate(v: Float64Array, d: Float64Array, into: Float64Array): void;
}
