// Many graphs have a degenerate optimum, near which a factor crawls. The interior-point method does not mind that.
import { interiorPoint } from "@minorant/conic";
import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, type SparseMatrix } from "@minorant/matrix";
import {
  type BlockDual,
  type ConicProblem,
  relativeGap,
  type Solution,
  type Steps,
  type StopReason,
} from "@minorant/problem";
import { certifyFeasible } from "@minorant/spectral";
import type { ThetaRelaxation } from "./relaxation.js";
import { measureTheta } from "./verify.js";

/** Beyond these sizes its dense matrices take more than a gigabyte. */
const MAX_EDGES = 10000;
const MAX_NODES = 2500;
/** Its usual iterations, over the flops in a second. */
const SECONDS_PER_FLOP = 20 / 1e10;
/** The share of the tolerance that the method aims at, and the shares that are tried as a margin for the proof. */
const ACCURACY = 0.1;
const MARGINS = [0, 0.03, 0.3];

/** About the time that the interior-point method takes for these edges, or `Infinity` if they are too many. */
export function interiorSeconds({ columns: nodes, nonzeros: edges }: SparseMatrix): number {
  return edges > MAX_EDGES || nodes > MAX_NODES ? Infinity : SECONDS_PER_FLOP * (edges ** 3 / 3 + 30 * nodes ** 3);
}

/** Solves the relaxation afresh. If that gives no better proven bound, the result of the factor stands. */
export function* finishByInteriorPoint(
  relaxation: ThetaRelaxation,
  first: Solution,
  tolerance: number,
): Steps<Solution> {
  const steps = interiorPoint(multipliedOut(relaxation), { tolerance: ACCURACY * tolerance });
  let stop: StopReason | undefined;
  let step = steps.next();
  while (!step.done) {
    stop = yield { ...step.value, iterations: first.iterations + step.value.iterations };
    step = steps.next(stop);
  }
  const second = step.value;
  const work = {
    method: `${first.method}+${second.method}`,
    iterations: first.iterations + second.iterations,
    seconds: first.seconds + second.seconds,
    timings: { ...first.timings, interiorPoint: second.seconds },
  };
  const proven = provenResult(relaxation, second, tolerance);
  const errorOf = ({ gap, residuals }: Pick<Solution, "gap" | "residuals">) => Math.max(gap, residuals?.dual ?? 0);
  const best = proven && errorOf(proven) < errorOf(first) ? { ...first, ...proven } : first;
  const isOptimal = best !== first && second.status === "optimal" && errorOf(best) <= tolerance;
  const weaker = errorOf(best) <= Math.sqrt(tolerance) ? "near_optimal" : "numerical_failure";
  return { ...best, ...work, status: isOptimal ? "optimal" : (stop ?? weaker) };
}

function multipliedOut({ problem, rankOneTerms: [{ vector }] }: ThetaRelaxation): ConicProblem {
  const [{ order, ...sparse }] = problem.semidefinite;
  const count = sparse.values.length + (order * (order + 1)) / 2;
  const block = {
    order,
    variables: new Int32Array(count).fill(-1),
    rows: new Int32Array(count),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  };
  for (const field of ["variables", "rows", "columns", "values"] as const) block[field].set(sparse[field]);
  for (let j = 0, at = sparse.values.length; j < order; j++) {
    for (let i = j; i < order; i++, at++) {
      block.rows[at] = i;
      block.columns[at] = j;
      block.values[at] = vector[i] * vector[j];
    }
  }
  return { ...problem, semidefinite: [block] };
}

/** Raises t until the point is proven feasible, and turns X into a factor. */
function provenResult(relaxation: ThetaRelaxation, { x: near, duals }: Solution, tolerance: number) {
  if (!near || !duals) return undefined;
  const { problem, rankOneTerms } = relaxation;
  const raised = MARGINS.map((share) =>
    near.map((value, i) => (i > 0 ? value : value + share * tolerance * (1 + value))),
  );
  const x = raised.find((point) => certifyFeasible(problem, point, { rankOneTerms }) === "proven");
  if (!x) return undefined;
  const factor = toFactor(duals.semidefinite[0]);
  const { value: bound, error } = measureTheta(relaxation, factor);
  const residuals = { primal: 0, dual: error };
  return {
    x,
    objective: x[0],
    bound,
    gap: relativeGap(x[0], bound),
    residuals,
    duals: { ...duals, semidefinite: [factor] },
  };
}

function toFactor(block: BlockDual): BlockDual & { kind: "factor" } {
  if (block.kind === "factor") return block;
  const { order } = block;
  const { values, vectors } = symmetricEigen(new DenseMatrix(order, order, block.values));
  const scaled = vectors.data.map((entry, k) => entry * Math.sqrt(Math.max(0, values[Math.floor(k / order)])));
  return { kind: "factor", order, rank: order, values: scaled };
}
