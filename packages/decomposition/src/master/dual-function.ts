import type { SparseMatrix } from "@minorant/matrix";
import type { Method } from "../run/requests.js";
import { dot } from "../vectors.js";
import type { Column, Pool } from "./pool.js";

/**
 * The concave function that both methods maximise:
 *
 *   D(y) = offset + sides'y + Σⱼ min (cⱼ − aⱼ'y)·xⱼ over lⱼ ≤ xⱼ ≤ uⱼ + Σₖ countₖ · min (cost − entries'y) over part k.
 *
 * It is the dual of a linear program with a column for each point and ray of each part. For a Lagrangian bound y holds
 * the multipliers and a column is a solution of a block. For Benders' method y is the master's point, D is the negated
 * objective, a column is a cut, and a ray is a feasibility cut.
 */
export interface DualFunction<Source> {
  readonly frame: Frame;
  readonly parts: readonly Part<Source>[];
  /** One piece for each part. Their values together may be too low by `precision`. Below `level` they may be too high. */
  evaluate(y: Float64Array, precision: number, level: number): Method<Piece<Source>[]>;
  /** Makes later evaluations work harder. Returns false if they have all reached their precision. */
  sharpen?(): boolean;
}

/** The part of D that is known in closed form. The matrix has the columns aⱼ. */
export interface Frame {
  readonly offset: number;
  readonly sides: Float64Array;
  readonly matrix: SparseMatrix;
  readonly costs: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Part<Source> {
  /** The entries of y that it depends on. */
  readonly rows: Int32Array;
  readonly count: number;
  readonly pool: Pool<Source>;
}

/** The minimum over one part, with columns that come close to it. It is −∞ with a ray, or alone after a failure. */
export interface Piece<Source> {
  readonly value: number;
  readonly columns: readonly Column<Source>[];
}

/** Weights on the columns of each part. Those of its points sum to its count. */
export type Mixture<Source> = readonly ReadonlyMap<Column<Source>, number>[];

/** A reduced cost below this share of its terms is rounding, and does not send its variable to an infinite bound. */
export const COST_NOISE = 1e-9;

/** cⱼ − aⱼ'y for each column of the frame, and the sum of the sizes of its terms. */
export function reducedCostsOf({ matrix, costs }: Pick<Frame, "matrix" | "costs">, y: Float64Array) {
  const { columnStarts, rowIndices, values } = matrix;
  const reduced = costs.slice();
  const sizes = new Float64Array(costs.length);
  for (let j = 0; j < costs.length; j++) {
    sizes[j] = Math.abs(costs[j]);
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const term = values[k] * y[rowIndices[k]];
      reduced[j] -= term;
      sizes[j] += Math.abs(term);
    }
  }
  return { reduced, sizes };
}

/** The frame's part of D(y). With `noise` at ∞, y counts as inside the frame's domain wherever it is. */
export function frameValue(frame: Frame, y: Float64Array, noise = COST_NOISE): number {
  const { lower, upper } = frame;
  const { reduced, sizes } = reducedCostsOf(frame, y);
  let value = frame.offset + dot(frame.sides, y);
  for (let j = 0; j < reduced.length; j++) {
    if (reduced[j] === 0) continue;
    const [near, far] = reduced[j] > 0 ? [lower[j], upper[j]] : [upper[j], lower[j]];
    if (Number.isFinite(near) || Math.abs(reduced[j]) > noise * sizes[j]) value += reduced[j] * near;
    else if (Number.isFinite(far)) value += reduced[j] * far;
  }
  return value;
}

/** D(y), for a point that a solver has kept inside the frame's domain. */
export function totalOf<Source>(
  { frame, parts }: DualFunction<Source>,
  y: Float64Array,
  pieces: readonly Piece<Source>[],
) {
  const term = (k: number) => (parts[k].count > 0 ? parts[k].count * pieces[k].value : 0);
  return pieces.reduce((sum, _, k) => sum + term(k), frameValue(frame, y, Infinity));
}
