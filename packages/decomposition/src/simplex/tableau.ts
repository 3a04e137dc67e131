import { NEGLIGIBLE } from "./eta-file.js";
import { BasisFactor } from "./factor.js";
import type { ScaledMatrix } from "./scaled-matrix.js";

export const BASIC = 0;
export const AT_LOWER = 1;
export const AT_UPPER = -1;
/** Out of the basis, at zero, with no bound. */
export const FREE = 2;

/** How far a scaled variable may lie outside its bounds. */
export const PRIMAL_TOLERANCE = 1e-9;
/** An entry of the tableau below this size is no pivot. */
export const PIVOT_TOLERANCE = 1e-9;
/** A pivot is computed twice, in its row and in its column. A larger relative difference shows a worn factor. */
const PIVOT_AGREEMENT = 1e-7;

/**
 * The scaled program min c'x subject to Ax + s = 0 and bounds on x and s, at one basis. The variables are the columns
 * and then the slacks. The primal and the dual method share this state and its operations.
 */
export class Tableau {
  readonly size: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly costs: Float64Array;
  /** The costs with the shifts that a method has added for the time being. */
  readonly shiftedCosts: Float64Array;
  readonly values: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly statuses: Int8Array;
  readonly basics: Int32Array;
  /** The pricing weights of the dual method, by variable. */
  readonly edgeWeights: Float64Array;
  readonly factor: BasisFactor;
  /** A row of B⁻¹, that row of the tableau with the places of its nonzeros, and a column of the tableau. */
  readonly inverseRow: Float64Array;
  readonly pivotRow: Float64Array;
  readonly pattern: Int32Array;
  patternSize = 0;
  readonly pivotColumn: Float64Array;
  /** A vector over the rows, and a list of variables, for any use within one operation. */
  readonly scratch: Float64Array;
  readonly candidates: Int32Array;
  /** Where each row's entries begin, without the leading columns that are fixed for good and so need no reduced cost. */
  rowStarts: Int32Array;
  dualTolerance = 0;
  hasShiftedCosts = false;
  /** The true bounds of the variables whose bounds a method has widened, as triples (variable, lower, upper). */
  private readonly widened: number[] = [];
  private readonly isListed: Uint8Array;
  private readonly moves: Float64Array;
  private hasMoves = false;
  /** The sum of the largest changes of all steps since the values were computed. */
  private travel = 0;

  constructor(public matrix: ScaledMatrix) {
    const { rows, columns } = matrix.byColumns;
    this.size = rows + columns;
    this.rowStarts = matrix.byRows.columnStarts;
    const perVariable = () => new Float64Array(rows + columns);
    this.lower = perVariable();
    this.upper = perVariable();
    this.costs = perVariable();
    this.shiftedCosts = perVariable();
    this.values = perVariable();
    this.reducedCosts = perVariable();
    this.edgeWeights = perVariable();
    this.pivotRow = perVariable();
    this.statuses = new Int8Array(this.size);
    this.pattern = new Int32Array(this.size);
    this.candidates = new Int32Array(this.size);
    this.isListed = new Uint8Array(this.size);
    this.basics = new Int32Array(rows);
    this.factor = new BasisFactor(this.basics, columns);
    this.inverseRow = new Float64Array(rows);
    this.pivotColumn = new Float64Array(rows);
    this.scratch = new Float64Array(rows);
    this.moves = new Float64Array(rows);
  }

  /** Factors the basis anew, and recomputes the values and the reduced costs. */
  refactor(): void {
    const { statuses, basics } = this;
    this.factor.factor(this.matrix, statuses);
    for (let j = 0; j < this.size; j++) if (statuses[j] === BASIC) statuses[j] = AT_LOWER;
    for (let i = 0; i < basics.length; i++) statuses[basics[i]] = BASIC;
    this.computeValues();
    this.computeReducedCosts();
  }

  computeValues(): void {
    this.values.fill(0);
    this.placeAtBounds();
    this.travel = 0;
  }

  /** Whether the updates of the values may have lost more to rounding than the tolerance allows. */
  get hasDrifted(): boolean {
    return this.travel * Number.EPSILON > PRIMAL_TOLERANCE / 100;
  }

  /** Puts each nonbasic variable at the bound that its status names, or at another if that one is infinite. */
  placeAtBounds(): void {
    const { statuses, lower, upper, values } = this;
    for (let j = 0; j < this.size; j++) {
      const status = statuses[j];
      if (status === BASIC || values[j] === (status === AT_UPPER ? upper[j] : status === AT_LOWER ? lower[j] : NaN)) {
        continue;
      }
      const takesUpper = upper[j] < Infinity && (status === AT_UPPER || lower[j] === -Infinity);
      this.move(j, takesUpper ? AT_UPPER : lower[j] > -Infinity ? AT_LOWER : FREE);
    }
    this.factor.work += this.size;
    this.applyMoves();
  }

  /** Moves a nonbasic variable. The basic ones follow at `applyMoves`. */
  move(j: number, status: number): void {
    const value = status === AT_LOWER ? this.lower[j] : status === AT_UPPER ? this.upper[j] : 0;
    this.statuses[j] = status;
    if (value === this.values[j]) return;
    this.addColumn(j, value - this.values[j], this.moves);
    this.travel += Math.abs(value - this.values[j]);
    this.values[j] = value;
    this.hasMoves = true;
  }

  applyMoves(): void {
    if (!this.hasMoves) return;
    const { moves, basics, values } = this;
    this.factor.solve(moves);
    for (let i = 0; i < basics.length; i++) {
      values[basics[i]] -= moves[i];
      moves[i] = 0;
    }
    this.hasMoves = false;
  }

  /** The multipliers of the rows at this basis, for the shifted costs. They overwrite `scratch`. */
  multipliers(): Float64Array {
    const { scratch, basics, shiftedCosts } = this;
    for (let i = 0; i < basics.length; i++) scratch[i] = shiftedCosts[basics[i]];
    this.factor.solveTransposed(scratch);
    return scratch;
  }

  computeReducedCosts(): void {
    const { reducedCosts, basics } = this;
    reducedCosts.set(this.shiftedCosts);
    this.subtractRows(this.multipliers(), reducedCosts, this.rowStarts);
    for (let i = 0; i < basics.length; i++) reducedCosts[basics[i]] = 0;
  }

  /** target ← target − [A I]'y. */
  subtractRows(y: Float64Array, target: Float64Array, starts = this.matrix.byRows.columnStarts): void {
    const { rows: columns, columnStarts, rowIndices, values, nonzeros } = this.matrix.byRows;
    for (let i = 0; i < y.length; i++) {
      const multiplier = y[i];
      if (multiplier === 0) continue;
      target[columns + i] -= multiplier;
      for (let k = starts[i], end = columnStarts[i + 1]; k < end; k++) {
        target[rowIndices[k]] -= multiplier * values[k];
      }
    }
    this.factor.work += nonzeros;
  }

  /** Fills `inverseRow`, and `pivotRow` for the nonbasic variables. */
  computeRow(row: number): void {
    const { inverseRow, pivotRow, pattern, isListed, statuses, rowStarts } = this;
    const { rows: columns, columnStarts, rowIndices, values } = this.matrix.byRows;
    for (let k = 0; k < this.patternSize; k++) {
      pivotRow[pattern[k]] = 0;
      isListed[pattern[k]] = 0;
    }
    inverseRow.fill(0);
    inverseRow[row] = 1;
    this.factor.solveTransposed(inverseRow);
    let size = 0;
    let work = 0;
    for (let i = 0; i < inverseRow.length; i++) {
      const multiplier = inverseRow[i];
      if (Math.abs(multiplier) < NEGLIGIBLE) continue;
      if (statuses[columns + i] !== BASIC) {
        pivotRow[columns + i] = multiplier;
        pattern[size++] = columns + i;
      }
      const end = columnStarts[i + 1];
      work += end - rowStarts[i];
      for (let k = rowStarts[i]; k < end; k++) {
        const j = rowIndices[k];
        if (isListed[j] === 0) {
          if (statuses[j] === BASIC) continue;
          isListed[j] = 1;
          pattern[size++] = j;
        }
        pivotRow[j] += multiplier * values[k];
      }
    }
    this.patternSize = size;
    this.factor.work += 2 * work + 6 * (size + inverseRow.length);
  }

  computeColumn(j: number): void {
    this.pivotColumn.fill(0);
    this.addColumn(j, 1, this.pivotColumn);
    this.factor.solve(this.pivotColumn);
  }

  /** Whether the computed row and column may be used. If not, the factor has been renewed. */
  confirmPivot(row: number, entering: number): boolean {
    const pivot = this.pivotColumn[row];
    if (Math.abs(pivot - this.pivotRow[entering]) <= PIVOT_AGREEMENT * Math.abs(pivot)) return true;
    if (this.factor.isFresh) return pivot * this.pivotRow[entering] > 0;
    this.refactor();
    return false;
  }

  /** Raises a nonbasic variable, whose column has been computed, by `step`. */
  advance(j: number, step: number): void {
    const { values, basics, pivotColumn } = this;
    let largest = 1;
    for (let i = 0; i < basics.length; i++) {
      if (pivotColumn[i] === 0) continue;
      values[basics[i]] -= step * pivotColumn[i];
      largest = Math.max(largest, Math.abs(pivotColumn[i]));
    }
    values[j] += step;
    this.travel += largest * Math.abs(step);
  }

  /** Exchanges the basic variable of the computed row, which goes to the bound `status`, for the computed column. */
  exchange(row: number, entering: number, status: number): void {
    const { reducedCosts, pivotRow, pattern, basics, values } = this;
    const leaving = basics[row];
    const bound = status === AT_LOWER ? this.lower[leaving] : this.upper[leaving];
    this.advance(entering, (values[leaving] - bound) / this.pivotColumn[row]);
    values[leaving] = bound;
    const step = reducedCosts[entering] / pivotRow[entering];
    if (step !== 0) for (let k = 0; k < this.patternSize; k++) reducedCosts[pattern[k]] -= step * pivotRow[pattern[k]];
    reducedCosts[entering] = 0;
    reducedCosts[leaving] = -step;
    this.statuses[leaving] = status;
    this.statuses[entering] = BASIC;
    basics[row] = entering;
    this.factor.update(row, this.pivotColumn);
    if (this.factor.isStale) this.refactor();
  }

  shiftCost(j: number, shift: number): void {
    this.shiftedCosts[j] += shift;
    this.reducedCosts[j] += shift;
    this.hasShiftedCosts = true;
  }

  restoreCosts(): void {
    this.shiftedCosts.set(this.costs);
    this.hasShiftedCosts = false;
    this.computeReducedCosts();
  }

  widenBounds(j: number, below: number, above: number): void {
    this.widened.push(j, this.lower[j], this.upper[j]);
    this.lower[j] -= below;
    this.upper[j] += above;
  }

  /** Takes all widening back, without moving a variable. Returns whether there was any. */
  restoreBounds(): boolean {
    const { widened } = this;
    if (widened.length === 0) return false;
    for (let k = widened.length - 3; k >= 0; k -= 3) {
      this.lower[widened[k]] = widened[k + 1];
      this.upper[widened[k]] = widened[k + 2];
    }
    widened.length = 0;
    return true;
  }

  private addColumn(j: number, factor: number, target: Float64Array): void {
    const { columns, columnStarts, rowIndices, values } = this.matrix.byColumns;
    if (j >= columns) target[j - columns] += factor;
    else for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) target[rowIndices[k]] += factor * values[k];
  }
}

/** Pivots in a row without progress, after which a method perturbs the problem to break the ties. */
export const STALL = 40;

/** A number between 1 and 2 that looks random, and is the same in every run. */
export function jitter(j: number): number {
  return 1 + (Math.imul(j + 1, 0x9e3779b1) >>> 0) / 2 ** 32;
}
