// The active-set method of Lawson and Hanson (1974). [A b] is kept multiplied by an orthogonal matrix that makes the
// free columns, which come first, upper triangular.

import { NumericalError } from "@minorant/core";
import type { DenseMatrix } from "@minorant/matrix";
import { largestEntry, unitScale } from "./checks.js";
import { identityPermutation, rightHandSides, swapEntries } from "./operands.js";
import { reflectColumn } from "./qr.js";
import { type Block, Workspace } from "./workspace.js";

/** The method is finite, and frees a variable little more than once. This many times means that rounding has made it cycle. */
const STEPS_PER_VARIABLE = 30;
/** A column of length 1 that is nearer than this to the span of the free ones depends on them. */
const DEPENDENT = 100 * Number.EPSILON;

/** The x ≥ 0 that minimises ‖A x − b‖, for A of any shape and rank. */
export function nonnegativeLeastSquares(a: DenseMatrix, b: Float64Array): Float64Array {
  const target = rightHandSides(b, a.rows);
  largestEntry(a);
  largestEntry(target);
  const space = new Workspace();
  const block = space.allocate(a.rows, a.columns + 1);
  space.view(block.part(0, 0, a.rows, a.columns)).copyFrom(a);
  space.view(block.part(0, a.columns)).copyFrom(target);
  // Columns of length near 1 make the tolerances independent of the units.
  const scales = new Float64Array(block.columns).map((_, j) => unitScale(space.norm(a.rows, block.at(0, j))));
  for (let j = 0; j < block.columns; j++) space.kernels.scale(a.rows, scales[j], block.at(0, j));
  return new ActiveSet(space, block).solve().map((value, j) => (value * scales[j]) / scales[a.columns]);
}

class ActiveSet {
  private readonly count: number;
  /** The variable in each column. */
  private readonly variables: Int32Array;
  /** By variable. It is feasible throughout. */
  private readonly x: Float64Array;
  private readonly scratch: Block;
  private free = 0;

  constructor(
    private readonly space: Workspace,
    private readonly block: Block,
  ) {
    this.count = block.columns - 1;
    this.variables = identityPermutation(this.count);
    this.x = new Float64Array(this.count);
    this.scratch = space.allocate(this.count, 1);
  }

  solve(): Float64Array {
    for (let step = 0; step <= STEPS_PER_VARIABLE * this.count; step++) {
      const entering = this.steepestColumn();
      if (entering < 0) return this.x;
      this.release(entering);
      while (!this.moveTowardsMinimum()) {
        for (let k = this.free - 1; k >= 0; k--) if (this.x[this.variables[k]] <= 0) this.fix(k);
      }
    }
    throw new NumericalError("Nonnegative least squares is cycling, because the matrix is too ill-conditioned.");
  }

  /** The fixed column along which the residual falls fastest, or −1 at the optimum. */
  private steepestColumn(): number {
    const { space, block, free, count, scratch } = this;
    const rows = block.rows - free;
    const residual = block.at(free, count);
    space.kernels.multiplyTransposedVector(
      rows,
      count - free,
      block.at(free, free),
      block.rows,
      residual,
      scratch.at(free, 0),
    );
    const noise = block.rows * Number.EPSILON;
    let best = -1;
    for (let j = free, steepest = 0; j < count; j++) {
      const slope = space.f64[scratch.index(j, 0)];
      if (slope <= steepest) continue;
      // slope / distance is the part of the residual that the column would remove.
      const distance = space.norm(rows, block.at(free, j));
      if (distance <= DEPENDENT || slope <= noise * distance) continue;
      steepest = slope;
      best = j;
    }
    return best;
  }

  private release(column: number): void {
    const { space, block, free } = this;
    this.swapColumns(free, column);
    reflectColumn(space, block, free);
    space.clear(block.at(free + 1, free), block.rows - free - 1);
    this.free++;
  }

  /** Moves x towards the least-squares solution in the free variables, as far as the first bound. Says if it arrived. */
  private moveTowardsMinimum(): boolean {
    const { space, block, free, x, variables, scratch } = this;
    space.copy(block.part(0, this.count, free, 1), scratch);
    const z = space.view(scratch).data;
    for (let k = free - 1; k >= 0; k--) {
      z[k] /= space.f64[block.index(k, k)];
      space.kernels.addScaled(k, -z[k], block.at(0, k), scratch.pointer);
    }
    let length = 1;
    let blocking = -1;
    for (let k = 0; k < free; k++) {
      const value = x[variables[k]];
      if (z[k] >= 0 || value > length * (value - z[k])) continue;
      length = value / (value - z[k]);
      blocking = k;
    }
    for (let k = 0; k < free; k++) {
      x[variables[k]] = k === blocking ? 0 : Math.max(0, (1 - length) * x[variables[k]] + length * z[k]);
    }
    return blocking < 0;
  }

  /** Moves a free column behind the others, and rotates the rows so that those are triangular again. */
  private fix(column: number): void {
    const { block } = this;
    const { f64 } = this.space;
    this.free--;
    for (let k = column; k < this.free; k++) {
      this.swapColumns(k, k + 1);
      const pivot = block.index(k, k);
      const length = Math.hypot(f64[pivot], f64[pivot + 1]);
      const cosine = f64[pivot] / length;
      const sine = f64[pivot + 1] / length;
      for (let j = k, at = pivot; j < block.columns; j++, at += block.rows) {
        const upper = f64[at];
        f64[at] = cosine * upper + sine * f64[at + 1];
        f64[at + 1] = cosine * f64[at + 1] - sine * upper;
      }
      f64[pivot + 1] = 0;
    }
  }

  private swapColumns(i: number, j: number): void {
    this.space.swap(this.block.rows, this.block.index(0, i), 1, this.block.index(0, j), 1);
    swapEntries(this.variables, i, j);
  }
}
