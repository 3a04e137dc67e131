import { DimensionError, InputError, type RunOptions, type Steps } from "@minorant/core";
import { norm } from "@minorant/linalg";
import { type ConicProblem, polishDualRay, polishRay, type Solution, validateProblem } from "@minorant/problem";
import { type Conversion, type TraceOptions, tryConvert } from "../form/convert.js";
import { confirmOptimum, inOwnSense, toSolution } from "../proof/solution.js";
import { bundleSteps, type SpectralBundleSnapshot } from "./bundle-steps.js";
import { checkSubspaceSize } from "./size.js";

/** The default tolerance is 1e-6. */
export interface SpectralBundleOptions extends RunOptions, TraceOptions {
  /**
   * For a problem whose constraints do not bound the trace: a penalty on the largest eigenvalue, which is raised until it
   * exceeds the trace of the primal. It starts at `traceBound`, or 1. The point is then feasible only within the tolerance.
   */
  readonly adaptiveTrace?: boolean;
  /** The most vectors in the model's subspace, 2 or more. The size adapts below it. By default 80, or what memory allows. */
  readonly maxSubspaceSize?: number;
  /** A point to start from, and a primal whose factor gives the first subspace: a result of `lowRank`, for instance. */
  readonly start?: Pick<Solution, "x" | "duals">;
  /** Called between steps. `capture` copies the state. */
  readonly onSnapshot?: (capture: () => SpectralBundleSnapshot) => void;
  /** Goes on from a snapshot of a run on the same problem. */
  readonly resume?: SpectralBundleSnapshot;
}

/** The spectral bundle method of Helmberg and Rendl, for a semidefinite program whose primal has a bounded trace. */
export function* spectralBundle(problem: ConicProblem, options: SpectralBundleOptions = {}): Steps<Solution> {
  validateProblem(problem);
  checkSubspaceSize(options.maxSubspaceSize);
  const conversion = tryConvert(problem, { traceBound: options.traceBound ?? (options.adaptiveTrace ? 1 : undefined) });
  if (typeof conversion === "string")
    throw new InputError(`The spectral bundle method does not apply: ${conversion}. Use the interior-point method.`);
  const { form } = conversion;
  if (form.trace.kind === "guessed") {
    throw new InputError(
      "The problem has no constant trace, and its constraints imply no bound on it. State a trace bound, ask for an adaptive trace, or use the low-rank or the interior-point method.",
    );
  }
  const outcome = yield* inOwnSense(
    conversion.sign,
    bundleSteps(form, { ...options, start: readStart(conversion, options) }),
  );
  const ended = { ...conversion, form: { ...form, trace: { ...form.trace, value: outcome.trace } } };
  return withRay(problem, confirmOptimum(problem, toSolution(ended, outcome), options.tolerance));
}

/** The start in the terms of the form. Only a single block that is given as a factor seeds the subspace. */
function readStart(
  { form, reduction }: Conversion,
  { start, resume }: SpectralBundleOptions,
): SpectralBundleSnapshot | undefined {
  const point = resume ? resume.point : start?.x;
  if (!point && !resume) return undefined;
  if (
    point?.length !== form.costs.length ||
    (resume?.factor && resume.factor.values.length !== form.order * resume.factor.rank)
  ) {
    throw new DimensionError(
      `The start does not fit a problem of ${form.costs.length} variables and order ${form.order}.`,
    );
  }
  const [block, ...others] = start?.duals?.semidefinite ?? [];
  if (resume || block?.kind !== "factor" || others.length > 0) return resume ?? { point };
  const values = new Float64Array(form.order * block.rank);
  reduction.places.subarray(0, block.order).forEach((place, i) => {
    for (let c = 0; place >= 0 && c < block.rank; c++)
      values[place + c * form.order] = block.values[i + c * block.order];
  });
  return { point, factor: { rank: block.rank, values } };
}

/** The bundle method only suspects that there is no optimum. Far out, its point or its primal is a ray that proves it. */
function withRay(problem: ConicProblem, solution: Solution): Solution {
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
    const ray = polishRay(
      problem,
      x.map((entry) => entry / length),
    );
    if (ray) return { ...unknown, status: "dual_infeasible", ray };
  } else if (duals && solution.certificate === "none") {
    const dualRay = polishDualRay(problem, duals);
    if (dualRay) return { ...unknown, status: "infeasible", dualRay };
  }
  return { ...solution, status: "numerical_failure" };
}
