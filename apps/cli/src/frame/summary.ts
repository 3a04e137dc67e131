import { describeStatus, type Outcome, resultFacts, variableFacts } from "@minorant/app-common";
import type { StoredSolution } from "@minorant/formats";
import { paint, print, printFacts } from "./terminal.js";

const LISTED_VARIABLES = 12;

export function printSummary(outcome: Outcome): void {
  const { status } = outcome.solution;
  const [color, meaning] = describeStatus(outcome);
  print(`${paint(status, color)}: ${meaning}\n`);
  printFacts(resultFacts(outcome));
  const variables = variableFacts(outcome, LISTED_VARIABLES);
  if (!variables) return;
  print(`\n${paint(variables.title, "bold")}\n`);
  printFacts(variables.facts);
}

/** The object of `--json`. The fields that every command has are `null` where they are not known. */
export function resultJson({ extras = {}, ...solution }: StoredSolution): object {
  const { status, objective, bound, gap, method, iterations, seconds, reason, residuals, timings, warnings } = solution;
  const { certificate = null, incumbent = null, oracleCalls = null } = solution;
  const common = { status, objective, bound, gap, certificate, incumbent, method, iterations, oracleCalls, seconds };
  // A getter stands for a large object that is made only when it is written.
  const stored = Object.entries(Object.getOwnPropertyDescriptors(extras)).map(([key, { value }]) => [key, value]);
  const scalars = Object.fromEntries(stored.filter(([, value]) => typeof value !== "object"));
  return { ...common, ...scalars, ...common, sample: extras.sample, reason, residuals, timings, warnings };
}
