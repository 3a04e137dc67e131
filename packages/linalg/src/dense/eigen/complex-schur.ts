// The Schur form A = Z T Zᴴ, with Z unitary and T upper triangular.
import type { Complex, ComplexMatrix } from "@minorant/matrix";
import { exceptionalShift, isNegligible } from "./deflation.js";

/** Contiguous matrices. Without a basis Z, only the diagonal of T is right at the end. */
export interface SchurForm {
  readonly t: ComplexMatrix;
  readonly basis?: ComplexMatrix;
}

/** Makes a Hessenberg T triangular, by the QR iteration with Wilkinson's shift. */
export function complexSchur(form: SchurForm): void {
  const { t } = form;
  const [real, imaginary] = [t.real.data, t.imaginary.data];
  const size = (i: number, j: number) => Math.abs(real[i + j * t.rows]) + Math.abs(imaginary[i + j * t.rows]);
  for (let bottom = t.rows - 1, sweeps = 0; bottom > 0; ) {
    let top = bottom;
    while (top > 0 && !isNegligible(size(top, top - 1), size(top, top) + size(top - 1, top - 1), sweeps)) top--;
    if (top > 0) t.set(top, top - 1, ZERO);
    if (top === bottom) {
      [bottom, sweeps] = [bottom - 1, 0];
      continue;
    }
    const displacement = exceptionalShift(++sweeps, bottom) * size(bottom, bottom - 1);
    const shift =
      displacement === 0
        ? blockEigenvalues(t, bottom - 1).near
        : plus(t.get(bottom, bottom), { real: displacement, imaginary: displacement / 2 });
    rotate(form, top, minus(t.get(top, top), shift), t.get(top + 1, top), top, bottom);
    for (let k = top + 1; k < bottom; k++) {
      rotate(form, k, t.get(k, k - 1), t.get(k + 1, k - 1), top, bottom);
      t.set(k + 1, k - 1, ZERO);
    }
  }
}

/** Makes a real Schur form triangular. A 2×2 block gives two real eigenvalues, or an exactly conjugate pair. */
export function splitRealBlocks(form: SchurForm): void {
  const { t } = form;
  for (let k = 0; k + 1 < t.rows; k++) {
    if (t.real.get(k + 1, k) === 0) continue;
    const { far, near, step } = blockEigenvalues(t, k);
    rotate(form, k, step, t.get(k + 1, k), k, k + 1);
    t.set(k, k, far);
    t.set(k + 1, k, ZERO);
    t.set(k + 1, k + 1, far.imaginary === 0 ? near : conjugate(far));
    k++;
  }
}

/** The eigenvalues of the block [a b; c d] at (k, k), by their distance from d. (step, c) is the eigenvector of `far`. */
function blockEigenvalues(t: ComplexMatrix, k: number): { far: Complex; near: Complex; step: Complex } {
  const d = t.get(k + 1, k + 1);
  const half = times(minus(t.get(k, k), d), { real: 0.5, imaginary: 0 });
  const coupling = times(t.get(k, k + 1), t.get(k + 1, k));
  const root = squareRoot(plus(times(half, half), coupling));
  const step = times(half, conjugate(root)).real >= 0 ? plus(half, root) : minus(half, root);
  const square = times(step, conjugate(step)).real;
  const near =
    square === 0 ? d : minus(d, times(coupling, { real: step.real / square, imaginary: -step.imaginary / square }));
  return { far: plus(d, step), near, step };
}

/** T becomes GᴴT G for the rotation G in the plane (k, k + 1) whose first column is along (x, y). */
function rotate({ t, basis }: SchurForm, k: number, x: Complex, y: Complex, top: number, bottom: number): void {
  const length = Math.hypot(x.real, x.imaginary, y.real, y.imaginary);
  if (length === 0) return;
  const u = { real: x.real / length, imaginary: x.imaginary / length };
  const v = { real: y.real / length, imaginary: y.imaginary / length };
  const order = t.rows;
  const firstColumn = Math.max(top, k - 1);
  const firstRow = basis ? 0 : top;
  combine(t, conjugate(u), conjugate(v), k + firstColumn * order, 1, order, (basis ? order : bottom + 1) - firstColumn);
  combine(t, u, v, firstRow + k * order, order, 1, Math.min(k + 2, bottom) + 1 - firstRow);
  if (basis) combine(basis, u, v, k * order, order, 1, order);
}

/** (x, y) = (u x + v y, ū y − v̄ x), where x runs from `start` by `stride`, and y lies `apart` after it. */
function combine(
  a: ComplexMatrix,
  u: Complex,
  v: Complex,
  start: number,
  apart: number,
  stride: number,
  count: number,
): void {
  const real = a.real.data;
  const imaginary = a.imaginary.data;
  const { real: ur, imaginary: ui } = u;
  const { real: vr, imaginary: vi } = v;
  for (let i = 0, at = start; i < count; i++, at += stride) {
    const xr = real[at];
    const xi = imaginary[at];
    const yr = real[at + apart];
    const yi = imaginary[at + apart];
    real[at] = ur * xr - ui * xi + (vr * yr - vi * yi);
    imaginary[at] = ur * xi + ui * xr + (vr * yi + vi * yr);
    real[at + apart] = ur * yr + ui * yi - (vr * xr + vi * xi);
    imaginary[at + apart] = ur * yi - ui * yr - (vr * xi - vi * xr);
  }
}

const ZERO: Complex = { real: 0, imaginary: 0 };

function plus(a: Complex, b: Complex): Complex {
  return { real: a.real + b.real, imaginary: a.imaginary + b.imaginary };
}

function minus(a: Complex, b: Complex): Complex {
  return { real: a.real - b.real, imaginary: a.imaginary - b.imaginary };
}

function times(a: Complex, b: Complex): Complex {
  return { real: a.real * b.real - a.imaginary * b.imaginary, imaginary: a.real * b.imaginary + a.imaginary * b.real };
}

function conjugate(a: Complex): Complex {
  return { real: a.real, imaginary: -a.imaginary };
}

function squareRoot({ real, imaginary }: Complex): Complex {
  const larger = Math.sqrt((Math.hypot(real, imaginary) + Math.abs(real)) / 2);
  const smaller = larger === 0 ? 0 : imaginary / (2 * larger);
  return real >= 0 ? { real: larger, imaginary: smaller } : { real: smaller, imaginary: larger };
}
