// Packed strips and the 4×4 register tile (Goto and van de Geijn, 2008).
// A strip holds four rows of a matrix, column after column, behind a header that says which columns are not all zero.
import { bytes, madd } from "../vector/simd";

/** The bytes in one column of a strip, and in its header. */
export const STEP: usize = 32;

export function stripBytes(depth: i32): usize {
  return <usize>(depth + 1) * STEP;
}

export function columnOf(strip: usize, index: i32): usize {
  return strip + <usize>(index + 1) * STEP;
}

export function firstNonzero(strip: usize): i32 {
  return load<i32>(strip);
}

export function endOfNonzeros(strip: usize): i32 {
  return load<i32>(strip, 4);
}

function isZero(column: usize): bool {
  return !v128.any_true(f64x2.ne(v128.or(v128.load(column), v128.load(column, 16)), f64x2.splat(0)));
}

/** Copies an m×k matrix into strips that lie `spacing` bytes apart. The last strip is padded with rows of zeros. */
export function pack(m: i32, k: i32, a: usize, rowStride: i32, columnStride: i32, strips: usize, spacing: usize): void {
  const down = bytes(rowStride);
  const across = bytes(columnStride);
  const whole = rowStride === 1 ? m & ~3 : 0;
  // Contiguous columns are read from top to bottom, which the hardware prefetches.
  for (let p = 0; p < k && whole > 0; p++) {
    let from = a + <usize>p * across;
    const end = from + bytes(whole);
    for (let to = columnOf(strips, p); from < end; from += STEP, to += spacing) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
  }
  for (let i = 0, strip = strips; i < m; i += 4, strip += spacing) {
    if (i >= whole) gather(m - i, k, a + <usize>i * down, down, across, strip);
    let first = 0;
    let end = k;
    while (first < end && isZero(columnOf(strip, first))) first++;
    while (first < end && isZero(columnOf(strip, end - 1))) end--;
    store<i32>(strip, first);
    store<i32>(strip, end, 4);
  }
}

function gather(rows: i32, k: i32, from: usize, down: usize, across: usize, strip: usize): void {
  const end = columnOf(strip, k);
  let to = columnOf(strip, 0);
  if (rows >= 4) {
    for (; to < end; to += STEP, from += across) {
      v128.store(to, v128.load64_lane(from + down, v128.load64_zero(from), 1));
      v128.store(to, v128.load64_lane(from + 3 * down, v128.load64_zero(from + 2 * down), 1), 16);
    }
    return;
  }
  for (; to < end; to += STEP, from += across) {
    store<f64>(to, load<f64>(from));
    store<f64>(to, rows > 1 ? load<f64>(from + down) : 0, 8);
    store<f64>(to, rows > 2 ? load<f64>(from + 2 * down) : 0, 16);
    store<f64>(to, 0, 24);
  }
}

/**
 * C += alpha · A B' for `depth` ≥ 1 columns of two strips and a 4×4 tile whose columns lie `across` bytes apart.
 * Eight sums, six operands and a product fill the 15 vector registers that V8 allots on x64. V8 moves all the loads
 * of a basic block to its start, so the exits between the unrolled steps are also what keeps the sums from spilling.
 */
export function multiplyTile(depth: i32, alpha: f64, a: usize, b: usize, c: usize, across: usize): void {
  let u0 = f64x2.splat(0);
  let u1 = u0;
  let u2 = u0;
  let u3 = u0;
  let l0 = u0;
  let l1 = u0;
  let l2 = u0;
  let l3 = u0;
  do {
    let upper = v128.load(a);
    let lower = v128.load(a, 16);
    let factor = v128.load64_splat(b);
    u0 = madd(upper, factor, u0);
    l0 = madd(lower, factor, l0);
    factor = v128.load64_splat(b, 8);
    u1 = madd(upper, factor, u1);
    l1 = madd(lower, factor, l1);
    factor = v128.load64_splat(b, 16);
    u2 = madd(upper, factor, u2);
    l2 = madd(lower, factor, l2);
    factor = v128.load64_splat(b, 24);
    u3 = madd(upper, factor, u3);
    l3 = madd(lower, factor, l3);
    if (depth === 1) break;
    upper = v128.load(a, 32);
    lower = v128.load(a, 48);
    factor = v128.load64_splat(b, 32);
    u0 = madd(upper, factor, u0);
    l0 = madd(lower, factor, l0);
    factor = v128.load64_splat(b, 40);
    u1 = madd(upper, factor, u1);
    l1 = madd(lower, factor, l1);
    factor = v128.load64_splat(b, 48);
    u2 = madd(upper, factor, u2);
    l2 = madd(lower, factor, l2);
    factor = v128.load64_splat(b, 56);
    u3 = madd(upper, factor, u3);
    l3 = madd(lower, factor, l3);
    if (depth === 2) break;
    upper = v128.load(a, 64);
    lower = v128.load(a, 80);
    factor = v128.load64_splat(b, 64);
    u0 = madd(upper, factor, u0);
    l0 = madd(lower, factor, l0);
    factor = v128.load64_splat(b, 72);
    u1 = madd(upper, factor, u1);
    l1 = madd(lower, factor, l1);
    factor = v128.load64_splat(b, 80);
    u2 = madd(upper, factor, u2);
    l2 = madd(lower, factor, l2);
    factor = v128.load64_splat(b, 88);
    u3 = madd(upper, factor, u3);
    l3 = madd(lower, factor, l3);
    if (depth === 3) break;
    upper = v128.load(a, 96);
    lower = v128.load(a, 112);
    factor = v128.load64_splat(b, 96);
    u0 = madd(upper, factor, u0);
    l0 = madd(lower, factor, l0);
    factor = v128.load64_splat(b, 104);
    u1 = madd(upper, factor, u1);
    l1 = madd(lower, factor, l1);
    factor = v128.load64_splat(b, 112);
    u2 = madd(upper, factor, u2);
    l2 = madd(lower, factor, l2);
    factor = v128.load64_splat(b, 120);
    u3 = madd(upper, factor, u3);
    l3 = madd(lower, factor, l3);
    a += 4 * STEP;
    b += 4 * STEP;
    depth -= 4;
  } while (depth > 0);
  const scale = f64x2.splat(alpha);
  v128.store(c, madd(scale, u0, v128.load(c)));
  v128.store(c, madd(scale, l0, v128.load(c, 16)), 16);
  c += across;
  v128.store(c, madd(scale, u1, v128.load(c)));
  v128.store(c, madd(scale, l1, v128.load(c, 16)), 16);
  c += across;
  v128.store(c, madd(scale, u2, v128.load(c)));
  v128.store(c, madd(scale, l2, v128.load(c, 16)), 16);
  c += across;
  v128.store(c, madd(scale, u3, v128.load(c)));
  v128.store(c, madd(scale, l3, v128.load(c, 16)), 16);
}
