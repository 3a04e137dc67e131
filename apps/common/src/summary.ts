import type { Certificate, Status } from "@minorant/core";
import type { Fact, Outcome } from "./jobs/job.js";
import { formatCount, formatError, formatSeconds, formatValue, negligibleSize } from "./numbers.js";

type Color = "green" | "yellow" | "red";

const STATUS_TEXT: Record<Status, readonly [color: Color, meaning: string]> = {
  optimal: ["green", "solved to the tolerance"],
  near_optimal: ["yellow", "close to the optimum, but the tolerance was not reached"],
  infeasible: ["green", "no point satisfies the constraints"],
  dual_infeasible: ["green", "unbounded if any point is feasible"],
  unbounded: ["green", "the objective improves without end"],
  time_limit: ["yellow", "stopped at the time limit, with the best result so far"],
  iteration_limit: ["yellow", "stopped at the limit on iterations, with the best result so far"],
  interrupted: ["yellow", "stopped on request, with the best result so far"],
  numerical_failure: ["red", "the method broke down before it had an answer"],
};

/** The colour of the status, and its meaning. */
export function describeStatus({
  solution: { status, objective },
  labels,
  optimality,
}: Outcome): readonly [Color, string] {
  const [color, meaning] = STATUS_TEXT[status];
  if (optimality && status !== "optimal") return ["green", `${optimality}, though the relaxation is not fully solved`];
  if (optimality) return [color, `the relaxation is solved to the tolerance, and ${optimality}`];
  // Beside a tour or a cut, "solved" alone would claim too much.
  if (status === "optimal" && labels.incumbent) return [color, "the relaxation is solved to the tolerance"];
  return [
    color,
    Number.isFinite(objective) ? meaning : meaning.replace("with the best result so far", "with no result"),
  ];
}

const CERTIFICATE_TEXT: Record<Certificate, string> = {
  proven: "proven: a Cholesky factorisation, with a margin for rounding",
  probabilistic: "probabilistic: Lanczos from a random start, with a margin",
  none: "none: the value is not known to be a bound",
};

/** The result as lines of text, for a terminal or a page. */
export function resultFacts({ solution, facts, labels }: Outcome): Fact[] {
  const { objective, bound, gap, incumbent = NaN, residuals, certificate, reason, oracleCalls } = solution;
  const known = (label: string, value: number, format = formatValue): Fact[] =>
    Number.isFinite(value) ? [[label, format(value)]] : [];
  const given = (label: string, text: string | undefined): Fact[] => (text ? [[label, text]] : []);
  const ray = solution.dualRay ? "a dual ray (Farkas)" : solution.ray && "a ray of improvement";
  const calls = oracleCalls === undefined ? "" : `, ${formatCount(oracleCalls, "oracle call")}`;
  const [best, distance] = [known(labels.incumbent ?? "incumbent", incumbent), known("gap", gap, formatError)];
  const violations = (["primal", "dual"] as const).flatMap((side) =>
    known(side, residuals?.[side] ?? NaN, formatError),
  );
  return [
    ...known(labels.objective, objective),
    ...known(labels.bound, bound),
    // The gap stands below the two values that it lies between.
    ...(labels.incumbent === labels.bound ? [...best, ...distance] : [...distance, ...best]),
    ...given("residuals", violations.map((fact) => fact.join(" ")).join(", ")),
    ...given("certificate", certificate ? CERTIFICATE_TEXT[certificate] : ray),
    ...facts,
    ["method", reason ? `${solution.method}. ${reason}` : solution.method],
    ["work", `${formatCount(solution.iterations, "iteration")}${calls}, ${formatSeconds(solution.seconds)}`],
  ];
}

/** All the variables if `most` lines hold them, and otherwise the first that are not zero. */
export function variableFacts({ variables }: Outcome, most: number): { title: string; facts: Fact[] } | undefined {
  if (!variables?.values.length) return undefined;
  const { values, names } = variables;
  let largest = 0;
  for (let j = 0; j < values.length; j++) largest = Math.max(largest, Math.abs(values[j]));
  const negligible = negligibleSize(largest);
  const showsAll = values.length <= most;
  let isRounded = false;
  const facts: Fact[] = [];
  for (let j = 0; j < values.length && facts.length < most; j++) {
    const isZero = Math.abs(values[j]) <= negligible;
    isRounded ||= isZero && values[j] !== 0;
    if (showsAll || !isZero) facts.push([names?.[j] ?? `x[${j}]`, formatValue(isZero ? 0 : values[j], 8)]);
  }
  const which = facts.length < most ? `the ${facts.length}` : `the first ${most}`;
  const title = showsAll ? "Variables" : `Variables: ${which} that are not zero, of ${formatCount(values.length)}`;
  return { title: isRounded ? `${title} (sizes up to ${formatError(negligible)} count as 0)` : title, facts };
}
