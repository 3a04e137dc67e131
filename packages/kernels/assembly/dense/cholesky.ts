import { bytes } from "../vector/simd";
import { multiply } from "./multiply";
import { solveTriangular } from "./triangular";
import { multiplyVector } from "./vector-products";

/** Up to this order, packing costs more than it saves. */
const COLUMNWISE_ORDER = 32;

/** Halves the matrix recursively, so that nearly all the work is in large products (Gustavson, 1997). */
export function cholesky(n: i32, a: usize, lda: i32, work: usize): i32 {
  if (n <= COLUMNWISE_ORDER) return choleskyByColumns(n, a, lda);
  const half = ((n >> 1) + 3) & ~3;
  const rest = n - half;
  const below = a + bytes(half);
  const corner = below + bytes(half * lda);
  const done = cholesky(half, a, lda, work);
  if (done < half) return done;
  solveTriangular(rest, half, a, 1, lda, false, false, below, 1, lda, work);
  multiply(rest, rest, half, -1, below, 1, lda, below, lda, 1, corner, lda, true, work);
  return half + cholesky(rest, corner, lda, work);
}

function choleskyByColumns(n: i32, a: usize, lda: i32): i32 {
  for (let j = 0; j < n; j++) {
    const row = a + bytes(j);
    const diagonal = row + bytes(j * lda);
    multiplyVector(n - j, j, -1, row, lda, row, lda, diagonal);
    const pivot = load<f64>(diagonal);
    if (!(pivot > 0 && pivot < Infinity)) return j;
    const root = sqrt(pivot);
    store<f64>(diagonal, root);
    const end = diagonal + bytes(n - j);
    let at = diagonal + 8;
    for (; at + 8 < end; at += 16) v128.store(at, f64x2.div(v128.load(at), f64x2.splat(root)));
    if (at < end) store<f64>(at, load<f64>(at) / root);
  }
  return n;
}
