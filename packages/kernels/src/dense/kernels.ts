/**
 * The cubic kernels. Strides and leading dimensions count doubles: entry (i, j) of A is `i * aRow + j * aColumn`
 * doubles after `a`, and that of C is `i + j * ldc` after `c`. An output must not overlap an input.
 */
export interface BlockKernels {
  /**
   * C += alpha · A B, where A is m×k and B is k×n. With `lowerOnly`, entries above C's diagonal are left alone.
   * Zeros at the ends of A's rows and B's columns may be skipped, even where they meet NaN or infinity.
   */
  multiply(
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: number,
    aRow: number,
    aColumn: number,
    b: number,
    bRow: number,
    bColumn: number,
    c: number,
    ldc: number,
    lowerOnly: boolean,
    work: number,
  ): void;
  /**
   * Overwrites the m×n matrix B with the X of X T' = B. One of B's strides must be 1. T is the lower or `upper`
   * triangle at `t`, with no zero on its diagonal; with `unit`, the diagonal counts as ones.
   */
  solveTriangular(
    m: number,
    n: number,
    t: number,
    tRow: number,
    tColumn: number,
    upper: boolean,
    unit: boolean,
    b: number,
    bRow: number,
    bColumn: number,
    work: number,
  ): void;
  /** Overwrites A's lower triangle with the L of A = L L'. Returns n, or the first pivot that is not positive and finite. */
  cholesky(n: number, a: number, lda: number, work: number): number;
}

/** The linear and quadratic kernels, with the conventions of `BlockKernels`. */
export interface ColumnKernels {
  /** y += alpha · A x, where A is m×n. */
  multiplyVector(
    m: number,
    n: number,
    alpha: number,
    a: number,
    lda: number,
    x: number,
    xStride: number,
    y: number,
  ): void;
  /** y = A'x, where A is m×n. */
  multiplyTransposedVector(m: number, n: number, a: number, lda: number, x: number, y: number): void;
  /** y += A x, where A is symmetric and given by its lower triangle. */
  multiplySymmetricVector(n: number, a: number, lda: number, x: number, y: number): void;
  /** A −= tau · v v'A, where A is m×n with m ≥ 1, and v is 1 followed by the m − 1 entries at `tail`. */
  reflect(m: number, n: number, tau: number, tail: number, a: number, lda: number): void;
  /** B = A, both m×n. */
  copy(m: number, n: number, a: number, aRow: number, aColumn: number, b: number, ldb: number): void;
  /** Copies the lower triangle onto the upper one. */
  mirrorLower(n: number, a: number, lda: number): void;
  /** With δ = poles − origin − offset, stores Σ weights/δ and then Σ weights/δ² at `sums`. */
  sumOverPoles(n: number, poles: number, weights: number, origin: number, offset: number, sums: number): void;
  /** Stores weights/δ at `into`, for the same δ. */
  divideByDistances(n: number, poles: number, weights: number, origin: number, offset: number, into: number): void;
  /** x = 0. */
  clear(n: number, x: number): void;
  /** x *= alpha. */
  scale(n: number, alpha: number, x: number): void;
  /** (x, y) = (cosine · x + sine · y, cosine · y − sine · x). */
  rotate(n: number, cosine: number, sine: number, x: number, y: number): void;
}
