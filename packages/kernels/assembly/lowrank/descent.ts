// The loops of a descent step on a row-major factor. Lengths are in bytes.
import { addProduct, horizontalSum } from "./rows";

export function pairRows<T>(
  count: usize,
  rows: usize,
  columns: usize,
  stride: usize,
  v: usize,
  d: usize,
  pairs: usize,
): void {
  const apart = d - v;
  for (let p: usize = 0; p < count; p++) {
    let i = v + load<usize>(rows + (p << 2)) * stride;
    let j = v + load<usize>(columns + (p << 2)) * stride;
    let vd = f32x4.splat(0);
    let dv = vd;
    let dd = vd;
    for (const end = i + stride; i < end; i += 32, j += 32) {
      const a0 = v128.load(i + apart);
      const b0 = v128.load(j + apart);
      const a1 = v128.load(i + apart, 16);
      const b1 = v128.load(j + apart, 16);
      vd = v128.add<T>(vd, addProduct<T>(v128.mul<T>(v128.load(i), b0), v128.load(i, 16), b1));
      dv = v128.add<T>(dv, addProduct<T>(v128.mul<T>(v128.load(j), a0), v128.load(j, 16), a1));
      dd = v128.add<T>(dd, addProduct<T>(v128.mul<T>(a0, b0), a1, b1));
    }
    store<f64>(pairs + (p << 4), <f64>horizontalSum<T>(v128.add<T>(vd, dv)));
    store<f64>(pairs + (p << 4), <f64>horizontalSum<T>(dd), 8);
  }
}

export function combineRows<T>(length: usize, alpha: T, x: usize, beta: T, y: usize, into: usize, z: usize): f64 {
  const a = v128.splat<T>(alpha);
  const b = v128.splat<T>(beta);
  let s0 = f32x4.splat(0);
  let s1 = s0;
  for (let at: usize = 0; at < length; at += 32) {
    const r0 = addProduct<T>(v128.mul<T>(a, v128.load(x + at)), b, v128.load(y + at));
    const r1 = addProduct<T>(v128.mul<T>(a, v128.load(x + at, 16)), b, v128.load(y + at, 16));
    v128.store(into + at, r0);
    v128.store(into + at, r1, 16);
    s0 = addProduct<T>(s0, r0, v128.load(z + at));
    s1 = addProduct<T>(s1, r1, v128.load(z + at, 16));
  }
  return <f64>horizontalSum<T>(v128.add<T>(s0, s1));
}

export function dotRows<T>(length: usize, x: usize, y: usize): f64 {
  let s0 = f32x4.splat(0);
  let s1 = s0;
  for (let at: usize = 0; at < length; at += 32) {
    s0 = addProduct<T>(s0, v128.load(x + at), v128.load(y + at));
    s1 = addProduct<T>(s1, v128.load(x + at, 16), v128.load(y + at, 16));
  }
  return <f64>horizontalSum<T>(v128.add<T>(s0, s1));
}

export function multiplyEntries<T>(length: usize, x: usize, y: usize, into: usize): void {
  for (let at: usize = 0; at < length; at += 32) {
    v128.store(into + at, v128.mul<T>(v128.load(x + at), v128.load(y + at)));
    v128.store(into + at, v128.mul<T>(v128.load(x + at, 16), v128.load(y + at, 16)), 16);
  }
}

export function multiplyPairs(
  matrix: usize,
  weights: usize,
  rows: usize,
  pairs: usize,
  first: usize,
  second: usize,
): void {
  const starts = load<usize>(matrix);
  const indices = load<usize>(matrix, 4);
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    let sum = f64x2.splat(0);
    for (const end = load<usize>(starts + (i << 2), 4); k < end; k++) {
      const pair = v128.load(pairs + (load<usize>(indices + (k << 2)) << 4));
      sum = addProduct<f64>(sum, v128.load64_splat(weights + (k << 3)), pair);
    }
    v128.store64_lane(first + (i << 3), sum, 0);
    v128.store64_lane(second + (i << 3), sum, 1);
  }
}

export function multiplyScalars<T>(matrix: usize, weights: usize, rows: usize, x: usize, into: usize): void {
  const starts = load<usize>(matrix);
  const indices = load<usize>(matrix, 4);
  for (let i: usize = 0, k: usize = 0; i < rows; i++, into += sizeof<T>()) {
    let sum: f64 = 0;
    for (const end = load<usize>(starts + (i << 2), 4); k < end; k++) {
      sum += load<f64>(weights + (k << 3)) * load<f64>(x + (load<usize>(indices + (k << 2)) << 3));
    }
    store<T>(into, <T>sum);
  }
}
