import { finish, relativeGap } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";
import { certifyFeasible } from "@minorant/spectral";
import type { BoundClaim, Findings } from "../findings.js";
import { isValidCycle, reachedValue, reweighted, type WeightedCycle } from "./bound.js";
import { CycleSeparator } from "./separation.js";

/** Checks a bound that rests on odd-cycle inequalities, and a claim that no others would lower it. */
export function checkCycleBound(
  findings: Findings,
  weights: SparseMatrix,
  claim: BoundClaim & { readonly cycles: readonly WeightedCycle[]; readonly incumbent?: number },
  tolerance: number,
): void {
  const { cycles, status, objective, incumbent = -Infinity } = claim;
  const order = weights.rows;
  const bad = cycles.findIndex((cycle) => !isValidCycle(cycle, order));
  const failure = `Entry ${bad} of the cycles is no odd cycle with a multiplier of 0 or more.`;
  if (!findings.note(bad < 0, `All ${cycles.length} cycle inequalities hold for every cut.`, failure)) return;
  const { problem, offset } = reweighted(weights, cycles);
  findings.checkBound(
    claim,
    order,
    (x) => x.reduce((sum, entry) => sum + entry, offset),
    (x) => certifyFeasible(problem, x),
  );
  // A cut satisfies all the inequalities, so one that meets the bound needs no factor beside it.
  if (status !== "optimal" || relativeGap(objective, incumbent) <= tolerance) return;
  const factor = findings.factorOf(claim, order);
  if (!factor) return;
  const reached = finish(reachedValue(weights, new CycleSeparator(weights), factor));
  findings.checkGap(claim, reached, tolerance);
}
