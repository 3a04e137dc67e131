import type { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, INFINITE_BOUND } from "@minorant/problem";

export type Box = Pick<ConicProblem, "lower" | "upper">;

/** lower ≤ Σ values[k]·x[indices[k]] ≤ upper. */
export interface LinearRow {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly lower: number;
  readonly upper: number;
}

/** A bound travels along one row in each pass, at least. Longer chains of rows are left to branching. */
const MOST_PASSES = 50;
/** A pass that moves no bound by this share is the last, as further ones would only creep. */
const PROGRESS = 1e-3;
/** Each sum is moved outwards by this share of its terms, which covers its rounding. */
const ROUNDING = 1e-12;

/** Row i of a matrix, from its transpose. */
export function rowOf(byRow: SparseMatrix, i: number, { lower, upper }: Box): LinearRow {
  const [start, end] = [byRow.columnStarts[i], byRow.columnStarts[i + 1]];
  const [indices, values] = [byRow.rowIndices.subarray(start, end), byRow.values.subarray(start, end)];
  return { indices, values, lower: widened(lower[i]), upper: widened(upper[i]) };
}

function widened(bound: number): number {
  return Math.abs(bound) >= INFINITE_BOUND ? bound * Infinity : bound;
}

/** The least value on the box of term k of `side` times the row. */
function leastTerm({ indices, values }: LinearRow, k: number, side: number, box: Box): number {
  const value = side * values[k];
  return value === 0 ? 0 : value * (value > 0 ? box.lower : box.upper)[indices[k]];
}

/** The least value on the box of `side` times the row: the sum of its finite terms, and the number of the others. */
function leastActivity(row: LinearRow, side: number, box: Box): { sum: number; infinite: number } {
  let [sum, infinite] = [0, 0];
  for (let k = 0; k < row.indices.length; k++) {
    const term = leastTerm(row, k, side, box);
    if (Number.isFinite(term)) sum += term - ROUNDING * Math.abs(term);
    else infinite++;
  }
  return { sum, infinite };
}

/** The most by which a point of the box can pass the row's upper side (1) or its lower side (−1). */
export function largestExcess(row: LinearRow, side: number, box: Box): number {
  const { sum, infinite } = leastActivity(row, -side, box);
  return infinite > 0 ? Infinity : Math.max(0, -sum - side * (side > 0 ? row.upper : row.lower));
}

/** Bounds that hold for every point of the box that satisfies the rows. */
export function impliedBounds(rows: readonly LinearRow[], given: Box): Box {
  const box = { lower: given.lower.map(widened), upper: given.upper.map(widened) };
  for (let pass = 0, moved = true; moved && pass < MOST_PASSES; pass++) {
    moved = false;
    for (const row of rows) for (const side of [1, -1]) moved = tighten(row, side, box) || moved;
  }
  return box;
}

/** Each term is at most the side less the least that the others can be. Returns whether a bound moved much. */
function tighten(row: LinearRow, side: number, box: Box): boolean {
  const limit = side > 0 ? row.upper : -row.lower;
  if (limit === Infinity) return false;
  const { sum, infinite } = leastActivity(row, side, box);
  if (infinite > 1) return false;
  let moved = false;
  row.indices.forEach((j, k) => {
    const [value, own] = [side * row.values[k], leastTerm(row, k, side, box)];
    if (value === 0 || (infinite === 1 && Number.isFinite(own))) return;
    const others = infinite === 1 ? sum : sum - own;
    const bound = (limit + ROUNDING * Math.abs(limit) - others) / value;
    // Bounds that cross would drive each other apart without end. The solver will find that nothing is feasible.
    const inside = Math.min(box.upper[j], Math.max(box.lower[j], bound));
    const bounds = value > 0 ? box.upper : box.lower;
    moved ||= Math.abs(bounds[j] - inside) > PROGRESS * (1 + Math.abs(inside));
    bounds[j] = inside;
  });
  return moved;
}
