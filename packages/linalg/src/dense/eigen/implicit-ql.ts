// The QL iteration with implicit Wilkinson shifts, for a tridiagonal matrix whose norm is near 1.

import { NumericalError } from "@minorant/core";
import { SMALLEST_SQUARES } from "../vector.js";
import type { Block, Workspace } from "../workspace.js";
import type { Tridiagonal } from "./tridiagonalize.js";

const ROUNDOFF = Number.EPSILON / 2;
/** An entry this small is dropped even between zeros, which keeps the iteration clear of underflow. */
const NEGLIGIBLE = ROUNDOFF * ROUNDOFF;
/** The iteration converges cubically, and takes under two sweeps for an average eigenvalue. */
const SWEEPS_PER_VALUE = 60;

/**
 * Turns the diagonal from `first` up to `end` into that block's eigenvalues, in no order.
 * The columns of `vectors` that have those numbers are rotated along.
 */
export function implicitQl(space: Workspace, t: Tridiagonal, first: number, end: number, vectors: Block): void {
  const { diagonal: d, offDiagonal: e } = t;
  for (let top = first, sweeps = 0; top < end - 1; ) {
    let bottom = top;
    while (bottom < end - 1 && Math.abs(e[bottom]) > negligible(d, bottom)) bottom++;
    if (bottom === top) top++;
    else sweep(space, t, top, bottom, vectors);
    if (++sweeps > SWEEPS_PER_VALUE * (end - first)) throw notConverged(top);
  }
}

/** The same for the eigenvalues alone, on the squares of the off-diagonal and with no square root in the inner loop. */
export function rationalQl({ diagonal: d, offDiagonal: squares }: Tridiagonal): void {
  for (let i = 0; i < d.length; i++) squares[i] *= squares[i];
  for (let top = 0, sweeps = 0; top < d.length - 1; ) {
    let bottom = top;
    while (bottom < d.length - 1 && squares[bottom] > negligible(d, bottom) * negligible(d, bottom)) bottom++;
    if (bottom === top) top++;
    else rationalSweep(d, squares, top, bottom);
    if (++sweeps > SWEEPS_PER_VALUE * d.length) throw notConverged(top);
  }
}

/** The size below which the entry between i and i + 1 splits the matrix. */
function negligible(d: Float64Array, i: number): number {
  return ROUNDOFF * (Math.abs(d[i]) + Math.abs(d[i + 1])) + NEGLIGIBLE;
}

function notConverged(index: number): NumericalError {
  return new NumericalError(`The QL iteration did not converge to eigenvalue ${index}.`);
}

/** The eigenvalue of the 2×2 block at `top` that is nearer to its first entry. */
function wilkinsonShift(d: Float64Array, top: number, coupling: number): number {
  const ratio = (d[top + 1] - d[top]) / (2 * coupling);
  const root = Math.sqrt(ratio * ratio + 1);
  return d[top] - coupling / (ratio < 0 ? ratio - root : ratio + root);
}

/** The sweep of Pal, Walker and Kahan, in which c and s are the squares of a rotation's cosine and sine. */
function rationalSweep(d: Float64Array, squares: Float64Array, top: number, bottom: number): void {
  const shift = wilkinsonShift(d, top, Math.sqrt(squares[top]));
  let gamma = d[bottom] - shift;
  let p = gamma * gamma;
  let c = 1;
  let s = 0;
  for (let i = bottom - 1; i >= top; i--) {
    const square = squares[i];
    const r = p + square;
    const previousC = c;
    const previousGamma = gamma;
    squares[i + 1] = s * r;
    c = p / r;
    s = square / r;
    gamma = c * (d[i] - shift) - s * previousGamma;
    d[i + 1] = previousGamma + (d[i] - gamma);
    // r/p is 1/c, but need not wait for that division.
    p = p > SMALLEST_SQUARES ? gamma * gamma * (r / p) : previousC * square;
  }
  squares[top] = s * p;
  d[top] = shift + gamma;
}

/** Chases a bulge from row `bottom` up to row `top`. */
function sweep({ kernels }: Workspace, t: Tridiagonal, top: number, bottom: number, vectors: Block): void {
  const { diagonal: d, offDiagonal: e } = t;
  let g = d[bottom] - wilkinsonShift(d, top, e[top]);
  let sine = 1;
  let cosine = 1;
  let carried = 0;
  let i = bottom - 1;
  for (; i >= top; i--) {
    const f = sine * e[i];
    const b = cosine * e[i];
    const squares = f * f + g * g;
    const length = squares > SMALLEST_SQUARES ? Math.sqrt(squares) : Math.hypot(f, g);
    e[i + 1] = length;
    if (length === 0) break;
    sine = f / length;
    cosine = g / length;
    const shifted = d[i + 1] - carried;
    const r = (d[i] - shifted) * sine + 2 * cosine * b;
    carried = sine * r;
    d[i + 1] = shifted + carried;
    g = cosine * r - b;
    kernels.rotate(vectors.rows, cosine, sine, vectors.at(0, i + 1), vectors.at(0, i));
  }
  d[i + 1] -= carried;
  if (i < top) e[top] = g;
  e[bottom] = 0;
}
