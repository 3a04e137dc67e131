import { rankUpdate } from "@minorant/linalg";
import { DenseMatrix, SparseBuilder, type SparseMatrix, smat, svec, svecIndex, svecLength } from "@minorant/matrix";
import {
  type BlockDual,
  type ConeSpec,
  type ConicForm,
  type ConicProblem,
  conicForm,
  type Duals,
  INFINITE_BOUND,
  projectOntoCones,
} from "@minorant/problem";

/** A cone that is no product of intervals, and its first row. */
export interface CurvedCone {
  readonly start: number;
  readonly cone: ConeSpec;
}

/** A semidefinite block, and the first row of its `svec`. */
export interface Block {
  readonly start: number;
  readonly order: number;
}

/**
 * The problem as: minimise x'Px/2 + q'x subject to Ax + b ∈ C. The rows of A are the bounded variables, the ranged
 * rows, the conic rows and the semidefinite blocks, in that order. C is a product of intervals, cones and blocks.
 */
export class StackedForm {
  /** 1 for a minimisation and −1 for a maximisation. */
  readonly sign: number;
  /** The lower triangle of P. */
  readonly quadratic: SparseMatrix;
  readonly costs: Float64Array;
  readonly matrix: SparseMatrix;
  readonly constants: Float64Array;
  /** The intervals of the rows before the blocks. That of a row in a curved cone is the whole line. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cones: CurvedCone[] = [];
  readonly blocks: Block[] = [];
  private readonly conicForm: ConicForm;
  private readonly bounded: number[] = [];
  private readonly firstConic: number;

  constructor(readonly problem: ConicProblem) {
    this.conicForm = conicForm(problem);
    const { costs, quadratic, lower, upper, rows, conic, semidefinite } = this.conicForm.problem;
    this.sign = problem.sense === "minimize" ? 1 : -1;
    this.costs = costs.map((cost) => this.sign * cost);
    const curvature = new SparseBuilder();
    if (quadratic) curvature.addMatrix(0, 0, quadratic, this.sign);
    this.quadratic = curvature.build(costs.length, costs.length);

    for (let j = 0; j < costs.length; j++) {
      if (lower[j] > -INFINITE_BOUND || upper[j] < INFINITE_BOUND) this.bounded.push(j);
    }
    this.firstConic = this.bounded.length + rows.matrix.rows;
    let count = this.firstConic + conic.matrix.rows;
    this.lower = new Float64Array(count).fill(-Infinity);
    this.upper = new Float64Array(count).fill(Infinity);
    for (const { order } of semidefinite) {
      this.blocks.push({ start: count, order });
      count += svecLength(order);
    }
    this.constants = new Float64Array(count);
    const builder = new SparseBuilder();
    this.stackIntervals(builder);
    this.stackCones(builder);
    this.stackBlocks(builder);
    this.matrix = builder.build(count, costs.length);
  }

  /** A point on the boundary of the row's set: the finite end of its interval that is nearer to zero, or else zero. */
  sideOf(row: number): number {
    if (row >= this.lower.length) return 0;
    const side = Math.abs(this.lower[row]) < Math.abs(this.upper[row]) ? this.lower[row] : this.upper[row];
    return Number.isFinite(side) ? side : 0;
  }

  /** The nearest multipliers that the intervals and the curved cones allow. Those of the blocks stay as they are. */
  withDualSigns(y: Float64Array): Float64Array {
    const { lower, upper } = this;
    const result = y.slice();
    for (let i = 0; i < lower.length; i++) if (y[i] > 0 ? lower[i] === -Infinity : upper[i] === Infinity) result[i] = 0;
    for (const { start, cone } of this.cones) {
      result.set(projectOntoCones([cone], y.subarray(start, start + cone.dimension), true), start);
    }
    return result;
  }

  /** The problem's multipliers, from the y of Px + q = A'y. Without a point `x` they are those of a dual ray. */
  dualsOf(y: Float64Array, x?: Float64Array): Duals {
    const { problem, bounded, firstConic } = this;
    // A dual ray belongs to the minimisation of 0, whatever the sense.
    const sign = x ? this.sign : 1;
    const bounds = new Float64Array(this.costs.length);
    bounded.forEach((j, row) => {
      bounds[j] = sign * y[row];
    });
    const rows = y.slice(bounded.length, firstConic).map((value) => sign * value);
    const conic = y.slice(firstConic, this.lower.length);
    const semidefinite = this.blocks.map(({ start, order }): BlockDual => {
      const matrix = smat(y.subarray(start, start + svecLength(order)), new DenseMatrix(order, order));
      return { kind: "dense", order, values: matrix.data };
    });
    if (problem.rows.quadratic.length === 0) return { bounds, rows, conic, semidefinite };
    const own = problem.conic.offset.length;
    return {
      bounds,
      rows: x ? this.conicForm.rowDuals(x, { rows, conic }) : rows,
      conic: conic.slice(0, own),
      quadratic: conic.slice(own),
      semidefinite,
    };
  }

  /** The inverse of `dualsOf` for a solution. */
  multipliersOf(duals: Duals): Float64Array {
    const { bounded, firstConic, sign } = this;
    const y = new Float64Array(this.constants.length);
    y.set(bounded.map((j) => sign * duals.bounds[j]));
    y.set(
      duals.rows.map((value) => sign * value),
      bounded.length,
    );
    y.set(duals.conic, firstConic);
    if (duals.quadratic) y.set(duals.quadratic, firstConic + duals.conic.length);
    this.blocks.forEach(({ start, order }, k) => {
      svec(wholeMatrix(duals.semidefinite[k]), y.subarray(start, start + svecLength(order)));
    });
    return y;
  }

  private stackIntervals(builder: SparseBuilder): void {
    const { lower, upper, rows } = this.conicForm.problem;
    const setInterval = (row: number, from: number, to: number) => {
      if (from > -INFINITE_BOUND) this.lower[row] = from;
      if (to < INFINITE_BOUND) this.upper[row] = to;
    };
    this.bounded.forEach((j, row) => {
      builder.add(row, j, 1);
      setInterval(row, lower[j], upper[j]);
    });
    const first = this.bounded.length;
    builder.addMatrix(first, 0, rows.matrix);
    for (let i = 0; i < rows.matrix.rows; i++) setInterval(first + i, rows.lower[i], rows.upper[i]);
  }

  private stackCones(builder: SparseBuilder): void {
    const { matrix, offset, cones } = this.conicForm.problem.conic;
    let start = this.firstConic;
    builder.addMatrix(start, 0, matrix);
    this.constants.set(offset, start);
    for (const cone of cones) {
      const end = start + cone.dimension;
      if (cone.kind === "zero") this.upper.fill(0, start, end);
      if (cone.kind === "zero" || cone.kind === "nonnegative") this.lower.fill(0, start, end);
      else this.cones.push({ start, cone });
      start = end;
    }
  }

  private stackBlocks(builder: SparseBuilder): void {
    this.problem.semidefinite.forEach(({ order, variables, rows, columns, values }, block) => {
      const { start } = this.blocks[block];
      for (let k = 0; k < values.length; k++) {
        const row = start + svecIndex(order, rows[k], columns[k]);
        const value = rows[k] === columns[k] ? values[k] : Math.SQRT2 * values[k];
        if (variables[k] < 0) this.constants[row] -= value;
        else builder.add(row, variables[k], value);
      }
    });
  }
}

function wholeMatrix(dual: BlockDual): DenseMatrix {
  const { order, values } = dual;
  return dual.kind === "dense"
    ? new DenseMatrix(order, order, values)
    : rankUpdate(new DenseMatrix(order, dual.rank, values));
}
