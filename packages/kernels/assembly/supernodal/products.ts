// Inner products of the rows of a panel. Rows are contiguous, so nothing is packed. Lengths are in bytes.
import { madd } from "../vector/simd";

/** (x₀ + x₁, y₀ + y₁). */
export function pairSums(x: v128, y: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(x, y, 0, 2), v128.shuffle<f64>(x, y, 1, 3));
}

export function dot(x: usize, y: usize, length: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let at: usize = 0;
  for (; at + 32 <= length; at += 32) {
    s0 = madd(v128.load(x + at), v128.load(y + at), s0);
    s1 = madd(v128.load(x + at, 16), v128.load(y + at, 16), s1);
  }
  s0 = f64x2.add(s0, s1);
  let sum = f64x2.extract_lane(s0, 0) + f64x2.extract_lane(s0, 1);
  for (; at < length; at += 8) sum += load<f64>(x + at) * load<f64>(y + at);
  return sum;
}

export function subtract(pointer: usize, value: f64): void {
  store<f64>(pointer, load<f64>(pointer) - value);
}

/** The entry of a table of 32-bit pointers for the row number at `row`. */
export function slotOf(slots: usize, row: usize): usize {
  return load<usize>(slots + (load<usize>(row) << 2));
}

/**
 * C[rows[i], columns[j]] −= aᵢ'bⱼ for `m` rows aᵢ and `n` rows bⱼ, each `depth` long and `stride` apart. The pairs with
 * j > i + `above` may be left out. C[r, c] lies at slots[r] + 8c. The tile is 4 × 2: its 8 sums, 6 operands and
 * one product fill the 15 registers that V8 has on x64.
 */
export function subtractProducts(
  a: usize,
  b: usize,
  stride: usize,
  depth: usize,
  m: usize,
  n: usize,
  above: usize,
  rows: usize,
  columns: usize,
  slots: usize,
): void {
  let i: usize = 0;
  // The odd rows go first, where the triangle is at its narrowest.
  for (; i < (m & 3); i++, a += stride, rows += 4) {
    const c = slotOf(slots, rows);
    const count = min(n, i + above + 1);
    for (let j: usize = 0; j < count; j++) {
      subtract(c + (load<usize>(columns + (j << 2)) << 3), dot(a, b + j * stride, depth));
    }
  }
  for (; i < m; i += 4, a += stride << 2, rows += 16) {
    const count = min(n, i + above + 4);
    if (count > 1) subtractTiles(a, b, stride, depth, rows, columns, columns + ((count & ~1) << 2), slots);
    if (count & 1) {
      const last = count - 1;
      subtractColumn(a, b + last * stride, stride, depth, rows, load<usize>(columns + (last << 2)) << 3, slots);
    }
  }
}

export function subtractTiles(
  a: usize,
  b: usize,
  stride: usize,
  depth: usize,
  rows: usize,
  columns: usize,
  end: usize,
  slots: usize,
): void {
  const c0 = slotOf(slots, rows);
  const c1 = slotOf(slots, rows + 4);
  const c2 = slotOf(slots, rows + 8);
  const c3 = slotOf(slots, rows + 12);
  const twice = stride << 1;
  const thrice = twice + stride;
  const evenEnd = a + (depth & ~15);
  for (; columns < end; columns += 8, b += twice) {
    let s00 = f64x2.splat(0);
    let s01 = s00;
    let s10 = s00;
    let s11 = s00;
    let s20 = s00;
    let s21 = s00;
    let s30 = s00;
    let s31 = s00;
    let p = a;
    let q = b;
    for (; p < evenEnd; p += 16, q += 16) {
      const y0 = v128.load(q);
      const y1 = v128.load(q + stride);
      let x = v128.load(p);
      s00 = madd(x, y0, s00);
      s01 = madd(x, y1, s01);
      x = v128.load(p + stride);
      s10 = madd(x, y0, s10);
      s11 = madd(x, y1, s11);
      x = v128.load(p + twice);
      s20 = madd(x, y0, s20);
      s21 = madd(x, y1, s21);
      x = v128.load(p + thrice);
      s30 = madd(x, y0, s30);
      s31 = madd(x, y1, s31);
    }
    let r0 = pairSums(s00, s01);
    let r1 = pairSums(s10, s11);
    let r2 = pairSums(s20, s21);
    let r3 = pairSums(s30, s31);
    if (depth & 8) {
      const y = gather(q, q + stride);
      r0 = f64x2.add(r0, f64x2.mul(v128.load64_splat(p), y));
      r1 = f64x2.add(r1, f64x2.mul(v128.load64_splat(p + stride), y));
      r2 = f64x2.add(r2, f64x2.mul(v128.load64_splat(p + twice), y));
      r3 = f64x2.add(r3, f64x2.mul(v128.load64_splat(p + thrice), y));
    }
    const left = load<usize>(columns) << 3;
    const right = load<usize>(columns, 4) << 3;
    if (right === left + 8) {
      v128.store(c0 + left, f64x2.sub(v128.load(c0 + left), r0));
      v128.store(c1 + left, f64x2.sub(v128.load(c1 + left), r1));
      v128.store(c2 + left, f64x2.sub(v128.load(c2 + left), r2));
      v128.store(c3 + left, f64x2.sub(v128.load(c3 + left), r3));
    } else {
      subtractPair(c0 + left, c0 + right, r0);
      subtractPair(c1 + left, c1 + right, r1);
      subtractPair(c2 + left, c2 + right, r2);
      subtractPair(c3 + left, c3 + right, r3);
    }
  }
}

/** Four rows against one. */
function subtractColumn(a: usize, b: usize, stride: usize, depth: usize, rows: usize, at: usize, slots: usize): void {
  for (let half = 0; half < 2; half++, a += stride << 1, rows += 8) {
    subtractPair(slotOf(slots, rows) + at, slotOf(slots, rows + 4) + at, dotPair(a, a + stride, b, depth));
  }
}

/** (x₀'y, x₁'y). */
export function dotPair(x0: usize, x1: usize, y: usize, length: usize): v128 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let at: usize = 0;
  for (; at + 16 <= length; at += 16) {
    const shared = v128.load(y + at);
    s0 = madd(v128.load(x0 + at), shared, s0);
    s1 = madd(v128.load(x1 + at), shared, s1);
  }
  const sums = pairSums(s0, s1);
  return at < length ? f64x2.add(sums, f64x2.mul(gather(x0 + at, x1 + at), v128.load64_splat(y + at))) : sums;
}

export function gather(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

export function subtractPair(first: usize, second: usize, values: v128): void {
  const result = f64x2.sub(gather(first, second), values);
  v128.store64_lane(first, result, 0);
  v128.store64_lane(second, result, 1);
}
