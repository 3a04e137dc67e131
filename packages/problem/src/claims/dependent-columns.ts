import { addScaled, dot, norm } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "../problem.js";
import { largestSize } from "../sums.js";
import { normalizer } from "./cancellation.js";

/** A column is nearly dependent if the others explain all but this share of it. Its Newton pivot is the square. */
const NEARLY_DEPENDENT = 1e-5;
/** With less than this share of the terms of its combination left, it is dependent but for rounding, and stays. */
const DEPENDENT = 64 * Number.EPSILON;
/** A column is dense if it has this share of the entries of the longest one. */
const DENSE_SHARE = 0.25;
/** Columns are mixed only where that takes no more flops for each entry of the problem than a few Newton steps. */
const FLOPS_PER_ENTRY = 400;
/** A variable whose bounds are closer than this cannot go far along any direction, and is left out. */
const NARROW_BOX = 1e3;

/** @internal New variables, each as a combination of the old `variables`. */
export interface Mixture {
  readonly variables: readonly number[];
  readonly combinations: readonly Float64Array[];
  /** The length of the shortest old column. The new ones have the length 1. */
  readonly shortest: number;
}

/**
 * Combinations of the dense columns that are orthonormal, if those columns are nearly dependent, as the powers of raw
 * years are. No scaling helps there, and the optimum lies far out along the direction that the columns hardly see.
 * @internal
 */
export function orthogonalMixture(problem: ConicProblem): Mixture | undefined {
  const matrices = [
    problem.rows.matrix,
    problem.conic.matrix,
    ...(problem.quadratic ? [whole(problem.quadratic)] : []),
  ];
  const lengths = eligibleLengths(problem, matrices);
  let longest = 0;
  for (let j = 0; j < lengths.length; j++) longest = Math.max(longest, lengths[j]);
  const variables: number[] = [];
  for (let j = 0; j < lengths.length; j++) if (lengths[j] >= Math.max(2, DENSE_SHARE * longest)) variables.push(j);
  const entries = matrices.reduce((sum, { nonzeros }) => sum + nonzeros, 0);
  const mostRows = (FLOPS_PER_ENTRY * entries) / (4 * variables.length ** 2);
  const columns = variables.length >= 2 && longest <= mostRows && denseColumns(matrices, variables, mostRows);
  if (!columns) return undefined;
  const sizes = columns.map((column) => norm(column));
  const shortest = sizes.reduce((least, size) => Math.min(least, size || Infinity), Infinity);
  const combinations = variables.map((_, k) => new Float64Array(variables.length).fill(1, k, k + 1));
  const basis: number[] = [];
  let smallest = 1;
  // The modified method of Gram and Schmidt, which also keeps the combinations.
  columns.forEach((column, k) => {
    const combination = combinations[k].slice();
    for (const i of basis) {
      const share = dot(columns[i], column);
      addScaled(-share, columns[i], column);
      addScaled(-share, combinations[i], combination);
    }
    const left = norm(column);
    let terms = 0;
    for (let i = 0; i <= k; i++) terms += sizes[i] * Math.abs(combination[i]);
    if (!(left > DEPENDENT * terms)) return;
    smallest = Math.min(smallest, left / sizes[k]);
    for (let i = 0; i < column.length; i++) column[i] /= left;
    for (let i = 0; i <= k; i++) combinations[k][i] = combination[i] / left;
    basis.push(k);
  });
  return smallest < NEARLY_DEPENDENT ? { variables, combinations, shortest } : undefined;
}

/** The number of entries in each column, or 0 for a variable that is in a block or in a narrow box. */
function eligibleLengths({ lower, upper, semidefinite }: ConicProblem, matrices: readonly SparseMatrix[]): Int32Array {
  const lengths = new Int32Array(lower.length);
  for (const { columnStarts } of matrices) {
    for (let j = 0; j < lengths.length; j++)
      if (upper[j] - lower[j] > NARROW_BOX) lengths[j] += columnStarts[j + 1] - columnStarts[j];
  }
  for (const { variables } of semidefinite) {
    for (let k = 0; k < variables.length; k++) if (variables[k] >= 0) lengths[variables[k]] = 0;
  }
  return lengths;
}

/** The columns on the rows that they touch. Each row is scaled, or a large one would make any columns look parallel. */
function denseColumns(matrices: readonly SparseMatrix[], variables: readonly number[], mostRows: number) {
  const places = matrices.map(({ rows }) => new Int32Array(rows).fill(-1));
  let count = 0;
  for (const j of variables) {
    for (let m = 0; m < matrices.length; m++) {
      const { columnStarts, rowIndices } = matrices[m];
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
        if (places[m][rowIndices[k]] < 0) places[m][rowIndices[k]] = count++;
    }
    if (count > mostRows) return undefined;
  }
  const rowSizes = new Float64Array(count);
  const columns = variables.map((j) => {
    const column = new Float64Array(count);
    for (let m = 0; m < matrices.length; m++) {
      const { columnStarts, rowIndices, values } = matrices[m];
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) column[places[m][rowIndices[k]]] = values[k];
    }
    const size = largestSize(column) || 1;
    for (let i = 0; i < count; i++) rowSizes[i] = Math.max(rowSizes[i], Math.abs(column[i]) / size);
    return column;
  });
  const factors = rowSizes.map(normalizer);
  for (const column of columns) for (let i = 0; i < count; i++) column[i] *= factors[i];
  return columns;
}

function whole(triangle: SparseMatrix): SparseMatrix {
  const builder = new SparseBuilder();
  triangle.forEach((value, i, j) => {
    builder.add(i, j, value);
    if (i !== j) builder.add(j, i, value);
  });
  return builder.build(triangle.rows, triangle.columns);
}
