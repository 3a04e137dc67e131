import type { AugmentedLagrangianCost } from "@minorant/augmented";
import type { InteriorPointCost } from "@minorant/conic";
import type { Stage } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import type { RankOneTerm } from "@minorant/spectral";
import { chooseForm, type EigenvalueForm, type FormName, hasHermitianVariable } from "./eigenvalue-form.js";
import { DENSE_METHODS, METHOD_NAMES } from "./methods.js";
import type { SolveOptions } from "./options.js";

/** Up to these sizes, nothing is gained by giving up the interior-point method's accuracy and its rays. */
const SMALL = { order: 50, variables: 300 };
/** From either size on, a low-rank run this short is so surely ahead that the other estimates would only delay it. */
const CLEAR = { order: 500, variables: 3000, seconds: 0.5 };
/** The search for a trace bound takes about half this long for each entry of the data, so it cannot pay in a shorter solve. */
const SECONDS_PER_ENTRY = 3e-6;
/**
 * The share of the next method's work that low rank may use. Constraints that bound the trace are a sign of a problem
 * that suits it. Without them most problems are too ill-conditioned for it, so there it only gets a short trial.
 */
const BUDGET_SHARES = { constraints: 1, stated: 1, objective: 0.25, loose: 0.25, guess: 0.03 };
/** The same for the augmented Lagrangian method, whose iterations are hard to foresee. Progress can earn it more. */
const AUGMENTED_SHARE = 0.25;
/** On problems that suit it the first digit comes early, so a run that has none gets only this share. */
const FIRST_DIGIT = { gap: 0.1, share: 0.1 };
/** It needs several times fewer iterations than a factor does, so a factor whose steps are not this much cheaper saves nothing. */
const STEP_ADVANTAGE = 5;
/** In bytes, as for the methods on their own. */
const DEFAULT_MEMORY_LIMIT = 2 ** 32;

/** The method that runs first, and why. */
export interface Choice {
  readonly method: "interior" | "lowrank" | "augmented";
  readonly reason: string;
}

/** One method of a plan. Each runs only if those before it have not settled the problem. */
export interface PlannedMethod {
  readonly method: Choice["method"] | "bundle";
  /** For `lowrank` and `bundle`: the form of the problem on which it runs. The others choose theirs as they start. */
  readonly form?: FormName;
  /** Its estimated time on one core, from counts of work. It is absent where the choice needed none. */
  readonly seconds?: number;
}

/**
 * For a caller that wants a proven bound on a problem which is too dense to write out. Low rank then always runs first.
 * @internal
 */
export interface BoundRequest {
  readonly rankOneTerms: readonly RankOneTerm[];
  /** The problem with those terms multiplied out, unless that is too large. */
  whole(): ConicProblem | undefined;
  /** Turns the result of a method on the whole problem, which gets this tolerance, into a proven bound. */
  prove(solution: Solution): Solution;
  readonly tolerance: number;
}

type PlannedStage = PlannedMethod & Stage<Solution> & { readonly secondsPerIteration?: number };

export interface Plan extends Choice {
  /** The later stages are estimated only when they are asked for. */
  stages(): Iterable<PlannedStage>;
  describe(): PlannedMethod[];
}

/** The plan rests on counts of work and never on a clock, so that a run can be repeated. */
export function makePlan(problem: ConicProblem, options: SolveOptions, request?: BoundRequest): Plan {
  const dense = once(() => denseStages(request ? request.whole() : problem, options, request));
  const order = problem.semidefinite.reduce((largest, block) => Math.max(largest, block.order), 0);
  const { length: variables } = problem.costs;
  if (order === 0) return planOf([interiorStage(problem, options)], "The problem has no semidefinite block.");
  if (!request && order <= SMALL.order) {
    if (variables <= SMALL.variables) return planOf([interiorStage(problem, options)], "The problem is small.");
    if (dense().length > 0) return planOf(dense(), `The blocks are small. ${estimates(dense())}`);
  }
  const isLarge = order >= CLEAR.order || variables >= CLEAR.variables;
  if (!request && !isLarge) {
    const entries = problem.semidefinite.reduce((sum, { values }) => sum + values.length, 0);
    const { seconds = Infinity } = dense()[0] ?? {};
    if (seconds < Math.min(CLEAR.seconds, SECONDS_PER_ENTRY * entries))
      return planOf(dense(), `The data are dense, and the solve is short. ${estimates(dense())}`);
  }
  const form = chooseForm(problem, { ...options, rankOneTerms: request?.rankOneTerms });
  if ("reason" in form) {
    // With nothing that fits, the interior-point method's own refusal says how much memory it would need.
    const stages = dense().length > 0 ? dense() : [interiorStage(problem, options)];
    return planOf(stages, `The low-rank method does not apply: ${form.reason}. ${estimates(stages)}`.trim());
  }
  const { seconds, secondsPerIteration, trace } = form.plan;
  const budget = () => BUDGET_SHARES[trace] * (dense()[0]?.seconds ?? Infinity);
  const bounded = describeTrace(form);
  const lowRankPlan = (why: string) => planFromLowRank(form, budget, dense, `${bounded}, and ${why}`);
  if (request || (trace === "constraints" && isLarge && seconds <= CLEAR.seconds))
    return lowRankPlan("a factor costs far less than the whole block.");
  if (dense().length === 0) return lowRankPlan("no other method would fit in memory.");
  const hasDearSteps = STEP_ADVANTAGE * secondsPerIteration > (dense()[0].secondsPerIteration ?? Infinity);
  // The constraints that tie the parts of a Hermitian variable are many, but they do not raise its rank.
  if (hasDearSteps && !(form.name === "dual" && hasHermitianVariable(problem)))
    return planOf(dense(), `There are too many constraints for a factor to save work. ${estimates(dense())}`);
  const costs = estimates([{ method: "lowrank", seconds }, ...dense()]);
  if (seconds < budget()) return lowRankPlan(`low rank is worth a try. ${costs}`);
  const doubt = seconds < (dense()[0].seconds ?? 0) ? "often stalls on such problems" : "would be slower";
  return planOf(dense(), `${bounded}, but low rank ${doubt}. ${costs}`);
}

function planOf(stages: readonly PlannedStage[], reason: string): Plan {
  const method = stages[0].method as Choice["method"];
  return { method, reason, stages: () => stages, describe: () => stages.map(described) };
}

/** The bundle method needs no dense matrix, so it is the last resort. The low-rank run itself hands over to it. */
function planFromLowRank(
  form: EigenvalueForm,
  budget: () => number,
  dense: () => PlannedStage[],
  reason: string,
): Plan {
  const { name, plan, confirm } = form;
  const takesOver = () => dense().length === 0 && (plan.trace === "constraints" || plan.trace === "stated");
  const steps = () => form.report(plan.steps({ takesOver, budget, confirm }));
  function* stages(): Generator<PlannedStage> {
    yield { method: "lowrank", form: name, seconds: plan.seconds, steps };
    yield* dense();
  }
  const describe = () =>
    [...stages(), ...(takesOver() ? [{ method: "bundle", form: name } as const] : [])].map(described);
  return { method: "lowrank", reason, stages, describe };
}

function described({ method, form, seconds }: PlannedMethod): PlannedMethod {
  return { method, ...(form && { form }), ...(seconds !== undefined && { seconds }) };
}

function interiorStage(problem: ConicProblem, options: SolveOptions): PlannedStage {
  const { method, run } = DENSE_METHODS[DENSE_METHODS.length - 1];
  return { method, steps: () => run(problem, options) };
}

/** The dense methods that fit in memory. A less reliable one runs first if its estimate is within its budget. */
function denseStages(problem: ConicProblem | undefined, given: SolveOptions, request?: BoundRequest): PlannedStage[] {
  if (!problem) return [];
  const options = { ...given, tolerance: request?.tolerance ?? given.tolerance };
  const stages: PlannedStage[] = [];
  for (const { method, run, estimate } of DENSE_METHODS.toReversed()) {
    const cost: InteriorPointCost & Partial<AugmentedLagrangianCost> = estimate(problem, options);
    const { seconds, bytes, secondsPerIteration, shareDone } = cost;
    const next = stages[0]?.seconds ?? Infinity;
    if (bytes > (options.memoryLimit ?? DEFAULT_MEMORY_LIMIT) || seconds >= AUGMENTED_SHARE * next) continue;
    // Beyond its share, a run goes on while the whole of it promises to take less than the next method would.
    const budget = (gap: number) =>
      next * (gap > FIRST_DIGIT.gap ? FIRST_DIGIT.share : Math.max(AUGMENTED_SHARE, shareDone?.(gap) ?? 0));
    stages.unshift({
      method,
      seconds,
      secondsPerIteration,
      maxIterations: secondsPerIteration && ((gap) => budget(gap) / secondsPerIteration),
      *steps(start) {
        const solution = yield* run(problem, { ...options, start: start ?? options.start });
        return request ? request.prove(solution) : solution;
      },
    });
  }
  return stages;
}

function describeTrace({ name, plan: { trace } }: EigenvalueForm): string {
  const subject = name === "dual" ? "The trace of the matrix variable" : "The trace";
  if (trace === "guess") return `${subject} has to be guessed`;
  if (trace === "loose") return `${subject} is loosely bounded`;
  return `${subject} is bounded${trace === "objective" ? " by the objective" : ""}`;
}

function estimates(methods: readonly PlannedMethod[]): string {
  const parts = methods.flatMap(({ method, seconds }) =>
    seconds === undefined ? [] : [`${Number(seconds.toPrecision(2))} s for ${METHOD_NAMES[method]}`],
  );
  if (parts.length < 2) return parts.map((part) => `The estimate is ${part}.`).join("");
  return `The estimates are ${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}.`;
}

function once<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}
