import type { StandardForm } from "../form/standard-form.js";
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
