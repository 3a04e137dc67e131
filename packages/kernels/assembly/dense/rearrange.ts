// Loops that move or rescale entries.
import { bytes, madd } from "../vector/simd";

/** Rows copied together, so that a transposed source is read a cache line at a time. */
const COPY_HEIGHT = 16;

export function copy(m: i32, n: i32, a: usize, aRow: i32, aColumn: i32, b: usize, ldb: i32): void {
  const down = bytes(aRow);
  const height = aRow === 1 ? m : COPY_HEIGHT;
  for (let i = 0; i < m; i += height) {
    for (let j = 0; j < n; j++) {
      let from = a + bytes(i * aRow + j * aColumn);
      let to = b + bytes(i + j * ldb);
      const end = to + bytes(min(height, m - i));
      if (aRow === 1) for (; to + 8 < end; to += 16, from += 16) v128.store(to, v128.load(from));
      for (; to < end; to += 8, from += down) store<f64>(to, load<f64>(from));
    }
  }
}

export function mirrorLower(n: i32, a: usize, lda: i32): void {
  for (let i = 0; i < n; i += COPY_HEIGHT) {
    for (let j = i + 1; j < n; j++) {
      let from = a + bytes(j + i * lda);
      let to = a + bytes(i + j * lda);
      for (const end = to + bytes(min(COPY_HEIGHT, j - i)); to < end; to += 8, from += bytes(lda)) {
        store<f64>(to, load<f64>(from));
      }
    }
  }
}

export function clear(n: i32, x: usize): void {
  const end = x + bytes(n);
  for (; x + 8 < end; x += 16) v128.store(x, f64x2.splat(0));
  if (x < end) store<f64>(x, 0);
}

export function scale(n: i32, alpha: f64, x: usize): void {
  const end = x + bytes(n);
  const factor = f64x2.splat(alpha);
  for (; x + 8 < end; x += 16) v128.store(x, f64x2.mul(factor, v128.load(x)));
  if (x < end) store<f64>(x, alpha * load<f64>(x));
}

export function rotate(n: i32, cosine: f64, sine: f64, x: usize, y: usize): void {
  const end = x + bytes(n);
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  const minusS = f64x2.neg(s);
  for (; x + 8 < end; x += 16, y += 16) {
    const p = v128.load(x);
    const q = v128.load(y);
    v128.store(x, madd(s, q, f64x2.mul(c, p)));
    v128.store(y, madd(minusS, p, f64x2.mul(c, q)));
  }
  if (x === end) return;
  const last = load<f64>(x);
  store<f64>(x, cosine * last + sine * load<f64>(y));
  store<f64>(y, cosine * load<f64>(y) - sine * last);
}
