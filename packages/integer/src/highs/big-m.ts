import type { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, INFINITE_BOUND, Sums } from "@minorant/problem";

/** An integer variable's coefficient is a big M from this multiple of the smallest coefficient in its row on. */
export const BIG_M = 1e7;
/** Bounds are passed along chains of rows up to this length. */
const PASSES = 3;
/** Every implied bound and coefficient is loosened by this share of its terms, which covers their rounding. */
const MARGIN = 1e-12;

type Box = Pick<ConicProblem, "lower" | "upper">;

/**
 * The same integer points, with the big M of each binary variable cut down to what the rest of its row can reach
 * (Savelsbergh, 1994). Users write 1e9 where the bounds show that 100 would do.
 */
export function tightenBigM(problem: ConicProblem): ConicProblem {
  const { rows, lower, upper, integers } = problem;
  const byRow = rows.matrix.transpose();
  const { columnStarts, rowIndices, values } = byRow;
  const binaries = new Set(integers.filter((j) => lower[j] === 0 && upper[j] === 1));
  const [rowLower, rowUpper] = [rows.lower.slice(), rows.upper.slice()];
  let box: Box | undefined;
  for (let i = 0; i < byRow.columns; i++) {
    const [hasLower, hasUpper] = [rowLower[i] > -INFINITE_BOUND, rowUpper[i] < INFINITE_BOUND];
    if (hasLower === hasUpper) continue;
    const [sign, sides] = hasUpper ? [1, rowUpper] : [-1, rowLower];
    const entries = values.subarray(columnStarts[i], columnStarts[i + 1]);
    const smallest = entries.reduce((least, value) => Math.min(least, Math.abs(value) || Infinity), Infinity);
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      if (!binaries.has(rowIndices[k]) || Math.abs(values[k]) < BIG_M * smallest) continue;
      box ??= impliedBox(problem, byRow);
      // The row is sign·(rest + M·y) ≤ sign·side. It binds at one value of y, and is void at the other.
      const bindsAtOne = sign * values[k] > 0;
      const binding = bindsAtOne ? sides[i] - values[k] : sides[i];
      const needed = Math.max(smallest, largestRest(byRow, i, k, sign, box) - sign * binding);
      if (!(2 * needed < Math.abs(values[k]))) continue;
      values[k] = Math.sign(values[k]) * 2 ** Math.ceil(Math.log2(needed * (1 + MARGIN)));
      if (bindsAtOne) sides[i] = binding + values[k];
    }
  }
  return box ? { ...problem, rows: { ...rows, matrix: byRow.transpose(), lower: rowLower, upper: rowUpper } } : problem;
}

/** The most that `sign` times a row can be without its entry `skipped`, rounded up. */
function largestRest(byRow: SparseMatrix, row: number, skipped: number, sign: number, { lower, upper }: Box): number {
  const sum = new Sums(1);
  for (let k = byRow.columnStarts[row]; k < byRow.columnStarts[row + 1]; k++) {
    const value = sign * byRow.values[k];
    if (k === skipped || value === 0) continue;
    const bound = (value > 0 ? upper : lower)[byRow.rowIndices[k]];
    if (Math.abs(bound) >= INFINITE_BOUND) return Infinity;
    sum.add(0, value, bound);
  }
  return sum.values[0] + MARGIN * sum.sizes[0];
}

/**
 * Bounds that the rows imply. Rows with a big M are left out, because they are about to be loosened on the strength
 * of these bounds.
 */
function impliedBox({ lower, upper, rows }: ConicProblem, byRow: SparseMatrix): Box {
  const box = { lower: lower.slice(), upper: upper.slice() };
  const { columnStarts, rowIndices, values } = byRow;
  for (let pass = 0; pass < PASSES; pass++) {
    for (let i = 0; i < byRow.columns; i++) {
      const entries = Array.from({ length: columnStarts[i + 1] - columnStarts[i] }, (_, k) => columnStarts[i] + k);
      const used = entries.filter((k) => values[k] !== 0);
      const smallest = used.reduce((least, k) => Math.min(least, Math.abs(values[k])), Infinity);
      if (used.some((k) => Math.abs(values[k]) >= BIG_M * smallest)) continue;
      for (const sign of [1, -1]) {
        const side = sign > 0 ? rows.upper[i] : -rows.lower[i];
        const least = used.map((k) => sign * values[k] * (sign * values[k] > 0 ? box.lower : box.upper)[rowIndices[k]]);
        const finite = least.filter((term) => term > -INFINITE_BOUND);
        if (side >= INFINITE_BOUND || finite.length < least.length - 1) continue;
        const room = finite.reduce(
          (rest, term) => rest - term + MARGIN * Math.abs(term),
          side + MARGIN * Math.abs(side),
        );
        used.forEach((k, at) => {
          const isOpen = !(least[at] > -INFINITE_BOUND);
          if (!isOpen && finite.length < least.length) return;
          const [j, bound] = [rowIndices[k], (room + (isOpen ? 0 : least[at])) / (sign * values[k])];
          if (sign * values[k] > 0) box.upper[j] = Math.min(box.upper[j], bound);
          else box.lower[j] = Math.max(box.lower[j], bound);
        });
      }
    }
  }
  return box;
}
