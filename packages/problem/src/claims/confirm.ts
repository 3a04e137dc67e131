import type { ConicProblem } from "../problem.js";
import type { Solution } from "../solution.js";
import { checkPair, checkSolution } from "./checks.js";
import { checkDualRay, polishDualRay } from "./dual-ray.js";
import { checkRay, polishRay } from "./ray.js";
import { type CheckOptions, DEFAULT_TOLERANCE } from "./verdict.js";

/** A status, with whatever evidence there is for it. */
type Claim = Pick<Solution, "status"> & Partial<Solution>;

/**
 * The gate for the results of a method. It returns the result with the strongest status that its evidence shows on the
 * original data, up to the one that it claims. Rays come back polished. Where the status is weakened, `reason` says why.
 * A result that claims nothing, such as one at a limit, passes as it is.
 */
export function confirmClaim<Result extends Claim>(
  problem: ConicProblem,
  result: Result,
  { tolerance = DEFAULT_TOLERANCE }: CheckOptions = {},
): Result {
  const { status, x, duals, ray, dualRay, certificate } = result;
  const weakened = (weaker: Solution["status"], failures: readonly string[]): Result => ({
    ...result,
    status: weaker,
    reason: [result.reason ?? [], failures].flat().join(" "),
  });
  if (status === "optimal" || status === "near_optimal") {
    if (!x || !duals) return weakened("numerical_failure", ["There is no point with multipliers to show an optimum."]);
    const { holds, isNear, failures } = checkPair(problem, { x, duals }, { tolerance }, certificate === "proven");
    if (holds) return result;
    return weakened(isNear ? "near_optimal" : "numerical_failure", failures);
  }
  if (status === "infeasible") {
    const proof = dualRay && polishDualRay(problem, dualRay);
    if (proof) return { ...result, dualRay: proof };
    const failures = dualRay ? checkDualRay(problem, dualRay).failures : ["There is no proof of infeasibility."];
    return { ...weakened("numerical_failure", failures), dualRay: undefined };
  }
  if (status === "unbounded" || status === "dual_infeasible") {
    const proof = ray && polishRay(problem, ray);
    const failures = ray && !proof ? checkRay(problem, ray).failures : ["There is no ray."];
    if (!proof) return { ...weakened("numerical_failure", failures), ray: undefined };
    const hasStart = status === "unbounded" && x && checkSolution(problem, { x }, { tolerance }).holds;
    return { ...result, status: hasStart ? "unbounded" : "dual_infeasible", ray: proof };
  }
  return result;
}
