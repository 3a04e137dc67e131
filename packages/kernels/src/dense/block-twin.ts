import type { Views } from "../module.js";
import type { BlockKernels, ColumnKernels } from "./kernels.js";

/** A packed block of this depth and height fits the second cache. */
const DEPTH = 256;
const HEIGHT = 128;
/** The width of the panels that are factorised or solved entry by entry. */
const PANEL = 16;

/** Copies an m×k matrix into strips of `height` rows, padded with zeros. Positions count doubles. */
function pack(
  f64: Float64Array,
  m: number,
  k: number,
  a: number,
  aRow: number,
  aColumn: number,
  height: number,
  to: number,
): void {
  for (let top = 0, at = to; top < m; top += height) {
    for (let p = 0; p < k; p++) {
      for (let i = top; i < top + height; i++) f64[at++] = i < m ? f64[a + i * aRow + p * aColumn] : 0;
    }
  }
}

/** The 2×4 product of two strips, by columns. */
function multiplyTile(f64: Float64Array, depth: number, a: number, b: number, tile: Float64Array): void {
  let u0 = 0;
  let u1 = 0;
  let u2 = 0;
  let u3 = 0;
  let l0 = 0;
  let l1 = 0;
  let l2 = 0;
  let l3 = 0;
  for (let p = a, q = b, end = a + 2 * depth; p < end; p += 2, q += 4) {
    const upper = f64[p];
    const lower = f64[p + 1];
    u0 += upper * f64[q];
    l0 += lower * f64[q];
    u1 += upper * f64[q + 1];
    l1 += lower * f64[q + 1];
    u2 += upper * f64[q + 2];
    l2 += lower * f64[q + 2];
    u3 += upper * f64[q + 3];
    l3 += lower * f64[q + 3];
  }
  tile[0] = u0;
  tile[1] = l0;
  tile[2] = u1;
  tile[3] = l1;
  tile[4] = u2;
  tile[5] = l2;
  tile[6] = u3;
  tile[7] = l3;
}

function multiplyTwin(views: Views): BlockKernels["multiply"] {
  const tile = new Float64Array(8);
  return (m, n, k, alpha, a, aRow, aColumn, b, bRow, bColumn, c, ldc, lowerOnly, work) => {
    const { f64 } = views;
    const packedB = work >>> 3;
    const packedA = packedB + 4 * DEPTH;
    for (let p = 0; p < k; p += DEPTH) {
      const depth = Math.min(DEPTH, k - p);
      for (let top = 0; top < m; top += HEIGHT) {
        const end = Math.min(m, top + HEIGHT);
        pack(f64, end - top, depth, (a >>> 3) + top * aRow + p * aColumn, aRow, aColumn, 2, packedA);
        for (let j = 0; j < (lowerOnly ? Math.min(n, end) : n); j += 4) {
          const width = Math.min(4, n - j);
          pack(f64, width, depth, (b >>> 3) + p * bRow + j * bColumn, bColumn, bRow, 4, packedB);
          for (let i = lowerOnly ? Math.max(top, j) : top; i < end; i += 2) {
            multiplyTile(f64, depth, packedA + (i - top) * depth, packedB, tile);
            for (let q = 0, at = (c >>> 3) + i + j * ldc; q < width; q++, at += ldc) {
              if (!lowerOnly || i >= j + q) f64[at] += alpha * tile[2 * q];
              if (i + 1 < end && (!lowerOnly || i + 1 >= j + q)) f64[at + 1] += alpha * tile[2 * q + 1];
            }
          }
        }
      }
    }
  };
}

function solveTwin(views: Views, multiply: BlockKernels["multiply"]): BlockKernels["solveTriangular"] {
  return (m, n, t, tRow, tColumn, upper, unit, b, bRow, bColumn, work) => {
    const { f64 } = views;
    for (let done = 0; done < n; done += PANEL) {
      const width = Math.min(PANEL, n - done);
      const first = upper ? n - done - width : done;
      const solvedAt = upper ? n - done : 0;
      const solved = b + 8 * solvedAt * bColumn;
      const panel = b + 8 * first * bColumn;
      const coupling = t + 8 * (first * tRow + solvedAt * tColumn);
      if (bRow === 1)
        multiply(m, width, done, -1, solved, 1, bColumn, coupling, tColumn, tRow, panel, bColumn, false, work);
      else multiply(width, m, done, -1, coupling, tRow, tColumn, solved, 1, bRow, panel, bRow, false, work);
      for (let step = 0; step < width; step++) {
        const j = upper ? first + width - 1 - step : first + step;
        const from = upper ? j + 1 : first;
        const row = (t >>> 3) + j * tRow;
        for (let i = 0, x = b >>> 3; i < m; i++, x += bRow) {
          let sum = f64[x + j * bColumn];
          for (let p = from; p < from + step; p++) sum -= f64[x + p * bColumn] * f64[row + p * tColumn];
          f64[x + j * bColumn] = unit ? sum : sum / f64[row + j * tColumn];
        }
      }
    }
  };
}

export function blockTwin(views: Views, { multiplyVector }: ColumnKernels): BlockKernels {
  const multiply = multiplyTwin(views);
  return {
    multiply,
    solveTriangular: solveTwin(views, multiply),
    cholesky(n, a, lda, work) {
      const { f64 } = views;
      for (let j = 0; j < n; j++) {
        const first = j - (j % PANEL);
        const row = a + 8 * j;
        const diagonal = row + 8 * j * lda;
        if (j === first)
          multiply(n - j, Math.min(PANEL, n - j), j, -1, row, 1, lda, row, lda, 1, diagonal, lda, true, work);
        multiplyVector(n - j, j - first, -1, row + 8 * first * lda, lda, row + 8 * first * lda, lda, diagonal);
        const at = diagonal >>> 3;
        if (!(f64[at] > 0 && f64[at] < Infinity)) return j;
        f64[at] = Math.sqrt(f64[at]);
        for (let i = 1; i < n - j; i++) f64[at + i] /= f64[at];
      }
      return n;
    },
  };
}
