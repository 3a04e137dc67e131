// Products of a matrix and a vector. Four columns go together, so that each vector entry is loaded a quarter as often.
import { addScaled, dot } from "../vector/index";
import { addTo, bytes, horizontalSum, madd } from "../vector/simd";

export function multiplyVector(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, xStride: i32, y: usize): void {
  const across = bytes(lda);
  const step = bytes(xStride);
  const paired = y + bytes(m & ~1);
  for (; n >= 4; n -= 4, a += 4 * across, x += 4 * step) {
    const x0 = f64x2.splat(alpha * load<f64>(x));
    const x1 = f64x2.splat(alpha * load<f64>(x + step));
    const x2 = f64x2.splat(alpha * load<f64>(x + 2 * step));
    const x3 = f64x2.splat(alpha * load<f64>(x + 3 * step));
    let p = a;
    for (let q = y; q < paired; p += 16, q += 16) {
      const left = madd(v128.load(p + across), x1, madd(v128.load(p), x0, v128.load(q)));
      v128.store(q, madd(v128.load(p + 3 * across), x3, madd(v128.load(p + 2 * across), x2, left)));
    }
    if (m & 1) {
      const left = madd(v128.load64_zero(p + across), x1, madd(v128.load64_zero(p), x0, v128.load64_zero(paired)));
      const sum = madd(v128.load64_zero(p + 3 * across), x3, madd(v128.load64_zero(p + 2 * across), x2, left));
      store<f64>(paired, f64x2.extract_lane(sum, 0));
    }
  }
  for (; n > 0; n--, a += across, x += step) addScaled(m, alpha * load<f64>(x), a, y);
}

export function multiplyTransposedVector(m: i32, n: i32, a: usize, lda: i32, x: usize, y: usize): void {
  const across = bytes(lda);
  const paired = x + bytes(m & ~1);
  for (; n >= 4; n -= 4, a += 4 * across, y += 32) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let p = a;
    for (let q = x; q < paired; p += 16, q += 16) {
      const entries = v128.load(q);
      s0 = madd(v128.load(p), entries, s0);
      s1 = madd(v128.load(p + across), entries, s1);
      s2 = madd(v128.load(p + 2 * across), entries, s2);
      s3 = madd(v128.load(p + 3 * across), entries, s3);
    }
    store<f64>(y, horizontalSum(s0));
    store<f64>(y, horizontalSum(s1), 8);
    store<f64>(y, horizontalSum(s2), 16);
    store<f64>(y, horizontalSum(s3), 24);
    for (let j = 0; m & 1 && j < 4; j++, p += across) addTo(y + bytes(j), load<f64>(p) * load<f64>(paired));
  }
  for (; n > 0; n--, a += across, y += 8) store<f64>(y, dot(m, a, x));
}

/** Each entry below the diagonal is loaded once, and serves both its row and its column. */
export function multiplySymmetricVector(n: i32, a: usize, lda: i32, x: usize, y: usize): void {
  const across = bytes(lda);
  // Single columns first, until four divides what is left.
  for (; n & 3; n--, a += across + 8, x += 8, y += 8) addSymmetricColumn(n, a, x, y);
  for (; n > 0; n -= 4, a += 4 * across + 32, x += 32, y += 32) {
    for (let j: usize = 0; j < 32; j += 8) {
      const column = a + (j >> 3) * across;
      let sum = load<f64>(column + j) * load<f64>(x + j);
      for (let i = j + 8; i < 32; i += 8) {
        sum += load<f64>(column + i) * load<f64>(x + i);
        addTo(y + i, load<f64>(column + i) * load<f64>(x + j));
      }
      addTo(y + j, sum);
    }
    addBelowTile(bytes(n), a, across, x, y);
  }
}

function addSymmetricColumn(n: i32, a: usize, x: usize, y: usize): void {
  addTo(y, dot(n, a, x));
  addScaled(n - 1, load<f64>(x), a + 8, y + 8);
}

/** The share of four columns from their fifth row on. */
function addBelowTile(end: usize, a0: usize, across: usize, x: usize, y: usize): void {
  const a1 = a0 + across;
  const a2 = a1 + across;
  const a3 = a2 + across;
  const x0 = v128.load64_splat(x);
  const x1 = v128.load64_splat(x, 8);
  const x2 = v128.load64_splat(x, 16);
  const x3 = v128.load64_splat(x, 24);
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (let at: usize = 32; at < end; at += 16) {
    const entries = v128.load(x + at);
    const c0 = v128.load(a0 + at);
    const c1 = v128.load(a1 + at);
    const c2 = v128.load(a2 + at);
    const c3 = v128.load(a3 + at);
    v128.store(y + at, madd(c3, x3, madd(c2, x2, madd(c1, x1, madd(c0, x0, v128.load(y + at))))));
    s0 = madd(c0, entries, s0);
    s1 = madd(c1, entries, s1);
    s2 = madd(c2, entries, s2);
    s3 = madd(c3, entries, s3);
  }
  addTo(y, horizontalSum(s0));
  addTo(y + 8, horizontalSum(s1));
  addTo(y + 16, horizontalSum(s2));
  addTo(y + 24, horizontalSum(s3));
}

export function reflect(m: i32, n: i32, tau: f64, tail: usize, a: usize, lda: i32): void {
  for (; n > 0; n--, a += bytes(lda)) {
    const factor = -tau * (load<f64>(a) + dot(m - 1, tail, a + 8));
    addTo(a, factor);
    addScaled(m - 1, factor, tail, a + 8);
  }
}
