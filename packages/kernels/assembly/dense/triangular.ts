import { bytes, madd } from "../vector/simd";
import { multiply } from "./multiply";
import { columnOf, firstNonzero, multiplyTile, pack, STEP, stripBytes } from "./tile";

/** The largest triangle that is packed whole. */
const PACKED_ORDER = 128;
/** Rows solved together: they fit the first cache, and hide the latency of each other's divisions. */
const HEIGHT = 16;

export function solveTriangular(
  m: i32,
  n: i32,
  t: usize,
  tRow: i32,
  tColumn: i32,
  upper: bool,
  unit: bool,
  b: usize,
  bRow: i32,
  bColumn: i32,
  work: usize,
): void {
  if (m <= 0 || n <= 0) return;
  if (n <= PACKED_ORDER) {
    // An upper triangle read from its last entry backwards is a lower one.
    const last = upper ? n - 1 : 0;
    const sign = upper ? -1 : 1;
    const corner = t + bytes(last * (tRow + tColumn));
    solvePacked(m, n, corner, sign * tRow, sign * tColumn, unit, b + bytes(last * bColumn), bRow, sign * bColumn, work);
    return;
  }
  const early = (n >> 1) & ~3;
  const late = n - early;
  const earlyAt = upper ? late : 0;
  const lateAt = upper ? 0 : early;
  const solved = b + bytes(earlyAt * bColumn);
  const rest = b + bytes(lateAt * bColumn);
  const coupling = t + bytes(lateAt * tRow + earlyAt * tColumn);
  solveTriangular(
    m,
    early,
    t + bytes(earlyAt * (tRow + tColumn)),
    tRow,
    tColumn,
    upper,
    unit,
    solved,
    bRow,
    bColumn,
    work,
  );
  if (bRow === 1) multiply(m, late, early, -1, solved, 1, bColumn, coupling, tColumn, tRow, rest, bColumn, false, work);
  else multiply(late, m, early, -1, coupling, tRow, tColumn, solved, 1, bRow, rest, bRow, false, work);
  solveTriangular(m, late, t + bytes(lateAt * (tRow + tColumn)), tRow, tColumn, upper, unit, rest, bRow, bColumn, work);
}

function solvePacked(
  m: i32,
  n: i32,
  t: usize,
  tRow: i32,
  tColumn: i32,
  unit: bool,
  b: usize,
  bRow: i32,
  bColumn: i32,
  work: usize,
): void {
  const spacing = stripBytes((n + 3) & ~3);
  const triangle = work + <usize>(HEIGHT >> 2) * spacing;
  for (let j = 0, strip = triangle; j < n; j += 4, strip += spacing) {
    const rows = min(4, n - j);
    pack(rows, j + rows, t + bytes(j * tRow), tRow, tColumn, strip, spacing);
    for (let i = 0; unit && i < rows; i++) store<f64>(columnOf(strip, j + i) + bytes(i), 1);
  }
  for (let i = 0; i < m; i += HEIGHT) {
    const rows = min(HEIGHT, m - i);
    const block = b + bytes(i * bRow);
    pack(rows, n, block, bRow, bColumn, work, spacing);
    solveStrips(rows, n, triangle, work, spacing);
    unpack(rows, n, work, spacing, block, bRow, bColumn);
  }
}

/** X T' = B on packed strips. Leading columns of zeros in B stay zero, so inverting T takes a third of the work. */
export function solveStrips(m: i32, n: i32, triangle: usize, strips: usize, spacing: usize): void {
  const end = strips + <usize>((m + 3) >> 2) * spacing;
  for (let j = 0, t = triangle; j < n; j += 4, t += spacing) {
    for (let x = strips; x < end; x += spacing) {
      const first = max(firstNonzero(x), firstNonzero(t));
      if (first < j) multiplyTile(j - first, -1, columnOf(x, first), columnOf(t, first), columnOf(x, j), STEP);
    }
    const width = min(4, n - j);
    for (let p = 0; p < width; p++) {
      for (let x = strips; x < end; x += spacing) {
        if (firstNonzero(x) < j + 4) solveColumn(p, columnOf(t, j) + bytes(p), columnOf(x, j));
      }
    }
  }
}

/** Finishes column p of a tile, given row p of the diagonal tile. It divides, as the usual error bounds assume. */
function solveColumn(p: i32, row: usize, x: usize): void {
  const target = x + <usize>p * STEP;
  let upper = v128.load(target);
  let lower = v128.load(target, 16);
  for (; x < target; x += STEP, row += STEP) {
    const factor = f64x2.neg(v128.load64_splat(row));
    upper = madd(v128.load(x), factor, upper);
    lower = madd(v128.load(x, 16), factor, lower);
  }
  const pivot = v128.load64_splat(row);
  v128.store(target, f64x2.div(upper, pivot));
  v128.store(target, f64x2.div(lower, pivot), 16);
}

function unpack(m: i32, n: i32, strip: usize, spacing: usize, b: usize, rowStride: i32, columnStride: i32): void {
  const down = bytes(rowStride);
  for (let i = 0; i < m; i += 4, strip += spacing) {
    const rows = m - i;
    const end = columnOf(strip, n);
    for (let from = columnOf(strip, 0), to = b + <usize>i * down; from < end; from += STEP, to += bytes(columnStride)) {
      if (rowStride === 1 && rows >= 4) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
        continue;
      }
      store<f64>(to, load<f64>(from));
      if (rows > 1) store<f64>(to + down, load<f64>(from, 8));
      if (rows > 2) store<f64>(to + 2 * down, load<f64>(from, 16));
      if (rows > 3) store<f64>(to + 3 * down, load<f64>(from, 24));
    }
  }
}
