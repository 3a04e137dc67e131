import type { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";

/** A removed row whose multiplier may not be zero, because the row became the bound of some variables. */
export interface Transfer {
  readonly row: number;
  /** 1 if the row's lower side went into the bounds, and −1 for its upper side. */
  readonly side: number;
  /** The places of those variables' coefficients in the matrix by rows. */
  readonly entries: readonly number[];
}

/** Two numbers that agree to this share of their terms are equal but for rounding. */
const SAME = 1e-13;
/** Later passes seldom find enough to pay for themselves. */
const MAX_PASSES = 12;

/**
 * Removes what leaves an interior-point method no interior or does nothing (Andersen and Andersen, 1995): fixed and
 * dominated variables, and empty, singleton, redundant and forcing rows. A contradiction is left for the method to prove.
 */
export class PresolveRules {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** 1 for a variable that is gone. Its value is in `lower` and `upper`. */
  readonly fixed: Uint8Array;
  readonly dropped: Uint8Array;
  readonly transfers: Transfer[] = [];
  readonly byRow: SparseMatrix;
  /** Counts the reductions. */
  changes = 0;

  constructor(private readonly problem: ConicProblem) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.rowLower = problem.rows.lower.slice();
    this.rowUpper = problem.rows.upper.slice();
    this.fixed = new Uint8Array(this.lower.length);
    this.dropped = new Uint8Array(this.rowLower.length);
    this.byRow = problem.rows.matrix.transpose();
  }

  run(): this {
    const { fixed, dropped, lower, upper } = this;
    const nonlinear = nonlinearVariables(this.problem);
    for (let pass = 0, before = -1; pass < MAX_PASSES && before < this.changes; pass++) {
      before = this.changes;
      for (let i = 0; i < dropped.length; i++) if (!dropped[i]) this.reduceRow(i);
      for (let j = 0; j < fixed.length; j++) {
        if (fixed[j]) continue;
        if (lower[j] === upper[j]) this.fix(j, lower[j]);
        else if (!nonlinear[j]) this.fixIfDominated(j);
      }
    }
    return this;
  }

  private fix(variable: number, value: number): void {
    this.lower[variable] = value;
    this.upper[variable] = value;
    this.fixed[variable] = 1;
    this.changes++;
  }

  /** A variable goes to a bound if neither its cost nor any row opposes the move. */
  private fixIfDominated(j: number): void {
    const { columnStarts, rowIndices, values } = this.problem.rows.matrix;
    let falls = this.problem.costs[j] >= 0;
    let rises = this.problem.costs[j] <= 0;
    for (let k = columnStarts[j]; k < columnStarts[j + 1] && (falls || rises); k++) {
      const i = rowIndices[k];
      if (this.dropped[i] || values[k] === 0) continue;
      const floored = this.rowLower[i] > -Infinity;
      const capped = this.rowUpper[i] < Infinity;
      if (values[k] > 0 ? floored : capped) falls = false;
      if (values[k] > 0 ? capped : floored) rises = false;
    }
    if (falls && rises) this.fix(j, Math.max(this.lower[j], Math.min(0, this.upper[j])));
    else if (falls && this.lower[j] > -Infinity) this.fix(j, this.lower[j]);
    else if (rises && this.upper[j] < Infinity) this.fix(j, this.upper[j]);
  }

  private reduceRow(i: number): void {
    const { lower, upper, rowLower, rowUpper } = this;
    const { columnStarts, rowIndices, values } = this.byRow;
    // The range of the open variables' sum, the sum of the others, and the sizes of their terms.
    let least = 0;
    let most = 0;
    let constant = 0;
    let size = 0;
    let open = 0;
    let last = -1;
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      const j = rowIndices[k];
      const value = values[k];
      if (value === 0) continue;
      if (lower[j] === upper[j]) {
        constant += value * lower[j];
        size += Math.abs(value * lower[j]);
      } else {
        least += value * (value > 0 ? lower[j] : upper[j]);
        most += value * (value > 0 ? upper[j] : lower[j]);
        open++;
        last = k;
      }
    }
    const floor = rowLower[i] - constant;
    const cap = rowUpper[i] - constant;
    const hasFloor = least < floor && !agree(least, floor, size);
    const hasCap = most > cap && !agree(most, cap, size);
    if (!hasFloor && !hasCap) this.drop(i);
    else if (open === 1) this.makeBound(i, last, floor, cap, size);
    else if (agree(most, floor, size)) this.force(i, 1);
    else if (agree(least, cap, size)) this.force(i, -1);
    else if (rowLower[i] < rowUpper[i]) {
      if (!hasFloor && floor > -Infinity) this.dropSide(rowLower, i, -Infinity);
      if (!hasCap && cap < Infinity) this.dropSide(rowUpper, i, Infinity);
    }
  }

  private drop(row: number): void {
    this.dropped[row] = 1;
    this.changes++;
  }

  private dropSide(bounds: Float64Array, row: number, infinity: number): void {
    bounds[row] = infinity;
    this.changes++;
  }

  /** floor ≤ a·x ≤ cap becomes a pair of bounds. */
  private makeBound(row: number, entry: number, floor: number, cap: number, size: number): void {
    const { lower, upper } = this;
    const j = this.byRow.rowIndices[entry];
    const value = this.byRow.values[entry];
    const low = Math.max(lower[j], (value > 0 ? floor : cap) / value);
    const high = Math.min(upper[j], (value > 0 ? cap : floor) / value);
    const meet = agree(low, high, size / Math.abs(value));
    if ((low > high && !meet) || low === Infinity || high === -Infinity) return;
    if (low > lower[j]) this.transfers.push({ row, side: Math.sign(value), entries: [entry] });
    if (high < upper[j]) this.transfers.push({ row, side: -Math.sign(value), entries: [entry] });
    lower[j] = meet ? Math.min(low, upper[j]) : low;
    upper[j] = meet ? lower[j] : high;
    this.drop(row);
  }

  /** The row reaches its lower side (1) or its upper side (−1) only with every variable at a bound. */
  private force(row: number, side: number): void {
    const { columnStarts, rowIndices, values } = this.byRow;
    const entries: number[] = [];
    for (let k = columnStarts[row]; k < columnStarts[row + 1]; k++) {
      const j = rowIndices[k];
      if (values[k] === 0 || this.lower[j] === this.upper[j]) continue;
      entries.push(k);
      this.fix(j, side * values[k] > 0 ? this.upper[j] : this.lower[j]);
    }
    this.transfers.push({ row, side, entries });
    this.drop(row);
  }
}

function agree(first: number, second: number, size: number): boolean {
  const difference = Math.abs(first - second);
  return difference < Infinity && difference <= SAME * (size + Math.abs(first));
}

/** 1 for each variable that occurs in the quadratic objective, a cone or a semidefinite block. */
function nonlinearVariables({ costs, quadratic, conic, semidefinite }: ConicProblem): Uint8Array {
  const marks = new Uint8Array(costs.length);
  quadratic?.forEach((_, i, j) => {
    marks[i] = 1;
    marks[j] = 1;
  });
  const { columnStarts } = conic.matrix;
  for (let j = 0; j < marks.length; j++) if (columnStarts[j + 1] > columnStarts[j]) marks[j] = 1;
  for (const { variables } of semidefinite) {
    for (let k = 0; k < variables.length; k++) if (variables[k] >= 0) marks[variables[k]] = 1;
  }
  return marks;
}
