import { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem, SemidefiniteBlock } from "../problem.js";
import { Sums } from "../sums.js";

/** The positions of a block that hold data, with the whole diagonal. Each column starts with its diagonal entry. */
export interface BlockPattern {
  readonly triangle: SparseMatrix;
  /** The position of each entry of the block's data. */
  readonly positions: Int32Array;
}

/** The matrix Σ xᵢFᵢ − F₀ of a block, by the positions of its pattern. */
export interface BlockActivity extends BlockPattern {
  readonly sums: Sums;
}

/** The left-hand sides of all constraints. */
export interface Activities {
  readonly rows: Sums;
  readonly conic: Sums;
  readonly blocks: readonly BlockActivity[];
}

/** `weight` is the factor of the constants in cones and blocks: 1 for a point and 0 for a direction. */
export function activitiesAt({ rows, conic, semidefinite }: ConicProblem, x: Float64Array, weight: number): Activities {
  const rowSums = new Sums(rows.matrix.rows).addProduct(rows.matrix, x);
  for (const { row, first, second, values } of rows.quadratic) {
    for (let k = 0; k < values.length; k++) {
      rowSums.addTriple(row, (first[k] === second[k] ? 0.5 : 1) * values[k], x[first[k]], x[second[k]]);
    }
  }
  const conicSums = new Sums(conic.matrix.rows).addProduct(conic.matrix, x);
  for (let i = 0; i < conic.offset.length; i++) conicSums.add(i, conic.offset[i], weight);
  const blocks = semidefinite.map((block) => {
    const { variables, values } = block;
    const { triangle, positions } = patternOf(block);
    const sums = new Sums(triangle.nonzeros);
    for (let k = 0; k < values.length; k++) {
      sums.add(positions[k], values[k], variables[k] < 0 ? -weight : x[variables[k]]);
    }
    return { triangle, positions, sums };
  });
  return { rows: rowSums, conic: conicSums, blocks };
}

const patterns = new WeakMap<SemidefiniteBlock, BlockPattern>();

export function patternOf(block: SemidefiniteBlock): BlockPattern {
  const pattern = patterns.get(block) ?? findPattern(block);
  patterns.set(block, pattern);
  return pattern;
}

function findPattern({ order, rows, columns }: SemidefiniteBlock): BlockPattern {
  const withDiagonal = (indices: Int32Array) => {
    const all = new Int32Array(indices.length + order);
    all.set(indices);
    for (let i = 0; i < order; i++) all[indices.length + i] = i;
    return all;
  };
  const ones = new Float64Array(rows.length + order).fill(1);
  const triangle = SparseMatrix.fromTriplets(order, order, withDiagonal(rows), withDiagonal(columns), ones);
  const { columnStarts, rowIndices } = triangle;
  const positions = rows.map((row, k) => {
    let low = columnStarts[columns[k]];
    for (let high = columnStarts[columns[k] + 1] - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (rowIndices[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  });
  return { triangle, positions };
}
