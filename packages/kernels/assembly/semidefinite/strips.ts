// Products (MV + σI)S⁻¹, twelve rows at a time. Six sums, six operands and a factor fit V8's 15 vector registers.
import { addTo, bytes, madd } from "../vector/simd";
import {
  BACKWARD,
  FORWARD,
  field,
  INDICES,
  integerAt,
  OFFSET,
  ORDER,
  PRODUCT,
  packedColumn,
  SQRT_HALF,
  SQUARE,
  STARTS,
  STRIP_ROWS,
  STRIP_STEP,
  TARGETS,
  VALUES,
} from "./layout";

/** The inverse of a banded matrix decays exponentially, and subnormal products are slow, so smaller entries become 0. */
const TINY: f64 = 1e-100;

function flushed(v: v128): v128 {
  return v128.andnot(v, f64x2.lt(f64x2.abs(v), f64x2.splat(TINY)));
}

/** Runs a sweep over the columns of a strip. `into` may be `from`. */
export function sweepStrip(order: i32, sweep: usize, from: usize, into: usize): void {
  const indices = field(sweep, INDICES);
  let index = indices;
  let value = field(sweep, VALUES);
  for (let t = 0; t < order; t++) {
    const end = indices + ((<usize>integerAt(field(sweep, STARTS), t + 1)) << 2);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let s4 = s0;
    let s5 = s0;
    do {
      const column = from + load<usize>(index) * STRIP_STEP;
      const factor = v128.load64_splat(value);
      s0 = madd(v128.load(column), factor, s0);
      s1 = madd(v128.load(column, 16), factor, s1);
      s2 = madd(v128.load(column, 32), factor, s2);
      s3 = madd(v128.load(column, 48), factor, s3);
      s4 = madd(v128.load(column, 64), factor, s4);
      s5 = madd(v128.load(column, 80), factor, s5);
      index += 4;
      value += 8;
    } while (index < end);
    const target = into + <usize>integerAt(field(sweep, TARGETS), t) * STRIP_STEP;
    v128.store(target, flushed(s0));
    v128.store(target, flushed(s1), 16);
    v128.store(target, flushed(s2), 32);
    v128.store(target, flushed(s3), 48);
    v128.store(target, flushed(s4), 64);
    v128.store(target, flushed(s5), 80);
  }
}

/** The rows from `first` on of the matrix with that `svec`, times `scale`, padded with zeros. */
export function loadStrip(order: i32, triangle: usize, first: i32, scale: f64, strip: usize): void {
  const rows = min(STRIP_ROWS, order - first);
  const factor = SQRT_HALF * scale;
  if (rows < STRIP_ROWS) clearStrip(order, strip);
  for (let j = 0; j < first + rows; j++) {
    const source = packedColumn(triangle, order, j) + bytes(first);
    const target = strip + <usize>j * STRIP_STEP;
    if (rows === STRIP_ROWS && j < first) {
      for (let at: usize = 0; at < STRIP_STEP; at += 16)
        v128.store(target + at, f64x2.mul(f64x2.splat(factor), v128.load(source + at)));
    } else {
      for (let at = bytes(max(0, j - first)); at < bytes(rows); at += 8)
        store<f64>(target + at, factor * load<f64>(source + at));
    }
  }
  for (let r = 0; r < rows; r++) {
    const i = first + r;
    let source = packedColumn(triangle, order, i) + bytes(i);
    let target = strip + <usize>i * STRIP_STEP + bytes(r);
    store<f64>(target, scale * load<f64>(source));
    for (const last = source + bytes(order - 1 - i); source < last; source += 8) {
      target += STRIP_STEP;
      store<f64>(target, factor * load<f64>(source, 8));
    }
  }
}

function clearStrip(order: i32, strip: usize): void {
  for (const end = strip + <usize>order * STRIP_STEP; strip < end; strip += 16) v128.store(strip, f64x2.splat(0));
}

export function multiplyStrips(strips: usize, count: i32, m: usize, scale: f64, shift: f64, work: usize): void {
  for (; count > 0; count--, strips += 8) {
    const block = field(strips, 0);
    const first = <i32>field(strips, 4);
    const order = <i32>field(block, ORDER);
    const strip = field(block, SQUARE) + bytes(first * order);
    if (scale === 0) clearStrip(order, strip);
    else {
      loadStrip(order, m + field(block, OFFSET), first, scale, work);
      sweepStrip(order, block + PRODUCT, work, strip);
    }
    for (let r = 0; r < min(STRIP_ROWS, order - first); r++)
      addTo(strip + <usize>(first + r) * STRIP_STEP + bytes(r), shift);
    sweepStrip(order, block + FORWARD, strip, strip);
    sweepStrip(order, block + BACKWARD, strip, strip);
  }
}

export function symmetrizeStrips(strips: usize, count: i32, into: usize, _work: usize): void {
  for (; count > 0; count--, strips += 8) {
    const block = field(strips, 0);
    symmetrizeStrip(<i32>field(block, ORDER), field(block, SQUARE), <i32>field(strips, 4), into + field(block, OFFSET));
  }
}

/** Writes twelve columns of svec((T + T')/2), one square tile at a time. */
export function symmetrizeStrip(order: i32, square: usize, first: i32, triangle: usize): void {
  const own = square + bytes(first * order);
  const last = min(first + STRIP_ROWS, order);
  for (let top = first; top < order; top += STRIP_ROWS) {
    const other = square + bytes(top * order);
    const bottom = min(top + STRIP_ROWS, order);
    for (let j = first; j < last; j++) {
      const column = packedColumn(triangle, order, j);
      const i = max(top, j);
      let below = other + <usize>j * STRIP_STEP + bytes(i - top);
      let above = own + <usize>i * STRIP_STEP + bytes(j - first);
      for (let at = column + bytes(i), end = column + bytes(bottom); at < end; at += 8) {
        store<f64>(at, SQRT_HALF * (load<f64>(below) + load<f64>(above)));
        below += 8;
        above += STRIP_STEP;
      }
      if (i === j) store<f64>(column + bytes(j), load<f64>(own + <usize>j * STRIP_STEP + bytes(j - first)));
    }
  }
}
