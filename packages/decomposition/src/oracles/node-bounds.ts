import type { ConicProblem } from "@minorant/problem";
import { type ScaledMatrix, scaledMatrix } from "../simplex/scaled-matrix.js";
import type { Simplex } from "../simplex/simplex.js";

/** The bounds of a node of a search: one change, on top of those of `parent`. */
export interface BoundChange {
  readonly variable: number;
  readonly lower: number;
  readonly upper: number;
  readonly former: { readonly lower: number; readonly upper: number };
  readonly parent: BoundChange | undefined;
  readonly depth: number;
}

/** A row counts as met if it is violated by this share of its terms, so that rounding cuts off no point. */
const SLACK = 1e-8;

/** Keeps a simplex solver's bounds at those of one node, and moves between nodes by their common ancestor. */
export class NodeBounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  current: BoundChange | undefined;
  private readonly matrix: ScaledMatrix;
  private readonly isInteger: Uint8Array;

  /** Starts at the root, with the bounds that the rows imply for the integer variables. */
  constructor(
    private readonly simplex: Simplex,
    private readonly problem: ConicProblem,
  ) {
    this.lower = problem.lower.slice();
    this.upper = problem.upper.slice();
    this.matrix = scaledMatrix(problem.rows.matrix);
    this.isInteger = new Uint8Array(problem.costs.length);
    for (const j of problem.integers) this.isInteger[j] = 1;
    for (let i = 0; i < problem.rows.lower.length; i++) this.propagate(i);
  }

  restrict(variable: number, lower: number, upper: number): void {
    const parent = this.current;
    const former = { lower: this.lower[variable], upper: this.upper[variable] };
    this.current = { variable, lower, upper, former, parent, depth: (parent?.depth ?? 0) + 1 };
    this.set(variable, this.current);
  }

  moveTo(node: BoundChange | undefined): void {
    const descent: BoundChange[] = [];
    let from = this.current;
    for (let to = node; from !== to; ) {
      if (from && from.depth >= (to?.depth ?? 0)) {
        this.set(from.variable, from.former);
        from = from.parent;
      } else if (to) {
        descent.push(to);
        to = to.parent;
      }
    }
    for (let k = descent.length - 1; k >= 0; k--) this.set(descent[k].variable, descent[k]);
    this.current = node;
  }

  /** Draws the consequences of a variable's bounds for the integer variables that share a row with it. */
  propagateFrom(j: number): void {
    const { columnStarts, rowIndices } = this.matrix.byColumns;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) this.propagate(rowIndices[k]);
  }

  private propagate(i: number): void {
    const { lower, upper } = this.problem.rows;
    if (upper[i] < Infinity) this.tighten(i, 1, upper[i]);
    if (lower[i] > -Infinity) this.tighten(i, -1, -lower[i]);
  }

  /** In sign · row ≤ side, no variable can use more than the room that is left when all are at their lightest. */
  private tighten(i: number, sign: number, side: number): void {
    const { lower, upper, isInteger } = this;
    const { byRows, units } = this.matrix;
    const { columnStarts, rowIndices, values } = byRows;
    let room = side / units[lower.length + i];
    let size = 1 + Math.abs(room);
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      const j = rowIndices[k];
      const entry = (sign * values[k]) / units[j];
      const least = entry === 0 ? 0 : entry * (entry > 0 ? lower[j] : upper[j]);
      if (least === -Infinity) return;
      room -= least;
      size += Math.abs(least);
    }
    room = Math.max(0, room + SLACK * size);
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      const j = rowIndices[k];
      const entry = (sign * values[k]) / units[j];
      if (!isInteger[j] || !(Math.abs(entry) * (upper[j] - lower[j]) > room)) continue;
      const steps = Math.floor(room / Math.abs(entry));
      if (entry > 0) this.restrict(j, lower[j], lower[j] + steps);
      else this.restrict(j, upper[j] - steps, upper[j]);
    }
  }

  private set(j: number, { lower, upper }: BoundChange["former"]): void {
    this.lower[j] = lower;
    this.upper[j] = upper;
    this.simplex.setBounds(j, lower, upper);
  }
}
