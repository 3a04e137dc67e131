// Many graphs have a degenerate optimum, near which a factor crawls. The interior-point method does not mind that.
import { interiorPoint } from "@minorant/conic";
import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, type SparseMatrix } from "@minorant/matrix";
import { type BlockDual, relativeGap, type Solution, type Steps, type StopReason } from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import { type DenseForm, fewestVariables, smallerForm } from "./dense-forms.js";
import type { ThetaRelaxation } from "./relaxation.js";
import { measureTheta } from "./verify.js";

/** Beyond these sizes its dense matrices take more than a gigabyte. */
const MAX_VARIABLES = 10000;
const MAX_NODES = 2500;
/** Its usual iterations, over the flops in a second. */
const SECONDS_PER_FLOP = 20 / 1e10;
/** The share of the tolerance that the method aims at, and the shares that are tried as a margin for the proof. */
const ACCURACY = 0.1;
const MARGINS = [0, 0.03, 0.3];

/** About the time that the interior-point method takes for these edges, or `Infinity` if it would not fit. */
export function interiorSeconds(edges: SparseMatrix): number {
  const [m, n] = [fewestVariables(edges), edges.columns];
  return m > MAX_VARIABLES || n > MAX_NODES ? Infinity : SECONDS_PER_FLOP * (m ** 3 / 3 + 30 * n ** 3);
}

/** Solves the relaxation afresh. If that gives no better proven bound, the result of the factor stands. */
export function* finishByInteriorPoint(
  relaxation: ThetaRelaxation,
  first: Solution,
  tolerance: number,
): Steps<Solution> {
  const form = smallerForm(relaxation);
  const steps = interiorPoint(form.problem, { tolerance: ACCURACY * tolerance });
  let stop: StopReason | undefined;
  let step = steps.next();
  while (!step.done) {
    const { objective, bound, iterations } = step.value;
    const sides = form.isDual ? { objective: bound, bound: objective } : undefined;
    stop = yield { ...step.value, ...sides, iterations: first.iterations + iterations };
    step = steps.next(stop);
  }
  const second = step.value;
  const work = {
    method: `${first.method}+${second.method}`,
    iterations: first.iterations + second.iterations,
    seconds: first.seconds + second.seconds,
    timings: { ...first.timings, interiorPoint: second.seconds },
  };
  const proven = provenResult(relaxation, form, second, tolerance);
  const errorOf = ({ gap, residuals }: Pick<Solution, "gap" | "residuals">) => Math.max(gap, residuals?.dual ?? 0);
  const best = proven && errorOf(proven) < errorOf(first) ? { ...first, ...proven } : first;
  const isOptimal = best !== first && second.status === "optimal" && errorOf(best) <= tolerance;
  const weaker = errorOf(best) <= Math.sqrt(tolerance) ? "near_optimal" : "numerical_failure";
  return { ...best, ...work, status: isOptimal ? "optimal" : (stop ?? weaker) };
}

/** Raises t until the point is proven feasible, and turns X into a factor. */
function provenResult(relaxation: ThetaRelaxation, form: DenseForm, solution: Solution, tolerance: number) {
  if (!solution.x || !solution.duals) return undefined;
  const { point: near, multiplier } = form.restore(solution.x, solution.duals);
  const { problem, rankOneTerms } = relaxation;
  const raised = MARGINS.map((share) =>
    near.map((value, i) => (i > 0 ? value : value + share * tolerance * (1 + value))),
  );
  const x = raised.find((point) => certifyFeasible(problem, point, { rankOneTerms }) === "proven");
  if (!x) return undefined;
  const factor = toFactor(multiplier);
  const { value: bound, error } = measureTheta(relaxation, factor);
  const residuals = { primal: 0, dual: error };
  const none = new Float64Array(0);
  return {
    x,
    objective: x[0],
    bound,
    gap: relativeGap(x[0], bound),
    residuals,
    duals: { bounds: new Float64Array(x.length), rows: none, conic: none, semidefinite: [factor] },
  };
}

function toFactor(block: BlockDual): BlockDual & { kind: "factor" } {
  if (block.kind === "factor") return block;
  const { order } = block;
  const { values, vectors } = symmetricEigen(new DenseMatrix(order, order, block.values));
  const scaled = vectors.data.map((entry, k) => entry * Math.sqrt(Math.max(0, values[Math.floor(k / order)])));
  return { kind: "factor", order, rank: order, values: scaled };
}
