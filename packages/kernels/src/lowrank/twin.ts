import type { Views } from "../module.js";
import type { LowRankKernels } from "./kernels.js";

type Entries = Float32Array | Float64Array;

/** A shorter direction cannot be normalised in single precision. Weights are scaled to about 1. */
const LEAST_SQUARE = 1e-30;

function dotAt(n: number, x: Entries, p: number, y: Entries, q: number): number {
  let sum = 0;
  for (let c = 0; c < n; c++) sum += x[p + c] * y[q + c];
  return sum;
}

export function twin(views: Views): LowRankKernels {
  const entries = (size: number): Entries => (size === 4 ? views.f32 : views.f64);
  let sum = new Float64Array(0);

  /** Row i of matrix · V, at the start of a buffer that the next call reuses. */
  function sparseRow(
    size: number,
    matrix: number,
    weightSize: number,
    weights: number,
    i: number,
    rank: number,
    v: number,
  ) {
    const { i32 } = views;
    const x = entries(size);
    const w = entries(weightSize);
    const start = i32[matrix / 4] / 4 + i;
    const indices = i32[matrix / 4 + 1] / 4;
    if (sum.length < rank) sum = new Float64Array(rank);
    const g = sum;
    for (let c = 0; c < rank; c++) g[c] = 0;
    for (let k = i32[start]; k < i32[start + 1]; k++) {
      const weight = w[weights / weightSize + k];
      const row = v / size + i32[indices + k] * rank;
      for (let c = 0; c < rank; c++) g[c] += weight * x[row + c];
    }
    return g;
  }

  return {
    sweep(size, matrix, weights, first, last, rank, v, _work, omega) {
      const x = entries(size);
      let moved = 0;
      for (let i = first, row = v / size + first * rank; i < last; i++, row += rank) {
        const g = sparseRow(size, matrix, size, weights, i, rank, v);
        const back = (1 / omega - 1) * Math.max(0, dotAt(rank, g, 0, x, row));
        for (let c = 0; c < rank; c++) g[c] += back * x[row + c];
        const square = dotAt(rank, g, 0, g, 0);
        if (square < LEAST_SQUARE) continue;
        const scale = 1 / Math.sqrt(square);
        for (let c = 0; c < rank; c++) {
          moved += (scale * g[c] - x[row + c]) ** 2;
          x[row + c] = scale * g[c];
        }
      }
      return moved;
    },
    measure(size, matrix, weights, first, last, rank, v, scales, rows, residuals, multipliers) {
      const { f64 } = views;
      const x = entries(size);
      for (let i = first, at = 0, row = v / size + first * rank; i < last; i++, at += rank, row += rank) {
        const g = sparseRow(size, matrix, 8, weights, i, rank, v);
        const multiplier = dotAt(rank, g, 0, x, row) / dotAt(rank, x, row, x, row);
        const scale = f64[scales / 8 + i];
        f64[multipliers / 8 + i] = multiplier;
        for (let c = 0; c < rank; c++) {
          f64[rows / 8 + at + c] = scale * x[row + c];
          f64[residuals / 8 + at + c] = (g[c] - multiplier * x[row + c]) / scale;
        }
      }
    },
    // Plain loops are too slow to wait for memory.
    touch: () => undefined,
    multiplySparse(size, matrix, weights, rows, rank, v, into) {
      const x = entries(size);
      for (let i = 0; i < rows; i++) {
        const g = sparseRow(size, matrix, size, weights, i, rank, v);
        for (let c = 0; c < rank; c++) x[into / size + i * rank + c] = g[c];
      }
    },
    addDense(size, rows, depth, rank, a, rowStep, depthStep, b, into) {
      const x = entries(size);
      for (let i = 0, target = into / size; i < rows; i++, target += rank) {
        for (let k = 0, row = b / size; k < depth; k++, row += rank) {
          const weight = x[a / size + i * rowStep + k * depthStep];
          for (let c = 0; c < rank; c++) x[target + c] += weight * x[row + c];
        }
      }
    },
    pairProducts(size, count, rows, columns, rank, v, d, pairs) {
      const { f64, i32 } = views;
      const x = entries(size);
      const [first, second] = [v / size, d / size];
      for (let p = 0; p < count; p++) {
        const i = i32[rows / 4 + p] * rank;
        const j = i32[columns / 4 + p] * rank;
        f64[pairs / 8 + 2 * p] = dotAt(rank, x, first + i, x, second + j) + dotAt(rank, x, second + i, x, first + j);
        f64[pairs / 8 + 2 * p + 1] = dotAt(rank, x, second + i, x, second + j);
      }
    },
    multiplyPairs(matrix, weights, rows, pairs, first, second) {
      for (let i = 0; i < rows; i++) {
        const pair = sparseRow(8, matrix, 8, weights, i, 2, pairs);
        views.f64[first / 8 + i] = pair[0];
        views.f64[second / 8 + i] = pair[1];
      }
    },
    multiplyVector(size, matrix, weights, rows, x, into) {
      const result = entries(size);
      for (let i = 0; i < rows; i++) result[into / size + i] = sparseRow(8, matrix, 8, weights, i, 1, x)[0];
    },
    combine(size, n, alpha, x, beta, y, into, z) {
      const data = entries(size);
      for (let i = 0, p = x / size, q = y / size, r = into / size; i < n; i++) {
        data[r + i] = alpha * data[p + i] + beta * data[q + i];
      }
      return dotAt(n, data, into / size, data, z / size);
    },
    dot: (size, n, x, y) => dotAt(n, entries(size), x / size, entries(size), y / size),
    scale(size, n, x, y, into) {
      const data = entries(size);
      for (let i = 0, p = x / size, q = y / size, r = into / size; i < n; i++) data[r + i] = data[p + i] * data[q + i];
    },
  };
}
