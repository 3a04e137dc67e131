import { analyzeSparseSteps, SparseCholesky } from "@minorant/linalg";
import type { LinearMatrixProblem } from "../form/form.js";
import { ROUNDOFF, type Slack } from "../form/slack.js";
import { type Expansion, expand } from "./expansion.js";

/** Work in short steps. The caller sends `true` once the run has been told to stop. */
export type Work<Result> = Generator<undefined, Result, boolean | undefined>;

/** The dearest factorisation that a proof is worth: some ten seconds, and a third of 2 GB. */
const MAX_FLOPS = 1e11;
const MAX_BYTES = 7e8;
/** What a run that has been stopped may still spend, about two seconds: on a factorisation, and on ordering a pattern. */
const HURRIED_FLOPS = 2e10;
const HURRIED_ENTRIES = 5e5;
/** Up to this order, a dense factorisation is over sooner than an ordering. */
const NATURAL_ORDER = 400;
/** Covers underflow, and the entries of L that the factorisation drops to avoid it, relative to the largest pivot. */
const UNDERFLOW = 2 ** -250;

/** Proves that a slack is positive definite, by a Cholesky factorisation with a margin for rounding (Rump, 2006). */
export class CholeskyProof {
  private constructor(
    private readonly expansion: Expansion,
    private readonly factor: SparseCholesky,
  ) {}

  /** Orders the pattern. Gives `null` if the factor would be too dear, and `undefined` if there was no time to tell. */
  static *prepare(data: LinearMatrixProblem, hurry: boolean): Work<CholeskyProof | null | undefined> {
    const isLarge = data.constant.nonzeros > HURRIED_ENTRIES;
    if (hurry && isLarge) return undefined;
    const expansion = expand(data);
    if (!expansion) return null;
    const isDense = expansion.pattern.nonzeros > data.order ** 2 / 4;
    const ordering = data.order <= NATURAL_ORDER || isDense ? "natural" : "auto";
    const steps = analyzeSparseSteps(expansion.pattern, { ordering, maxFlops: MAX_FLOPS, maxBytes: MAX_BYTES });
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value ? new CholeskyProof(expansion, new SparseCholesky(step.value)) : null;
      if ((yield) && isLarge) return undefined;
    }
  }

  get flops(): number {
    return this.factor.analysis.flops;
  }

  /**
   * A factorisation of A that runs to its end gives LL' = A + E with |E| ≤ γₙ₊₁|L||L'|. With at most c entries in a
   * column of L, Cauchy and Schwarz give x'Ex ≤ c · γₙ₊₁/(1 − γₙ₊₁) · Σ aᵢᵢxᵢ². So the diagonal is lowered by that share
   * first. Gives `undefined` if there was no time to finish.
   */
  *prove(slack: Slack, hurry: boolean): Work<boolean | undefined> {
    const isDear = this.flops > HURRIED_FLOPS;
    if (hurry && isDear) return undefined;
    const { order, supernodes, pattern } = this.factor.analysis;
    const height = supernodes.heights.reduce((most, rows) => Math.max(most, rows), 1);
    // The factor 1.01 covers the denominators of γ, and the 4 the rounding of this very subtraction.
    const share = ROUNDOFF * (1.01 * height * (order + 1) + 4);
    const values = this.expansion.values(slack);
    let largest = 0;
    for (let j = 0; j < order; j++) largest = Math.max(largest, values[pattern.columnStarts[j]]);
    for (let j = 0; j < order; j++) {
      const place = pattern.columnStarts[j];
      values[place] -=
        share * values[place] + (j < slack.errors.length ? slack.errors[j] : 0) + UNDERFLOW * (1 + largest);
    }
    const steps = this.factor.factorizeSteps(values);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      if ((yield) && isDear) return undefined;
    }
  }
}
