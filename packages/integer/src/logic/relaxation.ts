import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, type Indicator, relaxLogic, type SpecialOrderedSet } from "@minorant/problem";
import { isFixed, isOpen } from "./branching.js";
import { type Box, impliedBounds, type LinearRow, largestExcess, rowOf } from "./implied-bounds.js";

/**
 * A binary variable counts as whole within 1e-6. An M beyond the inverse of that, in units of the row's largest
 * coefficient, would let a whole unit slip through, so such a constraint is left to branching.
 */
const LARGEST_M = 1e6;

/**
 * A problem without logical constraints that has every feasible point of a node. A logical constraint is stated with
 * binary variables and a constant M where bounds prove one, and is left out otherwise.
 */
export class LogicRelaxation {
  readonly problem: ConicProblem;
  /** Whether nothing was left out. */
  isComplete = true;
  private readonly matrix = new SparseBuilder();
  private readonly sides: { lower: number[]; upper: number[] };
  private dimension: number;

  /** `cutoff` is a row that only the points of interest need satisfy. It helps to prove bounds. */
  constructor(original: ConicProblem, node: Box, cutoff?: LinearRow) {
    const { rows, sets = [], indicators = [] } = original;
    const isOn = ({ variable, value }: Indicator) => isFixed(node, variable) && node.lower[variable] === value;
    const { lower, upper } = node;
    const base = relaxLogic({ ...original, lower, upper, indicators: indicators.filter((own) => !isOn(own)) });
    const byRow = rows.matrix.transpose();
    const quadratic = new Set(rows.quadratic.map(({ row }) => row));
    const linear = Array.from(rows.lower.keys()).flatMap((i) => (quadratic.has(i) ? [] : [rowOf(byRow, i, base.rows)]));
    const box = impliedBounds(cutoff ? [cutoff, ...linear] : linear, node);
    this.dimension = base.costs.length;
    this.matrix.addMatrix(0, 0, rows.matrix);
    this.sides = { lower: Array.from(base.rows.lower), upper: Array.from(base.rows.upper) };
    for (const indicator of indicators) {
      if (!isFixed(node, indicator.variable)) this.addIndicator(indicator, rowOf(byRow, indicator.row, rows), box);
    }
    for (const set of sets) if (isOpen(set, node)) this.addSet(set, box);
    this.problem = this.assemble(base);
  }

  /** side·a'x ≤ side·bound + M·|z − value|. */
  private addIndicator({ variable, value }: Indicator, row: LinearRow, box: Box): void {
    const unit = row.values.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0) || 1;
    for (const side of [1, -1]) {
      const limit = side > 0 ? row.upper : -row.lower;
      if (limit === Infinity) continue;
      const m = largestExcess(row, side, box);
      if (!(m <= LARGEST_M * unit)) {
        this.isComplete = false;
        continue;
      }
      const i = this.addRow(limit + m * value);
      row.indices.forEach((j, k) => {
        this.matrix.add(i, j, side * row.values[k]);
      });
      this.matrix.add(i, variable, value === 1 ? m : -m);
    }
  }

  /** One binary variable for each window of `type` neighbours lets its members differ from 0, and at most one is 1. */
  private addSet({ type, variables }: SpecialOrderedSet, { lower, upper }: Box): void {
    if (!variables.every((j) => Math.max(-lower[j], upper[j]) <= LARGEST_M)) {
      this.isComplete = false;
      return;
    }
    const [first, windows] = [this.dimension, variables.length - type + 1];
    this.dimension += windows;
    const choice = this.addRow(1);
    for (let w = 0; w < windows; w++) this.matrix.add(choice, first + w, 1);
    variables.forEach((j, k) => {
      for (const side of [1, -1]) {
        const i = this.addRow(0);
        const reach = Math.max(0, side > 0 ? upper[j] : -lower[j]);
        this.matrix.add(i, j, side);
        for (let w = Math.max(0, k - type + 1); w <= Math.min(k, windows - 1); w++)
          this.matrix.add(i, first + w, -reach);
      }
    });
  }

  private addRow(upper: number): number {
    this.sides.lower.push(-Infinity);
    return this.sides.upper.push(upper) - 1;
  }

  private assemble(base: ConicProblem): ConicProblem {
    const { dimension, sides } = this;
    const { variableNames: _, quadratic, conic, ...rest } = base;
    const added = Array.from({ length: dimension - base.costs.length }, (_, k) => base.costs.length + k);
    const extended = (values: Float64Array, fill: number) => Float64Array.from([...values, ...added.map(() => fill)]);
    return {
      ...rest,
      costs: extended(base.costs, 0),
      ...(quadratic && { quadratic: resized(quadratic, dimension, dimension) }),
      lower: extended(base.lower, 0),
      upper: extended(base.upper, 1),
      integers: Int32Array.from([...base.integers, ...added]),
      rows: {
        matrix: this.matrix.build(sides.lower.length, dimension),
        lower: Float64Array.from(sides.lower),
        upper: Float64Array.from(sides.upper),
        quadratic: base.rows.quadratic,
      },
      conic: { ...conic, matrix: resized(conic.matrix, conic.matrix.rows, dimension) },
    };
  }
}

/** The matrix with empty rows and columns appended. */
function resized({ columnStarts, rowIndices, values, nonzeros }: SparseMatrix, rows: number, columns: number) {
  const starts = new Int32Array(columns + 1).fill(nonzeros);
  starts.set(columnStarts);
  return new SparseMatrix(rows, columns, starts, rowIndices, values);
}
