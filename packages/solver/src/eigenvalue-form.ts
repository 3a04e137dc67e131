// The low-rank and the bundle method work on the multiplier of a matrix inequality. A matrix variable is the multiplier
// of the dual problem, so they may have to run on another form of the problem than the one that was stated.
import { type PresolvedForm, presolvedForm } from "@minorant/conic";
import { relativeGap, relay, type Steps } from "@minorant/core";
import { svecLength } from "@minorant/matrix";
import { type ConicProblem, confirmClaim, objectiveAt, type Solution } from "@minorant/problem";
import { certifyFeasible, type LowRankOptions, type LowRankPlan, planLowRank } from "@minorant/spectral";
import type { SolveOptions } from "./options.js";

export type FormName = "stated" | "presolved" | "dual";

/** A form of a problem that the low-rank method can take. */
export interface EigenvalueForm {
  readonly name: FormName;
  readonly problem: ConicProblem;
  readonly plan: Exclude<LowRankPlan, { reason: string }>;
  /** The user's start, in the terms of a form other than the stated one. */
  readonly start?: SolveOptions["start"];
  /** Restates and checks a result of the form. The stated form needs none. */
  readonly confirm?: (solution: Solution) => Solution;
  /** Restates the progress of a method on the form. */
  report(steps: Steps<Solution>): Steps<Solution>;
}

type Options = SolveOptions & LowRankOptions;

/** The first form whose trace is bounded, or else one that applies at all, or else why the first one does not. */
export function chooseForm(problem: ConicProblem, options: Options): EigenvalueForm | { readonly reason: string } {
  let guessed: EigenvalueForm | undefined;
  let reason: string | undefined;
  for (const name of candidates(problem, options)) {
    const form = name === "stated" ? statedForm(problem, options) : derivedForm(problem, name, options);
    if ("reason" in form) reason ??= form.reason;
    else if (form.plan.trace !== "guess" && form.plan.trace !== "loose") return form;
    // The other forms have fewer variables or fewer equations.
    else if (!guessed || guessed.name === "stated") guessed = form;
  }
  return guessed ?? { reason: reason ?? "" };
}

/** The forms that are worth a look. For a matrix variable under equations, the one with fewer variables comes first. */
function candidates(problem: ConicProblem, options: Options): FormName[] {
  const { costs, semidefinite } = problem;
  const { dualize, presolve = true, resume, traceBound, rankOneTerms } = options;
  // A snapshot under a stated trace bound has two multipliers more than its form has variables.
  const resumesStated = traceBound !== undefined && resume?.multipliers?.length === costs.length + 2;
  if (rankOneTerms || resumesStated || semidefinite.length === 0) return ["stated"];
  if (dualize) return ["dual", "stated"];
  const entries = countEntries(problem);
  const equations = countEquations(problem);
  const isPresolved = presolve && equations > 0;
  if (dualize !== false && hasHermitianVariable(problem)) return ["dual", "stated"];
  const scalars = dualize === false || 2 * costs.length <= entries ? 0 : countScalars(problem, 1);
  if (2 * scalars <= entries) return isPresolved ? ["stated", "presolved"] : ["stated"];
  const primal = isPresolved && traceBound === undefined ? "presolved" : "stated";
  // The two forms share the entries of the blocks: what is not a variable of one is a variable of the other. Without
  // equations, only a block whose entries are all scalars is meant as a variable, as that of a nuclear norm is.
  const isDualSmaller =
    equations > 0
      ? 2 * (costs.length - equations) > entries
      : scalars >= entries && 2 * countConstraints(problem) <= entries;
  return isDualSmaller ? ["dual", primal] : [primal, "dual"];
}

function countEntries({ semidefinite }: ConicProblem): number {
  return semidefinite.reduce((sum, { order }) => sum + svecLength(order), 0);
}

/** With the fixed variables. */
function countEquations({ lower, upper, rows, conic }: ConicProblem): number {
  let count = conic.cones.reduce((sum, { kind, dimension }) => sum + (kind === "zero" ? dimension : 0), 0);
  for (const sides of [{ lower, upper }, rows])
    for (let i = 0; i < sides.lower.length; i++) if (sides.lower[i] === sides.upper[i]) count++;
  return count;
}

/** The rows, and the variables that have a bound. */
function countConstraints({ lower, upper, rows, conic }: ConicProblem): number {
  let count = rows.lower.length + conic.offset.length;
  for (let j = 0; j < lower.length; j++) if (lower[j] > -Infinity || upper[j] < Infinity) count++;
  return count;
}

/**
 * A Hermitian variable A + iB is stated as [A −B; B A], where each scalar fills two entries and only the diagonal of B
 * is missing. Its dual is no smaller, but has the multiplier whose rank is low.
 */
export function hasHermitianVariable(problem: ConicProblem): boolean {
  const entries = countEntries(problem);
  const filled = problem.semidefinite.reduce((sum, { order }) => sum - order / 2, entries);
  if (2 * problem.costs.length < filled || 4 * countConstraints(problem) > entries) return false;
  return 2 * countScalars(problem, 2) >= filled;
}

/** The variables that occur in so many entries of the blocks. In a real matrix variable, each occurs in one. */
function countScalars({ costs, semidefinite }: ConicProblem, occurrences: number): number {
  const counts = new Int32Array(costs.length + 1);
  for (const { variables } of semidefinite) for (let k = 0; k < variables.length; k++) counts[variables[k] + 1]++;
  let scalars = 0;
  for (let j = 1; j < counts.length; j++) if (counts[j] === occurrences) scalars++;
  return scalars;
}

function statedForm(problem: ConicProblem, options: Options): EigenvalueForm | { reason: string } {
  const plan = planLowRank(problem, options);
  return "reason" in plan ? plan : { name: "stated", problem, plan, report: (steps) => steps };
}

function derivedForm(original: ConicProblem, name: FormName, options: Options): EigenvalueForm | { reason: string } {
  const isDual = name === "dual";
  const form = presolvedForm(original, { presolve: options.presolve, dualize: isDual });
  const { problem, sign } = form;
  const start = options.start && form.reduce(options.start);
  // A stated bound speaks of the multiplier of the stated problem.
  const plan = planLowRank(problem, { ...options, traceBound: undefined, start });
  if ("reason" in plan) return plan;
  const report = (steps: Steps<Solution>): Steps<Solution> =>
    relay(steps, (progress) => {
      const [objective, bound] = [sign * progress.objective, sign * progress.bound];
      return { ...progress, ...(isDual ? { objective: bound, bound: objective } : { objective, bound }) };
    });
  const { tolerance } = options;
  const confirm = (solution: Solution) =>
    confirmClaim(original, restate(original, form, isDual, solution), { tolerance });
  return { name, problem, plan, start, confirm, report };
}

function restate(original: ConicProblem, form: PresolvedForm, isDual: boolean, solution: Solution): Solution {
  const { x: point, duals: multipliers, certificate, residuals, ray: _ray, dualRay: _dualRay, ...summary } = solution;
  const unknown = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };
  if (!point || !multipliers) return { ...summary, ...unknown };
  const { x, duals } = form.restore(point, multipliers);
  const objective = objectiveAt(original, x);
  const bound = form.sign * (isDual ? solution.objective : solution.bound);
  const restated = { ...summary, x, duals, objective, bound, gap: relativeGap(objective, bound) };
  if (isDual) return { ...restated, residuals: residuals && { primal: residuals.dual, dual: residuals.primal } };
  // Presolve rounds, so a proof has to be made again on the original data.
  const isLinear = !original.quadratic?.nonzeros && original.rows.quadratic.length === 0;
  const isCertified = certificate !== "none" && isLinear;
  return { ...restated, residuals, certificate: isCertified ? certifyFeasible(original, x) : "none" };
}
