// The QL iteration with implicit Wilkinson shifts, for a tridiagonal matrix whose norm is near 1.
import { NumericalError } from "@minorant/matrix";
import type { Block, Workspace } from "../workspace.js";
import type { Tridiagonal } from "./tridiagonalize.js";

const ROUNDOFF = Number.EPSILON / 2;
/** An entry this small is dropped even between zeros, which keeps the iteration clear of underflow. */
const NEGLIGIBLE = ROUNDOFF * ROUNDOFF;
/** The iteration converges cubically, and takes under two sweeps for an average eigenvalue. */
const SWEEPS_PER_VALUE = 60;
/** Below this length, the squares in √(f² + g²) lose digits to underflow. */
const SHORTEST_PLAIN_LENGTH = 1e-140;

/**
 * Turns the diagonal from `first` up to `end` into that block's eigenvalues, in no order.
 * The columns of `vectors` that have those numbers are rotated along.
 */
export function implicitQl(space: Workspace, t: Tridiagonal, first: number, end: number, vectors?: Block): void {
  const { diagonal: d, offDiagonal: e } = t;
  let sweepsLeft = SWEEPS_PER_VALUE * (end - first);
  for (let top = first; top < end - 1; ) {
    let bottom = top;
    while (
      bottom < end - 1 &&
      Math.abs(e[bottom]) > ROUNDOFF * (Math.abs(d[bottom]) + Math.abs(d[bottom + 1])) + NEGLIGIBLE
    )
      bottom++;
    if (bottom === top) top++;
    else if (sweepsLeft-- > 0) sweep(space, t, top, bottom, vectors);
    else throw new NumericalError(`The QL iteration did not converge to eigenvalue ${top}.`);
  }
}

/** Chases a bulge from row `bottom` up to row `top`. */
function sweep({ kernels }: Workspace, t: Tridiagonal, top: number, bottom: number, vectors?: Block): void {
  const { diagonal: d, offDiagonal: e } = t;
  const ratio = (d[top + 1] - d[top]) / (2 * e[top]);
  const root = Math.sqrt(ratio * ratio + 1);
  let g = d[bottom] - d[top] + e[top] / (ratio < 0 ? ratio - root : ratio + root);
  let sine = 1;
  let cosine = 1;
  let carried = 0;
  let i = bottom - 1;
  for (; i >= top; i--) {
    const f = sine * e[i];
    const b = cosine * e[i];
    let length = Math.sqrt(f * f + g * g);
    if (length < SHORTEST_PLAIN_LENGTH) length = Math.hypot(f, g);
    e[i + 1] = length;
    if (length === 0) break;
    sine = f / length;
    cosine = g / length;
    const shifted = d[i + 1] - carried;
    const r = (d[i] - shifted) * sine + 2 * cosine * b;
    carried = sine * r;
    d[i + 1] = shifted + carried;
    g = cosine * r - b;
    if (vectors) kernels.rotate(vectors.rows, cosine, sine, vectors.at(0, i + 1), vectors.at(0, i));
  }
  d[i + 1] -= carried;
  if (i < top) e[top] = g;
  e[bottom] = 0;
}
