import { type ConicProblem, checkDualRay, checkRay, unitsOf } from "@minorant/problem";
import type { Finding } from "../judge.js";

/** A row or a variable is worth naming if its unit is this far from 1. */
const ODD_UNIT = 1e6;
/** The most rows, and the most variables, that are named. */
const MOST_NAMES = 3;

/** What a run that proved nothing has seen, and what the user can do about it. */
export function diagnose(problem: ConicProblem, { outcome, failures, nearRay, nearDualRay, isClose }: Finding): string {
  const sentences = [...failures];
  const isLost = outcome.status === "numerical_failure" && !isClose;
  if (isLost && nearDualRay) {
    sentences.push("No feasible point was found, and no proof that there is none.");
    sentences.push(...checkDualRay(problem, nearDualRay, { tolerance: 1 }).failures);
  } else if (isLost && nearRay) {
    const largest = nearRay.reduce((best, value, j) => (Math.abs(value) > Math.abs(nearRay[best]) ? j : best), 0);
    sentences.push(`Variable ${problem.variableNames?.[largest] ?? largest} grows without bound.`);
    sentences.push(...checkRay(problem, nearRay, { tolerance: 1 }).failures);
  }
  if (sentences.length === 0) sentences.push("Rounding stopped the iterates before the gap was closed.");
  const units = unitsOf(problem);
  const odd = [
    ...oddOnes("variable", units.variables, problem.variableNames),
    ...oddOnes("row", units.rows, problem.rows.names),
  ];
  if (odd.length > 0) sentences.push(`It may help to rescale or shift ${odd.join(", ")}.`);
  return sentences.join(" ");
}

function oddOnes(kind: string, units: Float64Array, names: readonly string[] | undefined): string[] {
  const oddity = (i: number) => Math.max(units[i], 1 / units[i]);
  return Array.from(units.keys())
    .filter((i) => oddity(i) >= ODD_UNIT)
    .sort((a, b) => oddity(b) - oddity(a))
    .slice(0, MOST_NAMES)
    .map((i) => `${kind} ${names?.[i] ?? i} (of size ${units[i].toExponential(0)})`);
}
