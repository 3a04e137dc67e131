import { addScaled, dot, norm } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "../problem.js";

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

/** New variables, each as a combination of the old `variables`. */
export interface Mixture {
  readonly variables: readonly number[];
  readonly combinations: readonly Float64Array[];
  /** The length of the shortest old column. The new ones have the length 1. */
  readonly shortest: number;
}

/**
 * Combinations of the dense columns that are orthonormal, if those columns are nearly dependent, as the powers of raw
 * years are. No scaling helps there, and the optimum lies far out along the direction that the columns hardly see.
 */
export function orthogonalMixture(problem: ConicProblem): Mixture | undefined {
  const matrices = [
    problem.rows.matrix,
    problem.conic.matrix,
    ...(problem.quadratic ? [whole(problem.quadratic)] : []),
  ];
  const lengthOf = (j: number) =>
    matrices.reduce((sum, { columnStarts }) => sum + columnStarts[j + 1] - columnStarts[j], 0);
  const inBlocks = new Uint8Array(problem.costs.length);
  for (const { variables } of problem.semidefinite) for (const j of variables) if (j >= 0) inBlocks[j] = 1;
  const eligible = Array.from(problem.costs.keys()).filter(
    (j) => !inBlocks[j] && problem.upper[j] - problem.lower[j] > NARROW_BOX,
  );
  const longest = eligible.reduce((most, j) => Math.max(most, lengthOf(j)), 0);
  const variables = eligible.filter((j) => lengthOf(j) >= Math.max(2, DENSE_SHARE * longest));
  const entries = matrices.reduce((sum, { nonzeros }) => sum + nonzeros, 0);
  const mostRows = (FLOPS_PER_ENTRY * entries) / (4 * variables.length ** 2);
  const columns = variables.length >= 2 && longest <= mostRows && denseColumns(matrices, variables, mostRows);
  if (!columns) return undefined;
  const sizes = columns.map((column) => norm(column));
  const shortest = sizes.reduce((least, size) => Math.min(least, size || Infinity), Infinity);
  const combinations = variables.map((_, k) => Float64Array.from(variables, (_, i) => Number(i === k)));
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
    const terms = sizes.reduce((sum, size, i) => sum + size * Math.abs(combination[i]), 0);
    if (!(left > DEPENDENT * terms)) return;
    smallest = Math.min(smallest, left / sizes[k]);
    columns[k] = column.map((value) => value / left);
    combinations[k] = combination.map((value) => value / left);
    basis.push(k);
  });
  return smallest < NEARLY_DEPENDENT ? { variables, combinations, shortest } : undefined;
}

/** The columns on the rows that they touch. Each row is scaled, or a large one would make any columns look parallel. */
function denseColumns(matrices: readonly SparseMatrix[], variables: readonly number[], mostRows: number) {
  const places = new Map<number, number>();
  const forEachEntry = (j: number, visit: (place: number, value: number) => void) =>
    matrices.forEach(({ columnStarts, rowIndices, values }, m) => {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const key = rowIndices[k] * matrices.length + m;
        const place = places.get(key) ?? places.size;
        places.set(key, place);
        visit(place, values[k]);
      }
    });
  const sizes = variables.map((j) => {
    let largest = 0;
    forEachEntry(j, (_, value) => {
      largest = Math.max(largest, Math.abs(value));
    });
    return largest || 1;
  });
  if (places.size > mostRows) return undefined;
  const rowSizes = new Float64Array(places.size);
  const columns = variables.map((j, k) => {
    const column = new Float64Array(places.size);
    forEachEntry(j, (place, value) => {
      column[place] = value;
      rowSizes[place] = Math.max(rowSizes[place], Math.abs(value) / sizes[k]);
    });
    return column;
  });
  return columns.map((column) => column.map((value, i) => value && value / 2 ** Math.round(Math.log2(rowSizes[i]))));
}

function whole(triangle: SparseMatrix): SparseMatrix {
  const builder = new SparseBuilder();
  triangle.forEach((value, i, j) => {
    builder.add(i, j, value);
    if (i !== j) builder.add(j, i, value);
  });
  return builder.build(triangle.rows, triangle.columns);
}
