/**
 * Loops over a tall row-major factor V whose `rank` is a multiple of 8. `size` is the bytes of an entry, 4 or 8, in
 * every array that is not said to hold doubles. A sparse `matrix` is two pointers, to the starts and to the column
 * numbers of its rows; its `weights` come apart. The twin sums in doubles, so in single precision it rounds less.
 */
export interface LowRankKernels {
  /**
   * For each row i from `first` up to `last` in turn, with g = Σ wᵢⱼvⱼ: vᵢ becomes the unit vector along
   * ωg − (ω − 1)·max(g'vᵢ, 0)·vᵢ, or stays if that is 0. `work` holds one row. Returns the sum of the squared moves.
   */
  sweep(
    size: number,
    matrix: number,
    weights: number,
    first: number,
    last: number,
    rank: number,
    v: number,
    work: number,
    omega: number,
  ): number;
  /**
   * For those rows, with all but V in doubles: multipliers[i] = g'vᵢ / vᵢ'vᵢ, and scales[i]·vᵢ and
   * (g − multipliers[i]·vᵢ) / scales[i] as row i − `first` of `rows` and `residuals`.
   */
  measure(
    size: number,
    matrix: number,
    weights: number,
    first: number,
    last: number,
    rank: number,
    v: number,
    scales: number,
    rows: number,
    residuals: number,
    multipliers: number,
  ): void;
  /** Brings the rows of V that these rows of the matrix name into the cache. A row is `stride` bytes long. */
  touch(matrix: number, first: number, last: number, stride: number, v: number): void;
  /** into = matrix · V, row by row. So `into` may be later rows of V itself, which the rows after them may then use. */
  multiplySparse(
    size: number,
    matrix: number,
    weights: number,
    rows: number,
    rank: number,
    v: number,
    into: number,
  ): void;
  /** into += A · B, where B has `depth` rows and A has entry (i, k) at index i · rowStep + k · depthStep. */
  addDense(
    size: number,
    rows: number,
    depth: number,
    rank: number,
    a: number,
    rowStep: number,
    depthStep: number,
    b: number,
    into: number,
  ): void;
  /** For each pair (i, j) = (rows[p], columns[p]), two doubles: vᵢ'dⱼ + dᵢ'vⱼ and dᵢ'dⱼ. */
  pairProducts(
    size: number,
    count: number,
    rows: number,
    columns: number,
    rank: number,
    v: number,
    d: number,
    pairs: number,
  ): void;
  /** The products of a matrix with the first and with the second entries of `pairs`, all in doubles. */
  multiplyPairs(matrix: number, weights: number, rows: number, pairs: number, first: number, second: number): void;
  /** into = matrix · x, where the weights and x are doubles. */
  multiplyVector(size: number, matrix: number, weights: number, rows: number, x: number, into: number): void;
  /** into = alpha · x + beta · y, and returns into'z. Here and below, n is a multiple of 8, and arrays may be the same. */
  combine(size: number, n: number, alpha: number, x: number, beta: number, y: number, into: number, z: number): number;
  /** x'y. */
  dot(size: number, n: number, x: number, y: number): number;
  /** intoᵢ = xᵢ · yᵢ. */
  scale(size: number, n: number, x: number, y: number, into: number): void;
}
