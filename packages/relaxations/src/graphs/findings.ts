import { type Certificate, relativeGap } from "@minorant/core";
import type { Solution, Verification } from "@minorant/problem";

/** What a stored result says. A missing part is missing evidence. */
export type BoundClaim = Pick<Solution, "status" | "objective"> &
  Partial<Pick<Solution, "x" | "bound" | "certificate" | "duals">>;

/** A stated sum may differ by the order of its terms. */
export const SUM_TOLERANCE = 1e-9;

/** The outcome of checking a result, as one sentence for each claim. */
export class Findings {
  readonly failures: string[] = [];
  readonly confirmed: string[] = [];
  readonly unchecked: string[] = [];

  note(holds: boolean, confirmation: string, failure: string): boolean {
    if (holds) this.confirmed.push(confirmation);
    else this.failures.push(failure);
    return holds;
  }

  /** Checks that the claim has a feasible point of the stated value. */
  checkBound(
    { x, objective, certificate }: BoundClaim,
    length: number,
    value: (x: Float64Array) => number,
    certify: (x: Float64Array) => Certificate,
  ): void {
    if (x?.length !== length) {
      this.failures.push(`The solution needs a point x with ${length} entries, but it has ${x?.length ?? "none"}.`);
      return;
    }
    const given = value(x);
    this.note(
      relativeGap(given, objective) <= SUM_TOLERANCE,
      `The point gives the bound ${given}.`,
      `The point gives ${given}, but the solution states ${objective}.`,
    );
    const found = certify(x);
    this.note(
      found !== "none",
      `The point is feasible (${found}).`,
      "The point is not feasible, so its value is no bound.",
    );
    if (certificate === "proven" && found === "probabilistic")
      this.unchecked.push("The proof: its factorisation is too large.");
  }

  /** The factor of a claim of optimality, if it has one of this order. */
  factorOf({ status, duals }: BoundClaim, order: number): { rank: number; values: Float64Array } | undefined {
    if (status !== "optimal") return undefined;
    const block = duals?.semidefinite[0];
    if (block?.kind === "factor" && block.order === order && block.values.length === order * block.rank) return block;
    this.failures.push("The solution has no factor that fits the graph, so nothing shows that the bound is the best.");
    return undefined;
  }

  /** Checks the bound against the value of a matrix on the other side. */
  checkGap({ objective, bound }: BoundClaim, value: number, tolerance: number): void {
    const gap = relativeGap(objective, value);
    this.note(
      gap <= tolerance,
      `The factor shows that the bound is the best, to a relative ${gap.toExponential(1)}.`,
      `The factor reaches only ${value}, so the bound ${objective} is not shown to be the best.`,
    );
    if (bound !== undefined && relativeGap(value, bound) > tolerance)
      this.failures.push(`The factor gives ${value}, but the solution states ${bound}.`);
  }

  result(): Verification {
    const { failures, confirmed, unchecked } = this;
    return { holds: failures.length === 0, failures, confirmed, unchecked };
  }
}
