import { NumericalError, type Steps } from "@minorant/core";
import { type ConicProblem, isLinear, type Solution } from "@minorant/problem";
import { withLinearRows } from "./linear-form.js";
import { type SimplexOptions, type SimplexSolution, simplex } from "./simplex.js";

/** Whether the simplex method can take over from a run that ended without a proof. */
export function canFallBack(problem: ConicProblem, { status }: Solution): boolean {
  return (status === "numerical_failure" || status === "near_optimal") && isLinear(withLinearRows(problem));
}

/** What the first run has left of the limits. */
export function remainingOptions(options: SimplexOptions, { seconds, iterations }: Solution): SimplexOptions {
  const { timeLimit, maxIterations, onProgress } = options;
  return {
    ...options,
    ...(timeLimit !== undefined && { timeLimit: Math.max(0, timeLimit - seconds) }),
    ...(maxIterations !== undefined && { maxIterations: Math.max(0, maxIterations - iterations) }),
    ...(onProgress && {
      onProgress: (now) =>
        onProgress({ ...now, seconds: seconds + now.seconds, iterations: iterations + now.iterations }),
    }),
  };
}

/** Runs the simplex method after `first`, and returns the better result. A vertex needs no interior to be found. */
export function* fallBack(problem: ConicProblem, first: Solution, options: SimplexOptions): Steps<SimplexSolution> {
  return betterOf(first, yield* simplex(problem, options));
}

/**
 * What the method `auto` does after `first`, its result from `solve`: if that proves nothing about a linear program,
 * `runSimplex` gets what is left of the limits. The caller chooses where it runs, since HiGHS holds its thread.
 * @internal
 */
export async function withSimplexFallback(
  problem: ConicProblem,
  first: Solution,
  options: SimplexOptions,
  runSimplex: (remaining: SimplexOptions) => Promise<SimplexSolution>,
): Promise<SimplexSolution> {
  if (!canFallBack(problem, first)) return first;
  try {
    return betterOf(first, await runSimplex(remainingOptions(options, first)));
  } catch (error) {
    // The result that is there must not be lost for want of a second opinion.
    if (!(error instanceof NumericalError)) throw error;
    return { ...first, warnings: [...(first.warnings ?? []), error.message] };
  }
}

function betterOf(first: Solution, second: SimplexSolution): SimplexSolution {
  const totals = { iterations: first.iterations + second.iterations, seconds: first.seconds + second.seconds };
  const isProof = ["optimal", "infeasible", "unbounded", "dual_infeasible"].includes(second.status);
  if (isProof || (second.status === "near_optimal" && first.status !== "near_optimal")) {
    const reason = "The interior-point method did not reach the tolerance, so the simplex method ran after it.";
    return { ...second, ...totals, reason };
  }
  const isStopped = second.status !== "numerical_failure" && first.status === "numerical_failure";
  const reason = `${first.reason ?? ""} The simplex method did no better.`.trim();
  return { ...first, ...totals, reason, ...(isStopped && { status: second.status }) };
}
