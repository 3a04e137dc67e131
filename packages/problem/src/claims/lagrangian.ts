import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import type { ConicProblem, SemidefiniteBlock } from "../problem.js";
import type { BlockDual, Duals } from "../solution.js";
import { INFINITE_BOUND, largestSize, Sums } from "../sums.js";
import { requireLength } from "../validate.js";
import { patternOf } from "./activities.js";
import { intoDualCones, leastSufficient } from "./cone-membership.js";
import { choleskyRounding, denseTest } from "./definiteness.js";

/**
 * What multipliers make of the constraints: the inequality gradient'x ≥ value, which holds at every feasible x.
 * Each multiplier is first moved into its dual cone, so a wrong sign shows as an error in the gradient.
 */
export class Lagrangian {
  readonly gradient: Sums;
  /** A single sum. */
  readonly value = new Sums(1);
  /** The multipliers in their cones, and with the signs of a minimisation. */
  readonly rows: Float64Array;
  readonly conic: Float64Array;
  /** The multiplier of each block, at the positions of its pattern. */
  readonly blocks: readonly Float64Array[];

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
    this.rows = duals.rows.map((multiplier, i) => this.addSide(sign * multiplier, rows.lower[i], rows.upper[i]));
    this.gradient.addTransposedProduct(rows.matrix, this.rows);
    if (x) this.addQuadraticRows(this.rows, x);
    this.conic = intoDualCones(conic.cones, duals.conic);
    this.gradient.addTransposedProduct(conic.matrix, this.conic);
    for (let i = 0; i < this.conic.length; i++) this.value.add(0, -this.conic[i], conic.offset[i]);
    this.blocks = semidefinite.map((block, k) => this.addBlock(block, duals.semidefinite[k]));
  }

  /** Adds the multiplier of a variable's bound, unless that bound is infinite. Returns what it added. */
  addBound(variable: number, multiplier: number): number {
    const added = this.addSide(multiplier, this.problem.lower[variable], this.problem.upper[variable]);
    this.gradient.add(variable, added);
    return added;
  }

  /** Returns the multiplier, or 0 if the side that its sign names is missing. */
  private addSide(multiplier: number, lower: number, upper: number): number {
    if (multiplier === 0 || (multiplier > 0 ? lower <= -INFINITE_BOUND : upper >= INFINITE_BOUND)) return 0;
    this.value.add(0, multiplier, multiplier > 0 ? lower : upper);
    return multiplier;
  }

  private addQuadraticRows(y: Float64Array, x: Float64Array): void {
    for (const { row, first, second, values } of this.problem.rows.quadratic) {
      values.forEach((value, k) => {
        const [i, j] = [first[k], second[k]];
        this.gradient.addTriple(i, y[row], value, x[j]);
        if (i !== j) this.gradient.addTriple(j, y[row], value, x[i]);
        this.value.addTriple(0, (i === j ? 0.5 : 1) * y[row] * value, x[i], x[j]);
      });
    }
  }

  private addBlock(block: SemidefiniteBlock, dual: BlockDual): Float64Array {
    const { variables, rows, columns, values } = block;
    const { triangle, positions } = patternOf(block);
    const entry = entriesOf(dual, block.order);
    const entries = new Float64Array(triangle.nonzeros);
    let at = 0;
    triangle.forEach((_, i, j) => {
      entries[at++] = entry(i, j);
    });
    for (let k = 0; k < values.length; k++) {
      const coefficient = (rows[k] === columns[k] ? 1 : 2) * values[k];
      if (variables[k] < 0) this.value.add(0, coefficient, entries[positions[k]]);
      else this.gradient.add(variables[k], coefficient, entries[positions[k]]);
    }
    return entries;
  }
}

/** The lower triangle of the multiplier, with its diagonal raised if it is not semidefinite. */
export function entriesOf(dual: BlockDual, order: number): (row: number, column: number) => number {
  const { kind, values } = dual;
  if (kind !== "dense" && kind !== "factor") throw new InputError(`A block's multiplier has the unknown kind ${kind}.`);
  if (dual.order !== order)
    throw new DimensionError(`A block of order ${order} has a multiplier of order ${dual.order}.`);
  requireLength("entries in a block's multiplier", values, order * (dual.kind === "dense" ? order : dual.rank));
  if (kind === "dense") {
    const shift = diagonalShift(new DenseMatrix(order, order, values));
    return (i, j) => values[i + j * order] + (i === j ? shift : 0);
  }
  return (i, j) => {
    let sum = 0;
    for (let at = 0; at < values.length; at += order) sum += values[at + i] * values[at + j];
    return sum;
  };
}

function diagonalShift(matrix: DenseMatrix): number {
  const { rows: order, data } = matrix;
  const isDefinite = denseTest(matrix);
  const rounding = (i: number) => choleskyRounding(order) * data[i * (order + 1)];
  if (isDefinite(rounding)) return 0;
  const size = largestSize(data);
  return (
    size *
    Math.max(
      Number.EPSILON,
      leastSufficient((t) => isDefinite((i) => rounding(i) + t * size)),
    )
  );
}

/** The multipliers of the problem's conic form. */
export function withQuadraticCones(duals: Duals): Duals {
  const { conic, quadratic = [] } = duals;
  if (quadratic.length === 0) return duals;
  const joined = new Float64Array(conic.length + quadratic.length);
  joined.set(conic);
  joined.set(quadratic, conic.length);
  return { ...duals, conic: joined };
}

/** The inverse of `withQuadraticCones`. */
export function withoutQuadraticCones({ rows, conic }: ConicProblem, duals: Duals): Duals {
  const own = conic.offset.length;
  if (rows.quadratic.length === 0) return duals;
  return { ...duals, conic: duals.conic.slice(0, own), quadratic: duals.conic.slice(own) };
}
