import { type ConicProblem, checkDualRay, checkRay, INFINITE_BOUND, unitsOf } from "@minorant/problem";
import type { Finding } from "../termination.js";

/** A row or a variable is worth naming if its unit is this far from 1. */
const ODD_UNIT = 1e6;
/** The most rows, and the most variables, that are named. */
const MOST_NAMES = 3;

/** What a run that proved nothing has seen, and what the user can do about it. */
export function diagnose(problem: ConicProblem, { outcome, failures, nearRay, nearDualRay, isClose }: Finding): string {
  const sentences = [...failures];
  const isLost = outcome.status === "numerical_failure" && !isClose;
  const units = unitsOf(problem);
  const grows = (j: number) => `Variable ${problem.variableNames?.[j] ?? j} grows without bound.`;
  if (isLost && nearDualRay) {
    sentences.push("No feasible point was found, and no proof that there is none.");
    sentences.push(...checkDualRay(problem, nearDualRay, { tolerance: 1 }).failures);
  } else if (isLost && nearRay) {
    sentences.push(grows(placeOfLargest(nearRay)), ...checkRay(problem, nearRay, { tolerance: 1 }).failures);
  } else if (outcome.status === "numerical_failure" && outcome.x) {
    // An objective such as log x rises for ever without a ray.
    const j = placeOfLargest(outcome.x);
    if (Math.abs(outcome.x[j]) > INFINITE_BOUND * units.variables[j]) sentences.push(grows(j));
  }
  if (outcome.status === "numerical_failure") sentences.push(...ignoredSide(problem));
  if (sentences.length === 0) sentences.push("Rounding stopped the iterates before the gap was closed.");
  const odd = [
    ...oddOnes("variable", units.variables, problem.variableNames),
    ...oddOnes("row", units.rows, problem.rows.names),
  ];
  if (odd.length > 0) sentences.push(`It may help to rescale or shift ${odd.join(", ")}.`);
  return sentences.join(" ");
}

function placeOfLargest(values: Float64Array): number {
  return values.reduce((best, value, j) => (Math.abs(value) > Math.abs(values[best]) ? j : best), 0);
}

/** Names the first side that is finite, but so large that it counts as none. */
function ignoredSide({ lower, upper, rows, variableNames }: ConicProblem): string[] {
  const lists = [
    ["row", rows.upper, rows.names],
    ["row", rows.lower, rows.names],
    ["variable", upper, variableNames],
    ["variable", lower, variableNames],
  ] as const;
  for (const [kind, sides, names] of lists) {
    const i = sides.findIndex((side) => Math.abs(side) >= INFINITE_BOUND && Number.isFinite(side));
    if (i < 0) continue;
    const bound = `The bound ${sides[i].toExponential()} of ${kind} ${names?.[i] ?? i}`;
    return [`${bound} counts as infinite, as any of ${INFINITE_BOUND.toExponential()} or more does.`];
  }
  return [];
}

function oddOnes(kind: string, units: Float64Array, names: readonly string[] | undefined): string[] {
  const oddity = (i: number) => Math.max(units[i], 1 / units[i]);
  return Array.from(units.keys())
    .filter((i) => oddity(i) >= ODD_UNIT)
    .sort((a, b) => oddity(b) - oddity(a))
    .slice(0, MOST_NAMES)
    .map((i) => `${kind} ${names?.[i] ?? i} (of size ${units[i].toExponential(0)})`);
}
