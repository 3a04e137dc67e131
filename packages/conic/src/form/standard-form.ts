import { multiplyTransposed } from "@minorant/linalg";
import { DenseMatrix, SparseBuilder, SparseMatrix, smat, svecIndex, svecLength } from "@minorant/matrix";
import type { BlockDual, ConicProblem } from "@minorant/problem";
import type { Point } from "../reductions/reduction.js";
import type { BlockRows } from "./block-rows.js";
import { type ConeRows, coneRows } from "./cone-rows.js";
import { equilibrate, type Scales } from "./equilibrate.js";

/**
 * Minimise x'Px/2 + q'x subject to Ax + s = b with s in a product of cones, equilibrated. The rows are those of
 * `layout`, which `matrix` holds, and then those of the semidefinite blocks, which `blockMatrix` holds.
 */
export class StandardForm {
  readonly layout: ConeRows;
  readonly blocks: BlockRows[] = [];
  /** The lower triangle of P. */
  readonly quadratic: SparseMatrix;
  readonly costs: Float64Array;
  readonly matrix: SparseMatrix;
  /** It has a row for every row of A, but entries only in the blocks. */
  readonly blockMatrix: SparseMatrix;
  readonly constants: Float64Array;
  readonly scales: Scales;

  constructor(private readonly problem: ConicProblem) {
    this.layout = coneRows(problem);
    const columns = problem.costs.length + this.layout.added;
    let rows = this.layout.constants.length;
    for (const { order } of problem.semidefinite) {
      this.blocks.push({ start: rows, order });
      rows += svecLength(order);
    }
    this.costs = new Float64Array(columns);
    this.costs.set(problem.costs);
    this.constants = new Float64Array(rows);
    this.constants.set(this.layout.constants);
    const quadratic = new SparseBuilder();
    if (problem.quadratic) quadratic.addMatrix(0, 0, problem.quadratic);
    this.quadratic = quadratic.build(columns, columns);
    this.matrix = this.mapRows();
    this.blockMatrix = this.stackBlocks();
    this.scales = equilibrate(this);
  }

  /** The problem's objective, from that of this form. */
  objectiveOf(value: number): number {
    return this.problem.offset + value * this.scales.primal * this.scales.dual;
  }

  /** The problem's point and multipliers for (x, z)/τ. */
  pointOf(x: Float64Array, z: Float64Array, tau: number): Point {
    const { problem, layout, scales } = this;
    const unscaled = new Float64Array(z.length);
    for (let i = 0; i < z.length; i++) unscaled[i] = (z[i] * scales.rows[i] * scales.dual) / tau;
    const sources = multiplyTransposed(layout.map, unscaled.subarray(0, layout.map.rows));
    const firstConic = problem.rows.lower.length;
    const firstVariable = firstConic + problem.conic.offset.length;
    const semidefinite = this.blocks.map(({ start, order }): BlockDual => {
      const matrix = smat(unscaled.subarray(start, start + svecLength(order)), new DenseMatrix(order, order));
      return { kind: "dense", order, values: matrix.data };
    });
    return {
      x: problem.costs.map((_, j) => (x[j] * scales.columns[j] * scales.primal) / tau),
      duals: {
        rows: sources.slice(0, firstConic),
        conic: sources.slice(firstConic, firstVariable),
        bounds: sources.slice(firstVariable, firstVariable + problem.costs.length),
        semidefinite,
      },
    };
  }

  /** A = −map·[rows; conic rows; I]. */
  private mapRows(): SparseMatrix {
    const { rows, conic } = this.problem;
    const { columnStarts, rowIndices, values, rows: count } = this.layout.map;
    const builder = new SparseBuilder();
    const add = (source: number, column: number, value: number) => {
      if (value === 0) return;
      for (let k = columnStarts[source]; k < columnStarts[source + 1]; k++) {
        builder.add(rowIndices[k], column, -values[k] * value);
      }
    };
    const firstConic = rows.matrix.rows;
    rows.matrix.forEach((value, i, j) => {
      add(i, j, value);
    });
    conic.matrix.forEach((value, i, j) => {
      add(firstConic + i, j, value);
    });
    for (let j = 0; j < this.costs.length; j++) add(firstConic + conic.matrix.rows + j, j, 1);
    return builder.build(count, this.costs.length);
  }

  /** s = svec(Σ xᵢFᵢ − F₀). It also writes the blocks' part of b. */
  private stackBlocks(): SparseMatrix {
    const { constants, costs, blocks } = this;
    const { semidefinite } = this.problem;
    const most = semidefinite.reduce((sum, { values }) => sum + values.length, 0);
    const [places, owners, entries] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
    let count = 0;
    for (let block = 0; block < blocks.length; block++) {
      const { order, variables, rows, columns, values } = semidefinite[block];
      const { start } = blocks[block];
      for (let k = 0; k < values.length; k++) {
        const row = start + svecIndex(order, rows[k], columns[k]);
        const value = rows[k] === columns[k] ? values[k] : Math.SQRT2 * values[k];
        if (variables[k] < 0) constants[row] -= value;
        else if (value !== 0) {
          places[count] = row;
          owners[count] = variables[k];
          entries[count++] = -value;
        }
      }
    }
    const triplets = [places.subarray(0, count), owners.subarray(0, count), entries.subarray(0, count)] as const;
    return SparseMatrix.fromTriplets(constants.length, costs.length, ...triplets);
  }
}
