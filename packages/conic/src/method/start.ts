import type { StandardForm } from "../form/standard-form.js";
import { combine, largestSize, partialDot, type Vectors } from "../vectors.js";
import type { ConeProduct } from "./cone-product.js";
import type { Iterate } from "./iterate.js";

/**
 * The slacks start this much larger than the multipliers where there are semidefinite blocks. A block's multiplier
 * shares its trace among many entries, and its slack is unbounded wherever the dual has no interior.
 */
const SEMIDEFINITE_SLACK = 1000;

/** The centre of every cone, with x = 0. A slack that x = 0 leaves larger keeps its size, and its multiplier shrinks. */
export function startAtCenter({ constants, layout, matrix }: StandardForm, cones: ConeProduct, point: Iterate): void {
  const { s, z } = point;
  const mu = cones.semidefinite.length > 0 ? SEMIDEFINITE_SLACK : 1;
  for (const cone of cones.all) cone.center(s, z);
  for (let i = 0; i < s.length; i++) s[i] *= mu;
  point.kappa = mu;
  for (let i = layout.firstInequality; i < matrix.rows; i++) {
    s[i] = Math.max(mu, constants[i]);
    z[i] = mu / s[i];
  }
}

/** The share of the centre in a start is this many times the share of the centre's errors that the guess has… */
const CENTER_PER_ERROR = 3;
/** …but no less than this, below which the first Newton matrix would be as ill-conditioned as the last. */
const LEAST_CENTER = 1e-7;
/** The share grows by this factor until the blocks are definite. */
const CENTER_GROWTH = 10;

/**
 * Moves a point that lies at the centre to a convex combination of it and a guess (Skajaa, Andersen and Ye, 2013).
 * `isInterior` tests the point, and the last point that it is asked about is the one that stays.
 */
export function* startNear(
  guess: Vectors,
  form: StandardForm,
  cones: ConeProduct,
  point: Iterate,
  isInterior: () => Generator<unknown, boolean, unknown>,
): Generator<unknown, void, unknown> {
  const center = { x: point.x.slice(), s: point.s.slice(), z: point.z.slice() };
  const blend = (share: number) => {
    for (const part of ["x", "s", "z"] as const) {
      if (share === 1) point[part].set(center[part]);
      else combine(1 - share, guess[part], share, center[part], point[part]);
    }
    point.kappa = Math.abs(partialDot(point.s, point.z, 0, point.s.length)) / (cones.degree || 1) || share;
  };
  const errors = () => {
    point.measure();
    return [largestSize(point.rx), largestSize(point.rz), Math.abs(point.complementarity)];
  };
  const centerErrors = errors().map((error) => Math.max(error, 1));
  projectOntoVectorCones(guess, form, cones);
  blend(LEAST_CENTER);
  const ratio = Math.max(...errors().map((error, k) => error / centerErrors[k]));
  for (let share = Math.max(LEAST_CENTER, CENTER_PER_ERROR * ratio); share < 1; share *= CENTER_GROWTH) {
    blend(share);
    if (yield* isInterior()) return;
  }
  blend(1);
  yield* isInterior();
}

/** The projection of z onto the dual cone is z + Π(−z), by Moreau's decomposition. */
function projectOntoVectorCones({ s, z }: Vectors, { layout, matrix }: StandardForm, cones: ConeProduct): void {
  const slacks = s.slice(0, matrix.rows);
  const negated = z.subarray(0, matrix.rows).map((value) => -value);
  const excess = new Float64Array(matrix.rows);
  s.fill(0, 0, layout.equalities);
  for (const cone of cones.vectorCones) {
    cone.project(slacks, s);
    cone.project(negated, excess);
  }
  combine(1, z, 1, excess, z, 0, matrix.rows);
}
