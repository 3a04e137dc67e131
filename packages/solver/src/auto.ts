import { estimateInteriorPoint, interiorPoint } from "@minorant/conic";
import { LimitError } from "@minorant/matrix";
import type { ConicProblem, Solution, Steps, StopReason } from "@minorant/problem";
import { lowRank, planLowRank } from "@minorant/spectral";
import type { SolveOptions } from "./solve.js";

/** Up to these sizes, nothing is gained by giving up the interior-point method's accuracy and its rays. */
const SMALL = { order: 50, variables: 300 };
/** From either size on, a low-rank run of under a second is so surely ahead that the other estimate would only delay it. */
const CLEAR = { order: 500, variables: 3000, seconds: 1 };
/** The low-rank method's iterations are hard to foresee, so it gets at least so many before it is given up. */
const FEWEST_ITERATIONS = 2000;

/** In bytes, as for the interior-point method on its own. */
const DEFAULT_MEMORY_LIMIT = 2 ** 32;

export interface Choice {
  readonly method: "interior" | "lowrank";
  readonly reason: string;
}

/** A low-rank run, with the number of its iterations that cost as much as the whole interior-point method. */
interface Attempt {
  steps(): Steps<Solution>;
  budget(): number;
}

/** The choice rests on counts of work and never on a clock, so that a run can be repeated. */
export function chooseMethod(problem: ConicProblem, options: SolveOptions = {}): Choice & { attempt?: Attempt } {
  const interior = (reason: string): Choice => ({ method: "interior", reason });
  const order = problem.semidefinite.reduce((largest, block) => Math.max(largest, block.order), 0);
  if (order === 0) return interior("The problem has no semidefinite block.");
  if (order <= SMALL.order && problem.costs.length <= SMALL.variables) return interior("The problem is small.");
  const plan = planLowRank(problem, options);
  if ("reason" in plan) return interior(`The low-rank method does not apply: ${plan.reason}.`);
  let known: number | undefined;
  const interiorSeconds = () => {
    known ??= interiorPointSeconds(problem, options);
    return known;
  };
  const attempt = {
    steps: () => plan.steps({ takesOver: () => interiorSeconds() === Infinity }),
    budget: () => interiorSeconds() / plan.secondsPerIteration,
  };
  const lowrank = (why: string) =>
    ({ method: "lowrank", reason: `The trace is bounded, and ${why}.`, attempt }) as const;
  if ((order >= CLEAR.order || problem.costs.length >= CLEAR.variables) && plan.seconds <= CLEAR.seconds)
    return lowrank("a factor costs far less than the whole block");
  if (interiorSeconds() === Infinity) return lowrank("interior point would not fit in memory");
  const costs = `the estimates are ${rounded(plan.seconds)} s for low rank and ${rounded(interiorSeconds())} s for interior point`;
  return plan.seconds < interiorSeconds() ? lowrank(costs) : interior(`The trace is bounded, but ${costs}.`);
}

/** Infinite for a problem that does not fit. */
function interiorPointSeconds(problem: ConicProblem, options: SolveOptions): number {
  const { seconds, bytes } = estimateInteriorPoint(problem, options);
  return bytes <= (options.memoryLimit ?? DEFAULT_MEMORY_LIMIT) ? seconds : Infinity;
}

function rounded(seconds: number): number {
  return Number(seconds.toPrecision(1));
}

/** Runs the chosen method, and a second one if a low-rank run stalls or spends its budget. */
export function* automaticSteps(problem: ConicProblem, options: SolveOptions): Steps<Solution> {
  const { reason, attempt } = chooseMethod(problem, options);
  if (!attempt) return { ...(yield* interiorPoint(problem, options)), reason };
  const isSpent = (iterations: number) => iterations >= FEWEST_ITERATIONS && iterations >= attempt.budget();
  const [first, stop] = yield* continued(attempt.steps(), 0, isSpent);
  if (stop || first.status === "optimal") return { ...first, reason };
  const [name, method] =
    attempt.budget() < Infinity ? ["interior point", interiorPoint] : ["the bundle method", lowRank];
  // A spent budget is no limit of the caller's.
  const status = first.status === "iteration_limit" ? "numerical_failure" : first.status;
  try {
    const [second, secondStop] = yield* continued(method(problem, options), first.iterations);
    const isFirstBetter = first.certificate !== "none" && !isSettled(second) && !(errorOf(second) <= errorOf(first));
    return {
      ...(isFirstBetter ? { ...first, status: secondStop ?? status } : second),
      iterations: first.iterations + second.iterations,
      seconds: first.seconds + second.seconds,
      timings: { ...(second.timings ?? { [name]: second.seconds }), firstAttempt: first.seconds },
      reason: `${reason} Low rank did not reach the tolerance, so ${name} ran after it.`,
    };
  } catch (error) {
    // The estimate of the memory can be too low, and that must not cost the bound that is already there.
    if (!(error instanceof LimitError)) throw error;
    return { ...first, status, reason, warnings: [...(first.warnings ?? []), error.message] };
  }
}

function isSettled({ status }: Solution): boolean {
  return status === "optimal" || status === "infeasible" || status === "dual_infeasible" || status === "unbounded";
}

function errorOf({ gap, residuals }: Solution): number {
  return Math.max(gap, residuals?.primal ?? NaN, residuals?.dual ?? NaN);
}

/** Runs a method with its iterations counted on from `before`, and also returns whether it was told to stop. */
function* continued(
  steps: Steps<Solution>,
  before: number,
  isSpent?: (iterations: number) => boolean,
): Steps<[Solution, StopReason | undefined]> {
  let stop: StopReason | undefined;
  let step = steps.next();
  while (!step.done) {
    stop = yield { ...step.value, iterations: before + step.value.iterations };
    step = steps.next(stop ?? (isSpent?.(step.value.iterations) ? "iteration_limit" : undefined));
  }
  return [step.value, stop];
}
