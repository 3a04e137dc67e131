import { multiplySymmetric, multiplyTransposed } from "@minorant/linalg";
import { SparseBuilder, SparseMatrix, svecIndex } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, type SemidefiniteBlock } from "@minorant/problem";
import { Multipliers } from "./multipliers.js";
import { findOwners } from "./ownership.js";
import { blockEntry, type Point, type Reduction, slackOf } from "./reduction.js";

/**
 * The dual problem, as a minimisation. It has an equation for each variable, but that of a variable which owns a
 * position of a block is solved for the block's multiplier X there. So a matrix variable with m constraints becomes
 * the inequality X = C − Σ yᵢAᵢ ⪰ 0 in m variables.
 */
export class Dualization implements Reduction {
  readonly negated = true;
  readonly dualized = true;
  readonly problem: ConicProblem;
  private readonly multipliers: Multipliers;
  private readonly owners: Int32Array[];
  /** F₀ of each block, by `svecIndex`. */
  private readonly constants: Float64Array[];
  /** The variables that own no position, and so keep their equations. */
  private readonly others: number[];
  /** The first of the variables for the positions with no owner. */
  private readonly firstOpen: number;
  private offset: number;

  constructor(private readonly primal: ConicProblem) {
    const { costs, semidefinite } = primal;
    const multipliers = new Multipliers(primal);
    this.multipliers = multipliers;
    this.owners = findOwners(primal);
    this.constants = semidefinite.map((block, b) => constantsOf(block, this.owners[b].length));
    this.offset = -primal.offset;
    this.firstOpen = multipliers.costs.length;
    const builders = semidefinite.map((block, b) => this.addOpenPositions(block, b));
    const count = multipliers.costs.length;
    const gradients = multipliers.gradients.build(count, costs.length);
    const owning = new Uint8Array(costs.length);
    builders.forEach((builder, b) => {
      this.addOwnedPositions(builder, b, gradients, owning);
    });
    this.others = Array.from(costs.keys()).filter((j) => !owning[j]);
    const sides = Float64Array.from(this.others, (j) => costs[j]);
    const { inCones, cones } = multipliers;
    const ones = new Float64Array(inCones.length).fill(1);
    this.problem = {
      sense: "minimize",
      costs: Float64Array.from(multipliers.costs),
      offset: this.offset,
      quadratic: multipliers.quadratic.build(count, count),
      lower: Float64Array.from(multipliers.lower),
      upper: Float64Array.from(multipliers.upper),
      integers: new Int32Array(0),
      rows: { matrix: columnsAsRows(gradients, this.others), lower: sides, upper: sides, quadratic: [] },
      conic: {
        matrix: SparseMatrix.fromTriplets(ones.length, count, Array.from(ones.keys()), inCones, ones),
        offset: new Float64Array(ones.length),
        cones,
      },
      semidefinite: builders.map((builder, b) => builder.build(semidefinite[b].order)),
    };
  }

  /** The dual's multipliers are the primal point: of an equation, minus its variable; of a block, the primal slack. */
  restore({ x: v, duals }: Point, weight: number): Point {
    const x = new Float64Array(this.primal.costs.length);
    this.others.forEach((j, row) => {
      x[j] = -duals.rows[row];
    });
    this.primal.semidefinite.forEach(({ variables, rows, columns, values }, b) => {
      this.owners[b].forEach((k, position) => {
        if (k < 0) return;
        const slack = blockEntry(duals.semidefinite[b], rows[k], columns[k]);
        x[variables[k]] = (slack + weight * this.constants[b][position]) / values[k];
      });
    });
    const semidefinite = this.problem.semidefinite.map((block) => slackOf(block, v, weight));
    return { x, duals: { ...this.multipliers.dualsOf(v), semidefinite } };
  }

  reduce({ x, duals }: Point): Point {
    const { problem, primal } = this;
    const v = this.multipliers.variablesOf(x, duals);
    let open = this.firstOpen;
    primal.semidefinite.forEach(({ order }, b) => {
      for (let j = 0, position = 0; j < order; j++) {
        for (let i = j; i < order; i++, position++) {
          if (this.owners[b][position] < 0) v[open++] = blockEntry(duals.semidefinite[b], i, j);
        }
      }
    });
    const rows = Float64Array.from(this.others, (j) => -x[j]);
    const semidefinite = primal.semidefinite.map((block) => slackOf(block, x, 1));
    // What is left of each cost is the multiplier of that variable's bound or cone.
    const bounds = multiplyTransposed(problem.rows.matrix, rows, { into: problem.costs.slice(), alpha: -1, beta: 1 });
    if (problem.quadratic) multiplySymmetric(problem.quadratic, v, { into: bounds, beta: 1 });
    problem.semidefinite.forEach(({ variables, rows, columns, values }, b) => {
      for (let k = 0; k < values.length; k++) {
        const entry = blockEntry(semidefinite[b], rows[k], columns[k]);
        if (variables[k] >= 0) bounds[variables[k]] -= (rows[k] === columns[k] ? 1 : 2) * values[k] * entry;
      }
    });
    const conic = Float64Array.from(this.multipliers.inCones, (j) => bounds[j]);
    return { x: v, duals: { rows, bounds, conic, semidefinite } };
  }

  /** At a position with no owner, X is a variable of the dual. */
  private addOpenPositions({ order, variables, rows, columns, values }: SemidefiniteBlock, b: number): BlockBuilder {
    const builder = new BlockBuilder();
    const numbers = new Int32Array(this.owners[b].length).fill(-1);
    for (let j = 0, position = 0; j < order; j++) {
      for (let i = j; i < order; i++, position++) {
        if (this.owners[b][position] >= 0) continue;
        numbers[position] = this.multipliers.add((i === j ? -1 : -2) * this.constants[b][position]);
        builder.add(numbers[position], i, j, 1);
      }
    }
    for (let k = 0; k < values.length; k++) {
      const number = numbers[svecIndex(order, rows[k], columns[k])];
      if (variables[k] < 0 || number < 0) continue;
      this.multipliers.gradients.add(number, variables[k], (rows[k] === columns[k] ? 1 : 2) * values[k]);
    }
    return builder;
  }

  /** An owner j with the coefficient f has the equation f·X = cⱼ − gradientⱼ'v, with 2f off the diagonal. */
  private addOwnedPositions(builder: BlockBuilder, b: number, gradients: SparseMatrix, owning: Uint8Array): void {
    const { variables, rows, columns, values } = this.primal.semidefinite[b];
    this.owners[b].forEach((k, position) => {
      if (k < 0) return;
      const j = variables[k];
      const divisor = (rows[k] === columns[k] ? 1 : 2) * values[k];
      const shift = this.constants[b][position] / values[k];
      owning[j] = 1;
      builder.add(-1, rows[k], columns[k], -this.primal.costs[j] / divisor);
      this.offset -= shift * this.primal.costs[j];
      for (let p = gradients.columnStarts[j]; p < gradients.columnStarts[j + 1]; p++) {
        builder.add(gradients.rowIndices[p], rows[k], columns[k], -gradients.values[p] / divisor);
        this.multipliers.costs[gradients.rowIndices[p]] += shift * gradients.values[p];
      }
    });
  }
}

function constantsOf({ order, variables, rows, columns, values }: SemidefiniteBlock, length: number): Float64Array {
  const constants = new Float64Array(length);
  for (let k = 0; k < values.length; k++) {
    if (variables[k] < 0) constants[svecIndex(order, rows[k], columns[k])] += values[k];
  }
  return constants;
}

function columnsAsRows(matrix: SparseMatrix, columns: readonly number[]): SparseMatrix {
  const builder = new SparseBuilder();
  columns.forEach((j, row) => {
    for (let k = matrix.columnStarts[j]; k < matrix.columnStarts[j + 1]; k++) {
      builder.add(row, matrix.rowIndices[k], matrix.values[k]);
    }
  });
  return builder.build(columns.length, matrix.rows);
}
