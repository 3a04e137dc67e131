// The multipliers of the augmented Lagrangian do not improve steadily: λmax may rise tenfold from one assessment to the
// next, in a direction that the factor does not see. So a run that ends early looks back for a better bound.
import { dot } from "@minorant/linalg";
import type { EigenvalueForm } from "../form/form.js";
import type { CertifiedPoint, Certifier } from "../proof/certifier.js";
import type { Work } from "../proof/cholesky.js";
import { traceRay } from "../proof/ray.js";
import type { Assessment } from "./factor/search.js";

/** Assessments get rarer as a run goes on, so these cover about its second half. */
const KEPT = 4;

type Candidate = Pick<Assessment, "point" | "eigenvalue">;

/** The points of the last assessments. */
export class RecentPoints {
  private readonly kept: Candidate[] = [];

  constructor(
    private readonly form: EigenvalueForm,
    private readonly certifier: Certifier,
  ) {}

  add({ point, eigenvalue }: Candidate): void {
    if (this.kept.push({ point, eigenvalue }) > KEPT) this.kept.shift();
  }

  /** The best of `last`, the earlier points and the mean of all, as long as proofs are quick. */
  *improve(last: CertifiedPoint, trace: number, allowance: number): Work<CertifiedPoint> {
    const { form, certifier, kept } = this;
    if (kept.length < 2 || last.certificate === "none" || !certifier.isQuick) return last;
    let best = last;
    for (const { point, eigenvalue } of [this.mean(), ...kept.slice(0, -1)]) {
      const ray = traceRay(form, point, trace);
      if (!ray.direction) break;
      // One factorisation tells whether the point is clearly better, and only then is its bound worth narrowing.
      const step = (best.value - allowance - dot(form.costs, point) - form.offset) / ray.price;
      if (!(step >= ray.leastStep) || typeof (yield* certifier.attempt(point, ray, step, step)) === "number") continue;
      const other = yield* certifier.certify(point, { eigenvalue, allowance, ray, hurry: true });
      if (other.value < best.value) best = other;
    }
    return best;
  }

  /** λmax is convex, so a mean cancels some of the noise. Its rounding must not leave the box. */
  private mean(): Candidate {
    const { form, kept } = this;
    const point = form.costs.map((_, i) => {
      const sum = kept.reduce((sum, { point }) => sum + point[i], 0);
      return Math.min(form.upper[i], Math.max(form.lower[i], sum / kept.length));
    });
    return { point, eigenvalue: Math.min(0, ...kept.map(({ eigenvalue }) => eigenvalue)) };
  }
}
