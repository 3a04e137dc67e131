import { addScaled, dot, norm } from "@minorant/linalg";
import { type EigenvalueForm, type Factor, type RankOneTerm, slackValues, slackWeight } from "../../form/form.js";
import { ROUNDOFF } from "../../form/slack.js";
import { BandedProduct } from "../../proof/banded-product.js";

/** A vector whose part outside the span of the others is smaller than this adds nothing to it. */
const DEPENDENT = 1e-8;

/**
 * The constraints ⟨vv', X⟩ = 0. They leave X no interior, and a penalty on them has no slope. So they are taken out of
 * the matrices, and V is kept orthogonal to their vectors.
 */
export interface NullSpace {
  readonly terms: readonly RankOneTerm[];
  /** Orthonormal. */
  readonly basis: readonly Float64Array[];
  /** About the least eigenvalue of Σ vv'/v'v on that space. */
  readonly strength: number;
}

export function findNullSpace(form: EigenvalueForm): NullSpace {
  const terms = form.rankOneTerms.filter((term) => isNullTerm(form, term));
  const basis: Float64Array[] = [];
  let strength = 1;
  for (const { vector } of terms) {
    const rest = vector.slice();
    for (const unit of [...basis, ...basis]) addScaled(-dot(unit, rest), unit, rest);
    const length = norm(rest);
    if (!(length > DEPENDENT * norm(vector))) continue;
    basis.push(rest.map((value) => value / length));
    strength = Math.min(strength, (length / norm(vector)) ** 2 / basis.length);
  }
  return { terms, basis, strength };
}

function isNullTerm({ coefficients, costs, lower, upper, rankOneTerms }: EigenvalueForm, term: RankOneTerm): boolean {
  const { variable: i, weight } = term;
  if (i < 0 || costs[i] !== 0 || coefficients.columnStarts[i] !== coefficients.columnStarts[i + 1]) return false;
  const isAlone = rankOneTerms.every((other) => other === term || other.variable !== i);
  return isAlone && (weight > 0 ? upper[i] === Infinity : lower[i] === -Infinity);
}

/**
 * Sets the multipliers of the null terms, whose optimum lies at infinity as a rule. Let Z be nearly semidefinite across
 * q, with the orthogonal columns of V spanning its kernel there. By the Schur complement, Z + t·qq' then loses only δ
 * more for t = ‖V̂'Zq‖²/δ and a smaller term for the rest of Zq. A larger t than needed would drown the proof in rounding.
 */
export function setNullMultipliers(
  form: EigenvalueForm,
  space: NullSpace,
  factor: Factor,
  loss: number,
  y: Float64Array,
): void {
  if (space.terms.length === 0) return;
  const { order } = form;
  const slack = new BandedProduct(form, slackValues(form, y));
  let [inKernel, whole] = [0, 0];
  for (const q of space.basis) {
    const image = new Float64Array(order);
    slack.multiplyAdd(q, 0, image);
    for (const term of form.rankOneTerms) addScaled(slackWeight(term, y) * dot(term.vector, q), term.vector, image);
    whole += dot(image, image);
    for (let c = 0; c < factor.rank; c++) {
      const column = factor.values.subarray(c * order, (c + 1) * order);
      inKernel += dot(column, image) ** 2 / dot(column, column) || 0;
    }
  }
  const t = multiplierFor(order, inKernel, Math.sqrt(whole), loss) / space.strength;
  for (const { variable, weight, vector } of space.terms) y[variable] += t / (weight * dot(vector, vector));
}

/** That t, for `coupling` = ‖V̂'Zq‖² and `size` = ‖Zq‖. */
export function multiplierFor(order: number, coupling: number, size: number, loss: number): number {
  // Below this, the proof's margin of order · roundoff · t costs more than the loss.
  const delta = Math.max(loss, Math.sqrt(order * ROUNDOFF * coupling));
  return coupling / delta + size * (1 + Math.sqrt(size / delta)) + delta;
}
