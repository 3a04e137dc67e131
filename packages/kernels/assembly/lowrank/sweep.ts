// Block coordinate ascent on Σ wᵢⱼ vᵢ'vⱼ over unit rows.
import { addProduct, horizontalSum, loadPair, sparseRow } from "./rows";

/** A shorter direction cannot be normalised in single precision. Weights are scaled to about 1. */
const LEAST_SQUARE = 1e-30;

export function sweepRows<T>(
  matrix: usize,
  weights: usize,
  first: usize,
  last: usize,
  stride: usize,
  v: usize,
  g: usize,
  omega: T,
): f64 {
  const zero = f32x4.splat(0);
  const damping = <T>1 / omega - <T>1;
  let moved = zero;
  for (let i = first, row = v + first * stride; i < last; i++, row += stride) {
    inline.always(sparseRow<T>(matrix, i, weights, v, stride, g));
    let s0 = zero;
    let s1 = zero;
    for (let at: usize = 0; at < stride; at += 32) {
      s0 = addProduct<T>(s0, v128.load(g + at), v128.load(row + at));
      s1 = addProduct<T>(s1, v128.load(g + at, 16), v128.load(row + at, 16));
    }
    const along = horizontalSum<T>(v128.add<T>(s0, s1));
    const back = v128.splat<T>(along > 0 ? damping * along : 0);
    s0 = zero;
    s1 = zero;
    for (let at: usize = 0; at < stride; at += 32) {
      const x0 = addProduct<T>(v128.load(g + at), back, v128.load(row + at));
      const x1 = addProduct<T>(v128.load(g + at, 16), back, v128.load(row + at, 16));
      s0 = addProduct<T>(s0, x0, x0);
      s1 = addProduct<T>(s1, x1, x1);
      v128.store(g + at, x0);
      v128.store(g + at, x1, 16);
    }
    const square = horizontalSum<T>(v128.add<T>(s0, s1));
    if (square < <T>LEAST_SQUARE) continue;
    const scale = v128.splat<T>(<T>1 / sqrt<T>(square));
    for (let at: usize = 0; at < stride; at += 32) {
      const x0 = v128.mul<T>(scale, v128.load(g + at));
      const x1 = v128.mul<T>(scale, v128.load(g + at, 16));
      const d0 = v128.sub<T>(x0, v128.load(row + at));
      const d1 = v128.sub<T>(x1, v128.load(row + at, 16));
      moved = v128.add<T>(moved, addProduct<T>(v128.mul<T>(d0, d0), d1, d1));
      v128.store(row + at, x0);
      v128.store(row + at, x1, 16);
    }
  }
  return <f64>horizontalSum<T>(moved);
}

export function measureRows<T>(
  matrix: usize,
  weights: usize,
  first: usize,
  last: usize,
  rank: usize,
  v: usize,
  scales: usize,
  rows: usize,
  residuals: usize,
  multipliers: usize,
): void {
  const stride = rank * sizeof<T>();
  const length = rank << 3;
  const indices = load<usize>(matrix, 4);
  for (let i = first; i < last; i++, rows += length, residuals += length) {
    const start = load<usize>(matrix) + (i << 2);
    for (let c: usize = 0; c < rank; c += 8) {
      const base = v + c * sizeof<T>();
      sumWide<T>(load<usize>(start), load<usize>(start, 4), indices, weights, base, stride, residuals + (c << 3));
    }
    let along = f64x2.splat(0);
    let square = along;
    for (let at: usize = 0, p = v + i * stride; at < length; at += 16, p += 2 * sizeof<T>()) {
      const x = loadPair<T>(p);
      v128.store(rows + at, x);
      along = addProduct<f64>(along, x, v128.load(residuals + at));
      square = addProduct<f64>(square, x, x);
    }
    const multiplier = horizontalSum<f64>(along) / horizontalSum<f64>(square);
    store<f64>(multipliers + (i << 3), multiplier);
    const back = f64x2.splat(-multiplier);
    const scale = v128.load64_splat(scales + (i << 3));
    const inverse = f64x2.div(f64x2.splat(1), scale);
    for (let at: usize = 0; at < length; at += 16) {
      const x = v128.load(rows + at);
      v128.store(residuals + at, f64x2.mul(inverse, addProduct<f64>(v128.load(residuals + at), back, x)));
      v128.store(rows + at, f64x2.mul(scale, x));
    }
  }
}

/** Eight columns of a sparse sum, in doubles. */
function sumWide<T>(
  k: usize,
  end: usize,
  indices: usize,
  weights: usize,
  base: usize,
  stride: usize,
  into: usize,
): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; k < end; k++) {
    const row = base + load<usize>(indices + (k << 2)) * stride;
    const weight = v128.load64_splat(weights + (k << 3));
    s0 = addProduct<f64>(s0, weight, loadPair<T>(row));
    s1 = addProduct<f64>(s1, weight, loadPair<T>(row + 2 * sizeof<T>()));
    s2 = addProduct<f64>(s2, weight, loadPair<T>(row + 4 * sizeof<T>()));
    s3 = addProduct<f64>(s3, weight, loadPair<T>(row + 6 * sizeof<T>()));
  }
  v128.store(into, s0);
  v128.store(into, s1, 16);
  v128.store(into, s2, 32);
  v128.store(into, s3, 48);
}

/** WebAssembly has no prefetch, but a loop of bare loads keeps as many cache misses in flight as the processor can. */
export function touch(matrix: usize, first: usize, last: usize, stride: usize, v: usize): i32 {
  const starts = load<usize>(matrix);
  const indices = load<usize>(matrix, 4);
  const end = indices + (load<usize>(starts + (last << 2)) << 2);
  let bits = 0;
  for (let at = indices + (load<usize>(starts + (first << 2)) << 2); at < end; at += 4) {
    const row = v + load<usize>(at) * stride;
    for (let line = row & ~63; line < row + stride; line += 64) bits |= load<i32>(line);
  }
  return bits;
}
