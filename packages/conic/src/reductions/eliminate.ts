// A method that works inside a cone has no use for equations on its variables. Most of them only name a quantity, such
// as a slack or an entry of a matrix, and can be solved for it.
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, type SemidefiniteBlock } from "@minorant/problem";
import { reducedCosts } from "./presolve.js";
import type { Point, Reduction } from "./reduction.js";

/** A pivot with several other entries needs this share of its equation's largest coefficient, to keep those accurate. */
const PIVOT_THRESHOLD = 0.01;
/** A sum below this share of its terms is rounding. An equation that follows from others must vanish as a whole. */
const CANCELLED = 1e-13;

/** The variable for which an equation is solved, and its coefficient there. */
interface Pivot {
  readonly row: number;
  readonly variable: number;
  readonly coefficient: number;
}

/**
 * Solves equations of a problem with a linear objective for one variable each, and substitutes it everywhere. That
 * variable is then fixed at 0, and its bounds have become the sides of the row, so presolve should follow. No pivot
 * occurs in another's equation. The data grow by at most `room` entries.
 */
export function eliminateEquations(problem: ConicProblem, room: number): Reduction | undefined {
  const byRow = problem.rows.matrix.transpose();
  const pivots = choosePivots(problem, byRow, room);
  return pivots.length > 0 ? new Elimination(problem, byRow, pivots) : undefined;
}

class Elimination implements Reduction {
  readonly problem: ConicProblem;
  private readonly pivotOf: (Pivot | undefined)[];

  constructor(
    private readonly original: ConicProblem,
    private readonly byRow: SparseMatrix,
    private readonly pivots: readonly Pivot[],
  ) {
    const { rows, conic } = original;
    this.pivotOf = new Array(original.costs.length);
    for (const pivot of pivots) this.pivotOf[pivot.variable] = pivot;
    const [costs, lower, upper] = [original.costs.slice(), original.lower.slice(), original.upper.slice()];
    const linear = this.substituteRows(rows.matrix, true);
    const [rowLower, rowUpper] = [rows.lower, rows.upper].map((sides) =>
      sides.map((side, i) =>
        Math.abs(side - linear.shifts[i]) < CANCELLED * linear.shiftSizes[i] ? 0 : side - linear.shifts[i],
      ),
    );
    let { offset } = original;
    for (const { row, variable, coefficient } of pivots) {
      this.expand(variable, costs[variable], (j, value) => {
        if (j < 0) offset += value;
        else costs[j] += value;
      });
      const sides = [lower, upper].map((bounds) => rows.lower[row] - coefficient * bounds[variable]);
      [rowLower[row], rowUpper[row]] = [Math.min(...sides), Math.max(...sides)];
      costs[variable] = lower[variable] = upper[variable] = 0;
    }
    const { matrix, shifts } = this.substituteRows(conic.matrix, false);
    this.problem = {
      ...original,
      costs,
      offset,
      lower,
      upper,
      rows: { ...rows, matrix: linear.matrix, lower: rowLower, upper: rowUpper },
      conic: { ...conic, matrix, offset: conic.offset.map((value, i) => value + shifts[i]) },
      semidefinite: original.semidefinite.map((block) => this.substituteBlock(block)),
    };
  }

  reduce(point: Point): Point {
    const [x, bounds, rows] = [point.x.slice(), point.duals.bounds.slice(), point.duals.rows.slice()];
    for (const { row, variable, coefficient } of this.pivots) {
      rows[row] = -bounds[variable] / coefficient;
      x[variable] = bounds[variable] = 0;
    }
    return { x, duals: { ...point.duals, bounds, rows } };
  }

  /** An equation's multiplier is what the cost of its pivot still lacks. */
  restore(point: Point, weight: number): Point {
    const [x, bounds, rows] = [point.x.slice(), point.duals.bounds.slice(), point.duals.rows.slice()];
    for (const { row, variable, coefficient } of this.pivots) {
      x[variable] = 0;
      this.expand(variable, 1, (j, value) => {
        x[variable] += value * (j < 0 ? weight : x[j]);
      });
      bounds[variable] = -coefficient * rows[row];
      rows[row] = 0;
    }
    const duals = { ...point.duals, bounds, rows };
    const lacking = reducedCosts(this.original, { x, duals }, weight);
    for (const { row, variable, coefficient } of this.pivots)
      rows[row] = (lacking[variable] - bounds[variable]) / coefficient;
    return { x, duals };
  }

  /** Visits the terms of factor · xⱼ in the variables that remain. The constant term has the number −1. */
  private expand(j: number, factor: number, visit: (variable: number, value: number) => void): void {
    const pivot = this.pivotOf[j];
    if (!pivot) return void visit(j, factor);
    const { columnStarts, rowIndices, values } = this.byRow;
    const ratio = factor / pivot.coefficient;
    visit(-1, ratio * this.original.rows.lower[pivot.row]);
    for (let k = columnStarts[pivot.row]; k < columnStarts[pivot.row + 1]; k++)
      if (rowIndices[k] !== j && values[k] !== 0) visit(rowIndices[k], -ratio * values[k]);
  }

  /** `hasEquations` says that the matrix holds the pivots' own rows, which only lose their pivot. */
  private substituteRows(matrix: SparseMatrix, hasEquations: boolean) {
    const [terms, termSizes] = [new SparseBuilder(), new SparseBuilder()];
    const [shifts, shiftSizes] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
    matrix.forEach((coefficient, i, column) => {
      if (hasEquations && this.pivotOf[column]?.row === i) return;
      this.expand(column, coefficient, (j, value) => {
        if (j < 0) {
          shifts[i] += value;
          shiftSizes[i] += Math.abs(value);
        } else {
          terms.add(i, j, value);
          termSizes.add(i, j, Math.abs(value));
        }
      });
    });
    const [sums, sizes] = [terms, termSizes].map((builder) => builder.build(matrix.rows, matrix.columns));
    const kept = new SparseBuilder();
    sums.forEach((value, i, j) => {
      if (Math.abs(value) > CANCELLED * sizes.get(i, j)) kept.add(i, j, value);
    });
    return { matrix: kept.build(matrix.rows, matrix.columns), shifts, shiftSizes };
  }

  private substituteBlock({ order, variables, rows, columns, values }: SemidefiniteBlock): SemidefiniteBlock {
    const builder = new BlockBuilder();
    for (let k = 0; k < values.length; k++) {
      if (variables[k] < 0) builder.add(-1, rows[k], columns[k], values[k]);
      else
        this.expand(variables[k], values[k], (j, value) => builder.add(j, rows[k], columns[k], j < 0 ? -value : value));
    }
    return builder.build(order);
  }
}

/** Each equation in turn takes the variable that adds the fewest entries to the data. */
function choosePivots(problem: ConicProblem, byRow: SparseMatrix, room: number): Pivot[] {
  const { lower, upper, rows } = problem;
  const { columnStarts, rowIndices, values } = byRow;
  const counts = countEntries(problem);
  const [isPivot, isUsed] = [new Uint8Array(lower.length), new Uint8Array(lower.length)];
  const pivots: Pivot[] = [];
  let left = room;
  for (let row = 0; row < rows.lower.length; row++) {
    const [first, end] = [columnStarts[row], columnStarts[row + 1]];
    if (rows.lower[row] !== rows.upper[row]) continue;
    let [largest, hasPivot] = [0, false];
    for (let k = first; k < end; k++) {
      largest = Math.max(largest, Math.abs(values[k]));
      hasPivot ||= isPivot[rowIndices[k]] === 1;
    }
    let [best, least] = [-1, left];
    for (let k = first; k < end && !hasPivot; k++) {
      const [j, size] = [rowIndices[k], Math.abs(values[k])];
      if (isUsed[j] || size === 0 || (counts[j] > 2 && size < PIVOT_THRESHOLD * largest)) continue;
      const isFree = lower[j] === -Infinity && upper[j] === Infinity;
      const growth = (counts[j] - 1) * (end - first - 2) - (isFree ? end - first : 1);
      if (growth < least || (growth === least && best >= 0 && size > Math.abs(values[best])))
        [best, least] = [k, growth];
    }
    if (best < 0) continue;
    pivots.push({ row, variable: rowIndices[best], coefficient: values[best] });
    isPivot[rowIndices[best]] = 1;
    for (let k = first; k < end; k++) isUsed[rowIndices[k]] = 1;
    left -= least;
  }
  return pivots;
}

/** The entries of each variable in the rows, the cones and the blocks. */
export function countEntries({ costs, rows, conic, semidefinite }: ConicProblem): Int32Array {
  const counts = new Int32Array(costs.length);
  for (const { columnStarts } of [rows.matrix, conic.matrix])
    for (let j = 0; j < counts.length; j++) counts[j] += columnStarts[j + 1] - columnStarts[j];
  for (const { variables } of semidefinite)
    for (let k = 0; k < variables.length; k++) if (variables[k] >= 0) counts[variables[k]]++;
  return counts;
}
