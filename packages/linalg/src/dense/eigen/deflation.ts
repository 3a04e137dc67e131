// When the QR iterations, on a Hessenberg matrix of norm near 1, split it, change their shift and give up.
import { NumericalError } from "@minorant/core";

/** Every so many sweeps without a split, an unrelated shift breaks a cycle. */
const EXCEPTIONAL_PERIOD = 10;
/** After this many, an entry may be negligible against the whole matrix, not only against its neighbours. */
const PATIENCE = 30;
/** A split takes about three sweeps, and a few dozen at a defective eigenvalue. */
const MAX_SWEEPS = 1000;

/** Whether a subdiagonal entry can be dropped, given the sizes of the two diagonal entries beside it. */
export function isNegligible(size: number, neighbors: number, sweeps: number): boolean {
  return size <= Number.EPSILON * Math.max(neighbors, sweeps > PATIENCE ? 1 : Number.EPSILON);
}

/** 0 for the usual shift, or else the multiple of the last subdiagonal entry by which to displace it. */
export function exceptionalShift(sweeps: number, eigenvalue: number): number {
  if (sweeps > MAX_SWEEPS) throw new NumericalError(`The QR iteration did not converge to eigenvalue ${eigenvalue}.`);
  return sweeps % EXCEPTIONAL_PERIOD === 0 ? 0.75 * Math.cos(sweeps / EXCEPTIONAL_PERIOD - 1) : 0;
}
