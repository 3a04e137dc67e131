import { addTo, bytes } from "../vector/simd";
import { columnOf, endOfNonzeros, firstNonzero, multiplyTile, pack, STEP, stripBytes } from "./tile";

// The work area holds a tile, a block of A and a block of B. DENSE_WORK_BYTES in src/dense/index.ts covers them.
/** Two strips of this depth fit the first cache. */
const DEPTH = 256;
/** A packed block of A fits the second cache. */
const HEIGHT = 128;
const WIDTH = 1024;
const TILE_BYTES: usize = 128;

export function multiply(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aRow: i32,
  aColumn: i32,
  b: usize,
  bRow: i32,
  bColumn: i32,
  c: usize,
  ldc: i32,
  lowerOnly: bool,
  work: usize,
): void {
  if (m <= 0 || k <= 0) return;
  // Equal slices, so that the last is not a thin one.
  const slice = k <= DEPTH ? k : (k - 1) / ((k - 1) / DEPTH + 1) + 1;
  const spacing = stripBytes(slice);
  const packedA = work + TILE_BYTES;
  const packedB = packedA + <usize>((min(m, HEIGHT) + 3) >> 2) * spacing;
  for (let j = 0; j < n; j += WIDTH) {
    const width = min(WIDTH, n - j);
    for (let p = 0; p < k; p += slice) {
      const depth = min(slice, k - p);
      pack(width, depth, b + bytes(p * bRow + j * bColumn), bColumn, bRow, packedB, spacing);
      for (let i = lowerOnly ? j : 0; i < m; i += HEIGHT) {
        const height = min(HEIGHT, m - i);
        pack(height, depth, a + bytes(i * aRow + p * aColumn), aRow, aColumn, packedA, spacing);
        const diagonal = lowerOnly ? i - j : width;
        multiplyPacked(height, width, diagonal, alpha, packedA, packedB, spacing, c + bytes(i + j * ldc), ldc, work);
      }
    }
  }
}

/** Updates the entries (i, j) of an m×n block that have j ≤ i + `diagonal`. */
export function multiplyPacked(
  m: i32,
  n: i32,
  diagonal: i32,
  alpha: f64,
  packedA: usize,
  packedB: usize,
  spacing: usize,
  c: usize,
  ldc: i32,
  tile: usize,
): void {
  for (let j = 0, b = packedB; j < n; j += 4, b += spacing) {
    const top = max(0, j - diagonal);
    for (let i = top, a = packedA + <usize>(top >> 2) * spacing; i < m; i += 4, a += spacing) {
      const first = max(firstNonzero(a), firstNonzero(b));
      const depth = min(endOfNonzeros(a), endOfNonzeros(b)) - first;
      if (depth <= 0) continue;
      const corner = c + bytes(i + j * ldc);
      const onDiagonal = j === i + diagonal;
      if (i + 4 <= m && j + 4 <= n && !onDiagonal) {
        multiplyTile(depth, alpha, columnOf(a, first), columnOf(b, first), corner, bytes(ldc));
        continue;
      }
      for (let at: usize = 0; at < TILE_BYTES; at += 16) v128.store(tile + at, f64x2.splat(0));
      multiplyTile(depth, alpha, columnOf(a, first), columnOf(b, first), tile, STEP);
      addPartOfTile(min(4, m - i), min(4, n - j), onDiagonal, tile, corner, ldc);
    }
  }
}

function addPartOfTile(m: i32, n: i32, lowerOnly: bool, tile: usize, c: usize, ldc: i32): void {
  for (let j = 0; j < n; j++, tile += STEP, c += bytes(ldc)) {
    for (let at = lowerOnly ? bytes(j) : 0; at < bytes(m); at += 8) addTo(c + at, load<f64>(tile + at));
  }
}
