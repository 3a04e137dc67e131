import { addVector, type Vector, vectorDot } from "@minorant/linalg";
import type { ActiveSetSolver } from "../active-set/solver.js";
import { rowsOf, type Subproblem } from "../subproblem.js";
import type { ScaledStep } from "./scaled-step.js";

/**
 * A column a with one multiplier ν, which keeps a'd − softness·ν between two sides. For a row the softness is 0.
 * A vector of the metric's factor has both sides 0, as weight·(a'd)²/2 is the maximum of ν·a'd − ν²/(2·weight).
 */
interface Coupling {
  readonly vector: Vector;
  readonly column: number;
  readonly square: number;
  readonly lower: number;
  readonly upper: number;
  readonly softness: number;
  multiplier: number;
  previous: number;
}

/** The rows and the metric's factor, as further coordinates of the dual problem. */
export class Couplings {
  private readonly all: Coupling[] = [];

  constructor(
    private readonly problem: Subproblem,
    private readonly primal: ScaledStep,
    private readonly exact: ActiveSetSolver,
  ) {
    const { rows, metric, weight } = problem;
    if (rows) for (const [r, row] of rowsOf(rows.matrix).entries()) this.add(row, rows.lower[r], rows.upper[r], 0);
    for (const vector of metric.factor ?? []) this.add(vector, 0, 0, 1 / weight);
  }

  /** What the multipliers add to the dual function. */
  value(): number {
    let sum = 0;
    for (const { multiplier, lower, upper, softness } of this.all) {
      if (multiplier !== 0) sum -= multiplier * ((multiplier > 0 ? upper : lower) + (softness * multiplier) / 2);
    }
    return sum;
  }

  /** Σ softness·ν²/2, the part of the proximal term that the scaled step does not hold. */
  proximalValue(): number {
    let sum = 0;
    for (const { multiplier, softness } of this.all) sum += (softness * multiplier * multiplier) / 2;
    return sum;
  }

  extrapolate(momentum: number): void {
    for (const coupling of this.all) {
      const { multiplier, previous } = coupling;
      coupling.multiplier += momentum * (multiplier - previous);
      coupling.previous = multiplier;
    }
  }

  sweep(): void {
    for (const coupling of this.all) {
      const { column, square, lower, upper, softness, multiplier } = coupling;
      const free = this.primal.product(column) + square * multiplier;
      const excess = free - Math.min(Math.max(free, lower), upper);
      this.set(coupling, square > 0 ? excess / (square + softness) : 0);
    }
  }

  /** Finds the best multipliers for the blocks' present ones, so that the step satisfies the rows. */
  settle(): void {
    const { problem, all } = this;
    if (all.length === 0) return;
    const costs = this.primal.aggregate();
    for (const { multiplier, vector } of all) addVector(-multiplier, vector, costs);
    const { step, rowMultipliers } = this.exact.solve({ ...problem, blocks: [], costs });
    all.forEach((coupling, r) => {
      this.set(
        coupling,
        coupling.softness > 0 ? problem.weight * vectorDot(coupling.vector, step) : -rowMultipliers[r],
      );
    });
  }

  private set(coupling: Coupling, multiplier: number): void {
    if (multiplier !== coupling.multiplier) this.primal.move(coupling.column, multiplier - coupling.multiplier);
    coupling.multiplier = multiplier;
  }

  private add(vector: Vector, lower: number, upper: number, softness: number): void {
    const column = this.primal.store(vector);
    const square = new Float64Array(1);
    this.primal.gram(Int32Array.of(column), 0, 1, square);
    this.all.push({ vector, column, square: square[0], lower, upper, softness, multiplier: 0, previous: 0 });
  }
}
