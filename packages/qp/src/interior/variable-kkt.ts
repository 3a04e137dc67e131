// Eliminating the multipliers leaves S·Δd = r with S = D + C·Θ̃·C', where Θ̃ = Θ − Σ pp'/(e'p) and p = Θe for each block.
// As the iterates converge, a few directions of Θ grow without bound and the others vanish. The iterative solver
// preconditions with those few: Helmberg, "A preconditioned iterative interior point approach to the conic bundle
// subproblem" (2023).
import { addScaled, conjugateGradient, multiply, rankUpdate, type SparseVector } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { KktRightSide, KktScaling, KktSolver, KktStep } from "./kkt.js";
import { type Block, type Layout, traceOf } from "./layout.js";
import type { NarrowColumns } from "./narrow-columns.js";
import { axis, type Directions } from "./parts.js";
import { regularizedCholesky } from "./regularized.js";

/** A direction joins the preconditioner once it adds this multiple of D. */
const STIFF = 10;
/** The most numbers in the preconditioner's basis. */
const MAX_BASIS = 2 ** 25;
/** The residual that each of the two passes leaves. */
const ITERATIVE_TOLERANCE = 1e-5;
const MAX_PRODUCTS = 500;

type Combinable = Pick<NarrowColumns, "rows" | "combine">;
type Solve = (right: Float64Array) => Float64Array;

/** Solves with S, which has a row for each variable: by its Cholesky factor, or by conjugate gradients. */
export class VariableKkt implements KktSolver {
  private scaling: KktScaling | undefined;
  /** The p of all blocks. */
  private pull = new Float64Array(0);
  private solveReduced: Solve | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly isIterative: boolean,
  ) {}

  factorize(scaling: KktScaling): boolean {
    const { matrix, blocks } = this.layout;
    this.scaling = scaling;
    const identity = new Float64Array(matrix.columns.length);
    for (const { traced } of blocks) for (const j of traced) identity[j] = 1;
    this.pull = this.stiffen(identity);
    const diagonal = scaling.diagonal.slice();
    for (const block of blocks)
      if (block.coordinate >= 0) diagonal[block.coordinate] += this.coordinateStiffness(block);
    this.solveReduced = this.isIterative
      ? this.iterativeSolver(scaling, diagonal)
      : this.directSolver(scaling, diagonal);
    return this.solveReduced !== undefined;
  }

  solve({ stationarity, columns, traces, target }: KktRightSide): KktStep {
    const { matrix, blocks } = this.layout;
    const { diagonal } = this.scaling as KktScaling;
    const step = {
      d: new Float64Array(matrix.rows),
      x: target.map((entry) => -entry),
      t: new Float64Array(blocks.length),
    };
    // The multipliers are Θ times a difference, so the first pass leaves errors that the second takes out.
    for (const load of [columns, new Float64Array(columns.length)]) {
      const lacking = traces.map((trace, b) => trace - traceOf(blocks[b], step.x));
      const right = matrix.times(addScaled(1, step.x, this.respond(load, lacking).x));
      for (let i = 0; i < right.length; i++) right[i] = stationarity[i] - diagonal[i] * step.d[i] - right[i];
      const d = (this.solveReduced as Solve)(right);
      const { x, t } = this.respond(addScaled(1, load, matrix.transposedTimes(d)), lacking);
      addScaled(1, d, step.d);
      addScaled(1, x, step.x);
      addScaled(1, t, step.t);
    }
    return step;
  }

  /** Θv. */
  private stiffen(v: Float64Array): Float64Array<ArrayBuffer> {
    const { parts, size } = this.layout;
    const { stiffness } = this.scaling as KktScaling;
    const result = new Float64Array(v.length);
    for (const { cone } of parts) cone.applyScaling(v, result);
    for (let j = size; j < v.length; j++) result[j] = stiffness[j - size] * v[j];
    return result;
  }

  /** The Δx = Θ(load − E·Δt) that has the given traces. */
  private respond(load: Float64Array, traces?: Float64Array): { x: Float64Array; t: Float64Array } {
    const { pull } = this;
    const shifted = load.slice();
    const t = Float64Array.from(this.layout.blocks, (block, b) => {
      let sum = -(traces?.[b] ?? 0);
      for (let j = block.start; j < block.end; j++) sum += pull[j] * load[j];
      const level = sum / traceOf(block, pull);
      for (const j of block.traced) shifted[j] -= level;
      return level;
    });
    return { x: this.stiffen(shifted), t };
  }

  /** What a block that depends on one variable adds to S: the variance of its slopes, weighted by Θ. */
  private coordinateStiffness(block: Block): number {
    const slopes = block.traced.map((j) => (this.layout.matrix.columns[j] as SparseVector).values[0] ?? 0);
    const sum = (term: (slope: number) => number) =>
      slopes.reduce((total, slope, k) => total + this.pull[block.start + k] * term(slope), 0);
    const mean = sum((slope) => slope) / sum(() => 1);
    return sum((slope) => (slope - mean) ** 2);
  }

  /** The directions r of Θ = Σ rr' above the threshold, each with its block unless it belongs to a row or the metric. */
  private stiffDirections({ x, z, stiffness }: KktScaling, squares: Float64Array, threshold: number) {
    const { blocks, size } = this.layout;
    const found: (Directions & { block?: Block })[] = [];
    const floored = squares.slice();
    for (const block of blocks) {
      if (block.coordinate >= 0) continue;
      // Holding the trace shifts every column by a mean of them, so a small column is no excuse.
      const own = squares.subarray(block.start, block.end);
      const typical = own.reduce((sum, square) => sum + square, 0) / own.length;
      for (let j = block.start; j < block.end; j++) floored[j] = Math.max(squares[j], typical);
      for (const part of block.parts)
        for (const one of part.stiffDirections(floored, threshold, x, z)) found.push({ ...one, block });
    }
    stiffness.forEach((value, k) => {
      if (value * squares[size + k] >= threshold) found.push(axis(size + k, value));
    });
    return found;
  }

  /** B = C·(r − p·e'r/e'p) for the directions r, so that with all of them BB' is the rest of S. */
  private images(
    directions: readonly (Directions & { block?: Block })[],
    matrix: Combinable = this.layout.matrix,
  ): DenseMatrix {
    const images = new DenseMatrix(matrix.rows, countOf(directions));
    const means = new Map<Block, Float64Array>();
    let at = 0;
    for (const { first, coordinates, block } of directions) {
      const own = images
        .submatrix(0, at, matrix.rows, coordinates.columns)
        .copyFrom(matrix.combine(first, coordinates));
      at += own.columns;
      if (!block) continue;
      const mean = means.get(block) ?? this.meanColumn(block, matrix);
      means.set(block, mean);
      const traced = block.traced.filter((j) => j >= first && j < first + coordinates.rows);
      for (let k = 0; k < own.columns; k++) {
        addScaled(-traced.reduce((sum, j) => sum + coordinates.get(j - first, k), 0), mean, own.column(k).data);
      }
    }
    return images;
  }

  /** Cp / e'p. */
  private meanColumn(block: Block, matrix: Combinable): Float64Array {
    const total = traceOf(block, this.pull);
    const weights = this.pull.subarray(block.start, block.end).map((entry) => entry / total);
    return matrix.combine(block.start, new DenseMatrix(weights.length, 1, weights)).data;
  }

  private directSolver(scaling: KktScaling, diagonal: Float64Array): Solve | undefined {
    const ones = new Float64Array(this.layout.matrix.columns.length).fill(1);
    const groups = new Map<NarrowColumns | undefined, (Directions & { block?: Block })[]>();
    for (const directions of this.stiffDirections(scaling, ones, 0)) {
      const narrow = directions.block?.narrow;
      if (!groups.get(narrow)?.push(directions)) groups.set(narrow, [directions]);
    }
    const reduced = DenseMatrix.fromDiagonal(diagonal);
    for (const [narrow, directions] of groups) {
      if (narrow) narrow.scatter(rankUpdate(this.images(directions, narrow)), reduced);
      else rankUpdate(this.images(directions), { into: reduced, beta: 1 });
    }
    const factor = regularizedCholesky(reduced);
    return factor && ((right) => factor.solve(right));
  }

  /** Works on D^(−1/2)·S·D^(−1/2), which I + BB' preconditions, by the Sherman–Morrison–Woodbury formula. */
  private iterativeSolver(scaling: KktScaling, diagonal: Float64Array): Solve | undefined {
    const { matrix } = this.layout;
    const order = matrix.rows;
    const roots = diagonal.map((entry) => 1 / Math.sqrt(entry));
    const squares = matrix.squares(roots.map((root) => root * root));
    let directions = this.stiffDirections(scaling, squares, STIFF);
    for (let bar = 10 * STIFF; countOf(directions) * order > MAX_BASIS && bar < Infinity; bar *= 10) {
      directions = this.stiffDirections(scaling, squares, bar);
    }
    const basis = this.images(directions);
    for (let k = 0; k < basis.columns; k++) for (let i = 0; i < order; i++) basis.data[i + k * order] *= roots[i];
    const core = regularizedCholesky(
      rankUpdate(basis.transpose(), { into: DenseMatrix.identity(basis.columns), beta: 1 }),
    );
    if (!core) return undefined;
    const scaled = (v: Float64Array) => v.map((entry, i) => entry * roots[i]);
    const apply = ({ data }: DenseMatrix, into: DenseMatrix) => {
      const d = scaled(data);
      const pulled = matrix.times(this.respond(matrix.transposedTimes(d)).x);
      for (let i = 0; i < order; i++) into.data[i] = roots[i] * (scaling.diagonal[i] * d[i] + pulled[i]);
    };
    const precondition = (residual: DenseMatrix, into: DenseMatrix) => {
      multiply(basis, core.solve(multiply(basis.transpose(), residual)), {
        into: into.copyFrom(residual),
        alpha: -1,
        beta: 1,
      });
    };
    const options = {
      preconditioner: { order, apply: precondition },
      tolerance: ITERATIVE_TOLERANCE,
      maxIterations: MAX_PRODUCTS,
    };
    return (right) => scaled(conjugateGradient({ order, apply }, scaled(right), options).solution);
  }
}

function countOf(directions: readonly Directions[]): number {
  return directions.reduce((sum, { coordinates }) => sum + coordinates.columns, 0);
}
