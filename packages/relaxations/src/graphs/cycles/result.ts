import type { Solution } from "@minorant/problem";
import type { WeightedCycle } from "./bound.js";

/**
 * `objective` is Σx with Diag(x) − L/4 ⪰ 0, which no cut exceeds. `bound` is the value of the factor in `duals`, and
 * `status` and `gap` say how near the two are: they speak of the relaxation, not of the cut.
 */
export interface MaxCutResult extends Solution {
  /** The weight of the best cut found. */
  readonly incumbent: number;
  /** Its side, 1 or −1, for each node. */
  readonly assignment: Int8Array;
  /**
   * With `cuts`, the inequalities Σ signs·X ≤ length − 2 that the bound rests on. Each adds 2·multiplier·sign to the
   * weights of its edges in L, and 2·multiplier·(the number of its negative signs − 1) to the objective.
   */
  readonly cycles?: readonly WeightedCycle[];
}
