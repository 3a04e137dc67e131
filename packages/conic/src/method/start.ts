import type { StandardForm } from "../form/standard-form.js";
import { combine, largestSize, partialDot, type Vectors } from "../vectors.js";
import type { ConeProduct } from "./cone-product.js";
import type { Iterate } from "./iterate.js";

/**
 * With semidefinite blocks, s and z start at these multiples of the largest order. A start that is too large costs one
 * iteration for every two digits, but one that is too small costs six for each digit by which the point has to grow.
 * The slack is the larger, as it is unbounded wherever the dual has no interior.
 */
const SLACK_PER_ORDER = 1e4;
const DUAL_PER_ORDER = 1e3;

/** A point that ends within this factor of a large start has kept that start's size. */
const KEPT_SIZE = 10;

/** The multiples of the centre at which s and z start. */
export interface StartSizes {
  readonly slack: number;
  readonly dual: number;
}

/** `isSmall` asks for the sizes that a problem without semidefinite blocks has. */
export function startSizes(form: StandardForm, isSmall = false): StartSizes {
  const order = isSmall ? 0 : form.blocks.reduce((largest, block) => Math.max(largest, block.order), 0);
  // Without costs or without constants, the answer would stay as large as the start on one side, and the other side is a
  // cone, in which a larger start only multiplies the gap.
  if (order === 0 || largestSize(form.costs) === 0 || largestSize(form.constants) === 0) return { slack: 1, dual: 1 };
  return { slack: SLACK_PER_ORDER * order, dual: DUAL_PER_ORDER * order };
}

/** Where the solutions form an unbounded set, the iterates stay as large as the start, and so do their rounding errors. */
export function hasKeptSize({ x, z, tau }: Iterate, { slack, dual }: StartSizes): boolean {
  const isKept = (part: Float64Array, size: number) => size > 1 && KEPT_SIZE * largestSize(part) > size * tau;
  return isKept(x, slack) || isKept(z, dual);
}

/** The centre of every cone, with x = 0. A slack that x = 0 leaves larger keeps its size, and its multiplier shrinks. */
export function startAtCenter(
  form: StandardForm,
  cones: ConeProduct,
  point: Iterate,
  { slack, dual }: StartSizes,
): void {
  const { x, s, z } = point;
  for (const part of [x, s, z]) part.fill(0);
  for (const cone of cones.vectorCones) cone.center(s, z);
  cones.semidefinite?.center(s, z);
  combine(slack, s, 0, s, s);
  combine(dual, z, 0, z, z);
  point.kappa = slack * dual;
  for (let i = form.layout.firstInequality; i < form.matrix.rows; i++) {
    s[i] = Math.max(slack, form.constants[i]);
    z[i] = point.kappa / s[i];
  }
}

/** The share of the centre in a start is this many times the share of the centre's errors that the guess has… */
const CENTER_PER_ERROR = 3;
/** …but no less than this, below which the first Newton matrix would be as ill-conditioned as the last. */
const LEAST_CENTER = 1e-7;
/** The share grows by this factor until the blocks are definite. */
const CENTER_GROWTH = 10;

/**
 * Moves the point to a convex combination of the centre and a guess (Skajaa, Andersen and Ye, 2013).
 * `isInterior` tests the point, and the last point that it is asked about is the one that stays.
 */
export function* startNear(
  guess: Vectors,
  form: StandardForm,
  cones: ConeProduct,
  point: Iterate,
  isInterior: () => Generator<unknown, boolean, unknown>,
): Generator<unknown, void, unknown> {
  startAtCenter(form, cones, point, { slack: 1, dual: 1 });
  const center = { x: point.x.slice(), s: point.s.slice(), z: point.z.slice() };
  const blend = (share: number) => {
    for (const part of ["x", "s", "z"] as const) combine(1 - share, guess[part], share, center[part], point[part]);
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
  startAtCenter(form, cones, point, startSizes(form));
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
