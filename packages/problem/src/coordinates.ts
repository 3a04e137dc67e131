import { multiply, multiplyTransposed } from "@minorant/linalg";
import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { BlockBuilder } from "./block-builder.js";
import { activitiesAt, type BlockActivity } from "./claims/activities.js";
import { objectiveAt } from "./claims/checks.js";
import type { ConicProblem, SemidefiniteBlock } from "./problem.js";
import type { BlockDual, Duals } from "./solution.js";
import { INFINITE_BOUND, Sums } from "./sums.js";

/** @internal Other coordinates for a problem without quadratic rows. What is left out stays as it is. */
export interface Coordinates {
  /** The old x is `origin` + `columns` · the new x. The matrix is invertible. */
  readonly origin?: Float64Array;
  readonly columns?: SparseMatrix;
  /** The positive factor of each row. */
  readonly rows?: Float64Array;
  /** A matrix that maps the product of the cones onto itself. */
  readonly conic?: SparseMatrix;
  /** For each block S, the positive diagonal D of the new block DSD. */
  readonly semidefinite?: readonly Float64Array[];
  /** The positive factor of the objective. */
  readonly objective?: number;
}

/**
 * A problem in other coordinates, and the way back. The new data are accurate to their own last digit, however much
 * cancels in them. The bounds of a variable that is mixed with others become rows, after the problem's own.
 * @internal
 */
export class ChangedProblem {
  readonly problem: ConicProblem;
  private readonly change: Required<Coordinates>;
  /** The factor of each variable that is only scaled, and 0 for the others. */
  private readonly scales: Float64Array;
  private readonly boundsAsRows: number[] = [];

  constructor(
    private readonly original: ConicProblem,
    coordinates: Coordinates,
  ) {
    const { costs, quadratic, lower, upper, rows, conic, semidefinite } = original;
    const {
      origin = new Float64Array(costs.length),
      columns = SparseMatrix.identity(costs.length),
      rows: rowFactors = rows.lower.map(() => 1),
      conic: map = SparseMatrix.identity(conic.offset.length),
      semidefinite: diagonals = semidefinite.map(({ order }) => new Float64Array(order).fill(1)),
      objective = 1,
    } = coordinates;
    this.change = { origin, columns, rows: rowFactors, conic: map, semidefinite: diagonals, objective };
    const byRow = columns.transpose();
    this.scales = costs.map((_, j) => {
      const at = byRow.columnStarts[j];
      return byRow.columnStarts[j + 1] === at + 1 && byRow.rowIndices[at] === j ? Math.max(0, byRow.values[at]) : 0;
    });
    const activities = activitiesAt(original, origin, 1);
    const low = (side: number, shifted: number) => (side > -INFINITE_BOUND ? shifted + 0 : -Infinity);
    const high = (side: number, shifted: number) => (side < INFINITE_BOUND ? shifted + 0 : Infinity);

    const matrix = new SparseBuilder();
    product(rows.matrix, columns).forEach((value, i, j) => {
      matrix.add(i, j, rowFactors[i] * value);
    });
    const rowLower = Array.from(rows.lower, (side, i) => low(side, -rowFactors[i] * activities.rows.minus(i, side)));
    const rowUpper = Array.from(rows.upper, (side, i) => high(side, -rowFactors[i] * activities.rows.minus(i, side)));
    this.scales.forEach((scale, j) => {
      if (scale > 0 || (lower[j] <= -INFINITE_BOUND && upper[j] >= INFINITE_BOUND)) return;
      for (let k = byRow.columnStarts[j]; k < byRow.columnStarts[j + 1]; k++) {
        matrix.add(rowLower.length, byRow.rowIndices[k], byRow.values[k]);
      }
      rowLower.push(low(lower[j], lower[j] - origin[j]));
      rowUpper.push(high(upper[j], upper[j] - origin[j]));
      this.boundsAsRows.push(j);
    });

    const slopes = new Sums(costs.length).addSymmetricProduct(quadratic, origin, 1);
    for (let j = 0; j < costs.length; j++) slopes.add(j, costs[j]);
    this.problem = {
      sense: original.sense,
      integers: original.integers,
      costs: applied(byRow, slopes).map((cost) => objective * cost),
      offset: objective * objectiveAt(original, origin),
      ...(quadratic && { quadratic: congruent(quadratic, columns, objective) }),
      lower: this.scales.map((scale, j) => (scale > 0 ? low(lower[j], (lower[j] - origin[j]) / scale) : -Infinity)),
      upper: this.scales.map((scale, j) => (scale > 0 ? high(upper[j], (upper[j] - origin[j]) / scale) : Infinity)),
      rows: {
        matrix: matrix.build(rowLower.length, costs.length),
        lower: Float64Array.from(rowLower),
        upper: Float64Array.from(rowUpper),
        quadratic: [],
      },
      conic: {
        matrix: product(map, product(conic.matrix, columns)),
        offset: applied(map, activities.conic),
        cones: conic.cones,
      },
      semidefinite: semidefinite.map((block, k) => changedBlock(block, activities.blocks[k], columns, diagonals[k])),
    };
  }

  /** The old point, or with `weight` 0 the old direction. */
  point(x: Float64Array, weight = 1): Float64Array {
    const { origin, columns } = this.change;
    const sums = new Sums(origin.length).addProduct(columns, x);
    for (let j = 0; j < origin.length; j++) sums.add(j, weight, origin[j]);
    return sums.values;
  }

  /** The multipliers of the old problem. */
  duals(duals: Duals): Duals {
    const { rows, conic, semidefinite, objective } = this.change;
    const bounds = this.scales.map((scale, j) => (scale > 0 ? duals.bounds[j] / scale / objective : 0));
    const own = this.original.rows.lower.length;
    this.boundsAsRows.forEach((j, k) => {
      bounds[j] = duals.rows[own + k] / objective;
    });
    return {
      bounds,
      rows: rows.map((factor, i) => (factor * duals.rows[i]) / objective),
      conic: multiplyTransposed(conic, duals.conic).map((value) => value / objective),
      semidefinite: duals.semidefinite.map((block, k): BlockDual => {
        const { kind, order } = block;
        const d = semidefinite[k];
        const other = (at: number) => (kind === "dense" ? d[Math.floor(at / order)] / objective : objective ** -0.5);
        return { ...block, values: block.values.map((value, at) => value * d[at % order] * other(at)) };
      }),
    };
  }
}

/** The matrix times sums, with the digits that the sums' values have lost. */
function applied(matrix: SparseMatrix, { values, remainders }: Sums): Float64Array {
  const lost = multiply(matrix, remainders);
  return new Sums(matrix.rows).addProduct(matrix, values).values.map((value, i) => value + lost[i]);
}

/** A·B with compensated sums, and without zeros. */
function product(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  const builder = new SparseBuilder();
  const sums = new Sums(a.rows);
  for (let j = 0; j < b.columns; j++) {
    const touched: number[] = [];
    for (let p = b.columnStarts[j]; p < b.columnStarts[j + 1]; p++) {
      const k = b.rowIndices[p];
      for (let q = a.columnStarts[k]; q < a.columnStarts[k + 1]; q++) {
        if (sums.sizes[a.rowIndices[q]] === 0) touched.push(a.rowIndices[q]);
        sums.add(a.rowIndices[q], a.values[q], b.values[p]);
      }
    }
    for (const i of touched) {
      if (sums.values[i] !== 0) builder.add(i, j, sums.values[i]);
      sums.values[i] = sums.remainders[i] = sums.sizes[i] = 0;
    }
  }
  return builder.build(a.rows, b.columns);
}

/** The lower triangle of factor·T'QT, for the lower triangle of Q. */
function congruent(triangle: SparseMatrix, columns: SparseMatrix, factor: number): SparseMatrix {
  const [whole, lower] = [new SparseBuilder(), new SparseBuilder()];
  triangle.forEach((value, i, j) => {
    whole.add(i, j, value);
    if (i !== j) whole.add(j, i, value);
  });
  product(columns.transpose(), product(whole.build(triangle.rows, triangle.rows), columns)).forEach((value, i, j) => {
    if (i >= j) lower.add(i, j, factor * value);
  });
  return lower.build(triangle.rows, triangle.rows);
}

function changedBlock(
  { order, variables, values }: SemidefiniteBlock,
  { triangle, positions, sums }: BlockActivity,
  columns: SparseMatrix,
  diagonal: Float64Array,
): SemidefiniteBlock {
  const byPosition = new SparseBuilder();
  for (let k = 0; k < values.length; k++) if (variables[k] >= 0) byPosition.add(positions[k], variables[k], values[k]);
  const block = new BlockBuilder();
  const columnOf = new Int32Array(triangle.nonzeros);
  for (let j = 0; j < order; j++) columnOf.fill(j, triangle.columnStarts[j], triangle.columnStarts[j + 1]);
  const add = (value: number, position: number, variable: number) => {
    const [i, j] = [triangle.rowIndices[position], columnOf[position]];
    block.add(variable, i, j, value * diagonal[i] * diagonal[j]);
  };
  for (let position = 0; position < columnOf.length; position++) add(-sums.values[position], position, -1);
  product(byPosition.build(columnOf.length, columns.rows), columns).forEach(add);
  return block.build(order);
}
