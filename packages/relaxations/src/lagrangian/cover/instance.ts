import { InputError } from "@minorant/core";
import type { CoverInstance } from "@minorant/formats";
import { SparseMatrix } from "@minorant/matrix";
import { checkFinite } from "../checks.js";
import { type DualValue, type LagrangianClaim, type LagrangianValues, safeValue } from "../run.js";

export function checkCover({ costs, matrix }: CoverInstance): void {
  if (!(matrix instanceof SparseMatrix)) throw new InputError("A covering instance needs a SparseMatrix.");
  matrix.validate();
  checkFinite("costs", costs, matrix.columns);
  const bad = matrix.values.subarray(0, matrix.nonzeros).findIndex((value) => value !== 1);
  if (bad >= 0) throw new InputError(`Every entry of a covering matrix is 1, but one is ${matrix.values[bad]}.`);
}

/** Works out the bound and the cost anew, without solving. */
export function evaluateCover(instance: CoverInstance, { multipliers, solution }: LagrangianClaim): LagrangianValues {
  checkCover(instance);
  const { costs, matrix } = instance;
  checkFinite("multipliers", multipliers, matrix.rows, 0);
  const isInfeasible = coveredRows(matrix, costs.keys()).includes(0);
  const bound = isInfeasible ? Infinity : safeValue(dualValue(instance, multipliers, costs.slice()));
  return { bound, incumbent: solution ? coverCost(instance, solution) : Number.NaN };
}

/** The cost of some columns, or Infinity unless they are distinct and cover every row. */
export function coverCost({ costs, matrix }: CoverInstance, columns: Int32Array): number {
  if (new Set(columns).size < columns.length || columns.some((j) => costs[j] === undefined)) return Infinity;
  const isCovered = coveredRows(matrix, columns);
  return isCovered.includes(0) ? Infinity : columns.reduce((sum, j) => sum + costs[j], 0);
}

function coveredRows({ rows, columnStarts, rowIndices }: SparseMatrix, columns: Iterable<number>): Uint8Array {
  const isCovered = new Uint8Array(rows);
  for (const j of columns) for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) isCovered[rowIndices[p]] = 1;
  return isCovered;
}

/** The instance with only these columns. */
export function pickColumns({ costs, matrix }: CoverInstance, columns: Int32Array): CoverInstance {
  const { rows, columnStarts, rowIndices } = matrix;
  const starts = new Int32Array(columns.length + 1);
  for (const [k, j] of columns.entries()) starts[k + 1] = starts[k] + columnStarts[j + 1] - columnStarts[j];
  const picked = new Int32Array(starts[columns.length]);
  for (const [k, j] of columns.entries())
    picked.set(rowIndices.subarray(columnStarts[j], columnStarts[j + 1]), starts[k]);
  return {
    costs: Float64Array.from(columns, (j) => costs[j]),
    matrix: new SparseMatrix(rows, columns.length, starts, picked, new Float64Array(picked.length).fill(1)),
  };
}

/** Writes cⱼ − Σ yᵢ over the rows of each column j, and returns L(y) = Σ yᵢ + Σ min(0, that). */
export function reducedCosts({ costs, matrix }: CoverInstance, y: Float64Array, into: Float64Array): number {
  const { columnStarts, rowIndices } = matrix;
  let value = 0;
  for (let i = 0; i < y.length; i++) value += y[i];
  for (let j = 0, p = 0; j < costs.length; j++) {
    let reduced = costs[j];
    for (const end = columnStarts[j + 1]; p < end; p++) reduced -= y[rowIndices[p]];
    into[j] = reduced;
    if (reduced < 0) value += reduced;
  }
  return value;
}

/** `reducedCosts`, with the sizes that bound the rounding error. */
export function dualValue(instance: CoverInstance, y: Float64Array, reduced: Float64Array): DualValue {
  const value = reducedCosts(instance, y, reduced);
  let magnitude = y.reduce((sum, entry) => sum + entry, 0);
  let terms = y.length;
  for (let j = 0; j < reduced.length; j++) {
    // Only a reduced cost that is negative, or within rounding of it, can put an error into L.
    if (reduced[j] > y.length * Number.EPSILON * instance.costs[j]) continue;
    magnitude += 2 * Math.abs(instance.costs[j]) - reduced[j];
    terms++;
  }
  return { value, terms, magnitude };
}

/** For each row, the least of `score` over its columns, but at least 0. Infinity for a row that no column covers. */
export function rowMinima(
  { rows, columns, columnStarts, rowIndices }: SparseMatrix,
  score: (column: number) => number,
): Float64Array {
  const minima = new Float64Array(rows).fill(Infinity);
  for (let j = 0; j < columns; j++) {
    const value = Math.max(score(j), 0);
    for (let p = columnStarts[j]; p < columnStarts[j + 1]; p++) {
      if (value < minima[rowIndices[p]]) minima[rowIndices[p]] = value;
    }
  }
  return minima;
}
