import { DenseMatrix, DimensionError, InputError } from "@minorant/matrix";
import { denseShift, projectOntoCones } from "./membership.js";
import type { ConicProblem, SemidefiniteBlock } from "./problem.js";
import type { BlockDual, Duals } from "./solution.js";
import { INFINITE_BOUND, Sums } from "./sums.js";
import { requireLength } from "./validate.js";

/**
 * What multipliers make of the constraints: the inequality gradient'x ≥ value, which holds at every feasible x.
 * Each multiplier is first moved into its dual cone, so a wrong sign shows as an error in the gradient.
 */
export class Lagrangian {
  readonly gradient: Sums;
  value = 0;
  /** The sum of the sizes of the terms of `value`. */
  valueSize = 0;

  /** `sign` turns the rates of change in `duals` into those of a minimisation. Quadratic rows are linearised at `x`. */
  constructor(
    private readonly problem: ConicProblem,
    duals: Duals,
    sign: number,
    x?: Float64Array,
  ) {
    const { costs, rows, conic, semidefinite } = problem;
    requireLength("multipliers of bounds", duals.bounds, costs.length);
    requireLength("multipliers of rows", duals.rows, rows.matrix.rows);
    requireLength("multipliers of conic rows", duals.conic, conic.matrix.rows);
    requireLength("multipliers of semidefinite blocks", duals.semidefinite, semidefinite.length);
    this.gradient = new Sums(costs.length);
    const y = duals.rows.map((multiplier, i) => this.addSide(sign * multiplier, rows.lower[i], rows.upper[i]));
    this.gradient.addTransposedProduct(rows.matrix, y);
    if (x) this.addQuadraticRows(y, x);
    const z = projectOntoCones(conic.cones, duals.conic, true);
    this.gradient.addTransposedProduct(conic.matrix, z);
    for (let i = 0; i < z.length; i++) this.addValue(-z[i] * conic.offset[i]);
    semidefinite.forEach((block, k) => {
      this.addBlock(block, duals.semidefinite[k]);
    });
  }

  /** Adds the multiplier of a variable's bound, unless that bound is infinite. */
  addBound(variable: number, multiplier: number): void {
    this.gradient.add(variable, this.addSide(multiplier, this.problem.lower[variable], this.problem.upper[variable]));
  }

  /** Returns the multiplier, or 0 if the side that its sign names is missing. */
  private addSide(multiplier: number, lower: number, upper: number): number {
    if (multiplier === 0 || (multiplier > 0 ? lower <= -INFINITE_BOUND : upper >= INFINITE_BOUND)) return 0;
    this.addValue(multiplier * (multiplier > 0 ? lower : upper));
    return multiplier;
  }

  private addValue(term: number): void {
    this.value += term;
    this.valueSize += Math.abs(term);
  }

  private addQuadraticRows(y: Float64Array, x: Float64Array): void {
    for (const { row, first, second, values } of this.problem.rows.quadratic) {
      values.forEach((value, k) => {
        const [i, j] = [first[k], second[k]];
        this.gradient.add(i, y[row] * value * x[j]);
        if (i !== j) this.gradient.add(j, y[row] * value * x[i]);
        this.addValue((i === j ? 0.5 : 1) * y[row] * value * x[i] * x[j]);
      });
    }
  }

  private addBlock({ order, variables, rows, columns, values }: SemidefiniteBlock, dual: BlockDual): void {
    const entry = entriesOf(dual, order);
    for (let k = 0; k < values.length; k++) {
      const term = (rows[k] === columns[k] ? 1 : 2) * values[k] * entry(rows[k], columns[k]);
      if (variables[k] < 0) this.addValue(term);
      else this.gradient.add(variables[k], term);
    }
  }
}

/** The lower triangle of the multiplier, with its diagonal raised if it is not semidefinite. */
function entriesOf(dual: BlockDual, order: number): (row: number, column: number) => number {
  const { kind, values } = dual;
  if (kind !== "dense" && kind !== "factor") throw new InputError(`A block's multiplier has the unknown kind ${kind}.`);
  if (dual.order !== order)
    throw new DimensionError(`A block of order ${order} has a multiplier of order ${dual.order}.`);
  requireLength("entries in a block's multiplier", values, order * (dual.kind === "dense" ? order : dual.rank));
  if (kind === "dense") {
    const shift = denseShift(new DenseMatrix(order, order, values.slice()), 0);
    return (i, j) => values[i + j * order] + (i === j ? shift : 0);
  }
  return (i, j) => {
    let sum = 0;
    for (let at = 0; at < values.length; at += order) sum += values[at + i] * values[at + j];
    return sum;
  };
}
