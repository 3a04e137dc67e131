import { handOver, type Steps } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import { METHOD_NAMES } from "./methods.js";
import type { SolveOptions } from "./options.js";
import { type BoundRequest, makePlan } from "./plan.js";

/**
 * The method `auto` as steps, for a valid problem without integer variables. It plans, and runs the methods of the plan
 * until one settles the problem. `reason` gives the choice, and the methods that did run.
 * @internal
 */
export function* automaticSteps(problem: ConicProblem, options: SolveOptions, request?: BoundRequest): Steps<Solution> {
  const plan = makePlan(problem, options, request);
  const solution = yield* handOver(plan.stages());
  const names = solution.method.split("+").map((method) => METHOD_NAMES[method]);
  const story = names.slice(1).map((name, k) => `${names[k]} did not reach the tolerance, so ${name} ran after it.`);
  if (!solution.method.startsWith(plan.method)) story.unshift(`${METHOD_NAMES[plan.method]} did not fit in memory.`);
  const sentences = story.map((sentence) => sentence[0].toUpperCase() + sentence.slice(1));
  // After a failure the user asks what went wrong, and the choice of the method would read as the answer.
  const choice = solution.status === "numerical_failure" && solution.reason ? [] : plan.reason;
  return { ...solution, reason: [choice, ...sentences, solution.reason ?? []].flat().join(" ") };
}
