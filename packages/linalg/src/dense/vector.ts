import { DimensionError } from "@minorant/core";

/** A sum of squares in this range has neither overflowed nor lost digits to underflow. */
export const SMALLEST_SQUARES = 1e-280;
export const LARGEST_SQUARES = 1e280;
/** Brings the entries of a vector whose sum of squares is outside that range back into it. */
export const RESCALE = 2 ** 600;

function requireSameLength(x: Float64Array, y: Float64Array): void {
  if (x.length === y.length) return;
  throw new DimensionError(`The vectors must have the same length, but they have ${x.length} and ${y.length} entries.`);
}

/** x'y. */
export function dot(x: Float64Array, y: Float64Array): number {
  requireSameLength(x, y);
  return uncheckedDot(x, y);
}

/** x'y over the length of x. The vector y may be longer. */
export function uncheckedDot(x: Float64Array, y: Float64Array): number {
  const n = x.length;
  // Independent sums, so that one addition need not wait for the last.
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i + 3 < n; i += 4) {
    s0 += x[i] * y[i];
    s1 += x[i + 1] * y[i + 1];
    s2 += x[i + 2] * y[i + 2];
    s3 += x[i + 3] * y[i + 3];
  }
  for (; i < n; i++) s0 += x[i] * y[i];
  return s0 + s1 + (s2 + s3);
}

/** The Euclidean norm, without overflow or underflow on the way. */
export function norm(x: Float64Array): number {
  const squares = dot(x, x);
  if (squares > SMALLEST_SQUARES && squares < LARGEST_SQUARES) return Math.sqrt(squares);
  const factor = squares < 1 ? RESCALE : 1 / RESCALE;
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += factor * x[i] * (factor * x[i]);
  return Math.sqrt(sum) / factor;
}

/** `into` += alpha · x. Returns `into`. */
export function addScaled(alpha: number, x: Float64Array, into: Float64Array): Float64Array {
  requireSameLength(x, into);
  for (let i = 0; i < x.length; i++) into[i] += alpha * x[i];
  return into;
}
