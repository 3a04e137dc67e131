import { weightedSquare } from "./column-matrix.js";
import type { Layout } from "./layout.js";

/** An equality row gives way by this share of what the proximal term alone would allow. It keeps dependent rows apart. */
const EQUALITY_COMPLIANCE = 1e-11;
/** The stiffness of a fixed variable, relative to the proximal term's. */
const IMMOVABLE = 1e80;

/** One finite side of a range: the slack sign · (activity − bound) is nonnegative. */
export interface Side {
  readonly item: number;
  readonly sign: 1 | -1;
  readonly bound: number;
}

/** The bounds and the rows, as ranges on items: first the variables, then the rows. */
export class Limits {
  readonly sides: Side[] = [];
  readonly equalities: { readonly item: number; readonly bound: number; readonly stiffness: number }[] = [];
  readonly fixed: number[] = [];
  readonly isBounded: Uint8Array;
  /** The stiffness that each item has whatever the iterate. */
  readonly stiffness: Float64Array;

  constructor({ subproblem, matrix, size, diagonal, inverseDiagonal, rowCount }: Layout) {
    const { dimension, bounds, rows } = subproblem;
    this.isBounded = new Uint8Array(dimension);
    this.stiffness = new Float64Array(dimension + rowCount);
    this.stiffness.set(diagonal);
    for (let i = 0; bounds && i < dimension; i++) {
      const [lower, upper] = [bounds.lower[i], bounds.upper[i]];
      this.isBounded[i] = +(lower > -Infinity || upper < Infinity);
      if (lower < upper) this.addSides(i, lower, upper);
      else {
        this.fixed.push(i);
        this.stiffness[i] *= IMMOVABLE;
      }
    }
    for (let r = 0; rows && r < rowCount; r++) {
      const [item, lower, upper] = [dimension + r, rows.lower[r], rows.upper[r]];
      const square = weightedSquare(matrix.columns[size + r], inverseDiagonal);
      // A row that is empty or free takes no part, but the system needs a finite compliance for it.
      this.stiffness[item] = square === 0 ? 1 : 1 / (IMMOVABLE * square);
      if (square === 0) continue;
      if (lower < upper) this.addSides(item, lower, upper);
      else {
        this.stiffness[item] = 1 / (EQUALITY_COMPLIANCE * square);
        this.equalities.push({ item, bound: lower, stiffness: this.stiffness[item] });
      }
    }
  }

  private addSides(item: number, lower: number, upper: number): void {
    if (lower > -Infinity) this.sides.push({ item, sign: 1, bound: lower });
    if (upper < Infinity) this.sides.push({ item, sign: -1, bound: upper });
  }
}
