import type { EigenvalueForm } from "../form/form.js";
import type { Work } from "../proof/cholesky.js";
import { roundRank } from "./factor/rows.js";
import { type FactorSearch, sufficientRank, typicalRank } from "./factor/search.js";

/** The least ratio of the iterations at two Lanczos estimates. */
const PROBE_SPACING = 1.4;
/** Lanczos only finds a low rank sooner than a failed proof would, which does not pay in a run of fewer multiplications. */
const PROBE_WORK = 5e7;

/** Looks for eigenvalues of Z outside the columns of V, which show that the rank is too low, and chooses the next rank. */
export class RankRule {
  private widened: number;
  private probed = { age: 0, eigenvalue: Infinity };

  constructor(
    private readonly form: EigenvalueForm,
    private readonly search: FactorSearch,
  ) {
    this.widened = search.iterations;
  }

  /** Iterations since the rank last grew. */
  get age(): number {
    return this.search.iterations - this.widened;
  }

  /** The result of `estimate`, or −Infinity if none is due or the last one has shown that the eigenvalue is not `suspicious`. */
  *probe(estimate: () => Work<number>, harmless: number, suspicious: number): Work<number> {
    const work = this.age * this.search.rank * this.form.constant.nonzeros;
    const isDue = work >= PROBE_WORK && this.age >= PROBE_SPACING * this.probed.age;
    if (!isDue || this.probed.eigenvalue <= suspicious) return -Infinity;
    const eigenvalue = yield* estimate();
    // A short run of Lanczos can miss an eigenvalue that a longer one finds.
    this.probed = { age: this.age, eigenvalue: eigenvalue > harmless ? eigenvalue : Infinity };
    return eigenvalue;
  }

  forgetProbes(): void {
    this.probed = { age: 0, eigenvalue: Infinity };
  }

  /**
   * `excess` is the gap over the one allowed. While the rank is far too low, the gap falls about as its inverse. Near the
   * optimal rank it falls much faster.
   */
  next(excess: number): number {
    const { rank, iterations } = this.search;
    const { order, costs } = this.form;
    const wanted = Math.max(1.2 * rank, Math.min(1.1 * excess * rank, 1.5 * typicalRank(order)));
    this.widened = iterations;
    return Math.max(rank, roundRank(Math.min(wanted, sufficientRank(order, costs.length))));
  }
}
