import { norm } from "@minorant/linalg";
import {
  type ConicProblem,
  checkDualRay,
  checkRay,
  type RunOptions,
  type Solution,
  type Steps,
  validateProblem,
} from "@minorant/problem";
import { convert, type TraceOptions } from "../form/convert.js";
import { toSolution } from "../form/solution.js";
import { bundleSteps } from "./bundle-steps.js";
import { checkSubspaceSize } from "./size.js";

/** The default tolerance is 1e-6. */
export interface SpectralBundleOptions extends RunOptions, TraceOptions {
  /**
   * For a problem whose constraints do not bound the trace: a penalty on the largest eigenvalue, which is raised until it
   * exceeds the trace of the primal. It starts at `traceBound`, or 1. The point is then feasible only within the tolerance.
   */
  readonly adaptiveTrace?: boolean;
  /** The most vectors in the model's subspace, 2 or more. The size adapts below it. By default 50, or what memory allows. */
  readonly maxSubspaceSize?: number;
}

/** The spectral bundle method of Helmberg and Rendl, for a semidefinite program whose primal has a bounded trace. */
export function* spectralBundle(problem: ConicProblem, options: SpectralBundleOptions = {}): Steps<Solution> {
  validateProblem(problem);
  checkSubspaceSize(options.maxSubspaceSize);
  const conversion = convert(problem, { traceBound: options.traceBound ?? (options.adaptiveTrace ? 1 : undefined) });
  const { form } = conversion;
  const outcome = yield* bundleSteps(form, options);
  const ended = { ...conversion, form: { ...form, trace: { ...form.trace, value: outcome.trace } } };
  return checkClaim(problem, toSolution(ended, outcome));
}

/** The bundle method only suspects that there is no optimum. Far out, its point or its primal is a ray that proves it. */
function checkClaim(problem: ConicProblem, solution: Solution): Solution {
  const { status, x, duals } = solution;
  if (status !== "unbounded" && status !== "infeasible" && status !== "numerical_failure") return solution;
  const unknown = {
    ...solution,
    x: undefined,
    duals: undefined,
    objective: Number.NaN,
    bound: Number.NaN,
    gap: Number.NaN,
  };
  if (status === "unbounded" && x) {
    const length = norm(x);
    const ray = x.map((entry) => entry / length);
    if (checkRay(problem, ray).holds) return { ...unknown, status: "dual_infeasible", ray };
  } else if (duals && solution.certificate === "none" && checkDualRay(problem, duals).holds) {
    return { ...unknown, status: "infeasible", dualRay: duals };
  }
  return { ...solution, status: "numerical_failure" };
}
