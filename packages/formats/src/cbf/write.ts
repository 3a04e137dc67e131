import type { ConeSpec, ConicProblem } from "@minorant/problem";
import { numberedNameComments } from "../name-comments.js";
import { refuseFeatures } from "../output/features.js";
import { type Side, sidesOf } from "../output/sides.js";
import { joinText } from "../output/text.js";
import { CONE_NAMES } from "./cones.js";

const LINEAR_CONES = { ">": "L+", "<": "L-", "=": "L=", free: "F" } as const;

/** Writes the Conic Benchmark Format. A range becomes two rows, and a bound other than 0 becomes a row. */
export function writeCbf(problem: ConicProblem): string {
  refuseFeatures(problem, "CBF", [
    "a quadratic objective",
    "quadratic constraints",
    "special ordered sets",
    "indicators",
  ]);
  const { costs, lower, upper, conic, semidefinite } = problem;
  const domains = Array.from(lower, (least, j) => domainOf(least, upper[j]));
  const sides = sidesOf(problem, (j) => !domains[j]);
  const variableCones = runs(domains.map((domain) => domain ?? "F"));
  const rowCones = [...runs(sides.map(({ relation }) => LINEAR_CONES[relation])), ...coneLines(conic.cones)];
  const nonzeros = (values: ArrayLike<number>) =>
    Array.from(values, (value, k) => (value ? `${k} ${value}` : "")).filter(Boolean);
  const [blockTerms, blockConstants] = blockLines(problem);
  return joinText([
    ...numberedNameComments("#", problem, problem.rows.names && sides.map(({ name }) => name)),
    "VER\n3\n",
    ...powerTable("power", conic.cones),
    ...powerTable("dualPower", conic.cones),
    `OBJSENSE\n${problem.sense === "maximize" ? "MAX" : "MIN"}\n`,
    ...[`VAR\n${costs.length} ${variableCones.length}`, ...variableCones, ""],
    ...section("INT", Array.from(problem.integers, String)),
    ...section(
      "PSDCON",
      semidefinite.map(({ order }) => `${order}`),
    ),
    ...section("CON", rowCones, `${sides.length + conic.offset.length} ${rowCones.length}`),
    ...[`OBJACOORD\n${nonzeros(costs).length}`, ...nonzeros(costs), ""],
    ...(problem.offset === 0 ? [] : [`OBJBCOORD\n${problem.offset}\n`]),
    ...section("ACOORD", termLines(sides, problem)),
    ...section("BCOORD", nonzeros([...sides.map(({ value }) => -value), ...conic.offset])),
    ...section("HCOORD", blockTerms),
    ...section("DCOORD", blockConstants),
  ]);
}

function domainOf(lower: number, upper: number): string | undefined {
  if (lower === 0) return upper === 0 ? "L=" : upper === Infinity ? "L+" : undefined;
  if (lower === -Infinity) return upper === 0 ? "L-" : upper === Infinity ? "F" : undefined;
  return undefined;
}

function section(keyword: string, lines: readonly string[], heading = `${lines.length}`): string[] {
  return lines.length > 0 ? [keyword, heading, ...lines, ""] : [];
}

/** One line for each run of equal cones. */
function runs(cones: readonly string[]): string[] {
  const lines: string[] = [];
  for (let start = 0, end = 1; start < cones.length; end++) {
    if (cones[end] === cones[start]) continue;
    lines.push(`${cones[start]} ${end - start}`);
    start = end;
  }
  return lines;
}

function coneLines(cones: readonly ConeSpec[]): string[] {
  const counts = { power: 0, dualPower: 0 };
  return cones
    .filter(({ dimension }) => dimension > 0)
    .map(
      (cone) => `${"exponents" in cone ? `@${counts[cone.kind]++}:` : ""}${CONE_NAMES[cone.kind]} ${cone.dimension}`,
    );
}

function powerTable(kind: "power" | "dualPower", cones: readonly ConeSpec[]): string[] {
  const table = cones.flatMap((cone) => (cone.kind === kind ? [cone.exponents] : []));
  const lines = table.map((exponents) => [exponents.length, ...exponents].join("\n"));
  return section(`${CONE_NAMES[kind]}CONES`, lines, `${table.length} ${table.flat().length}`);
}

function termLines(sides: readonly Side[], { conic }: ConicProblem): string[] {
  const lines: string[] = [];
  sides.forEach(({ variables, coefficients }, row) => {
    for (let k = 0; k < variables.length; k++) lines.push(`${row} ${variables[k]} ${coefficients[k]}`);
  });
  conic.matrix.forEach((value, i, j) => {
    lines.push(`${sides.length + i} ${j} ${value}`);
  });
  return lines;
}

/** CBF's block is Σ xⱼHⱼ + D, so D = −F₀. */
function blockLines({ semidefinite }: ConicProblem): string[][] {
  const [terms, constants]: string[][] = [[], []];
  semidefinite.forEach(({ variables, rows, columns, values }, block) => {
    values.forEach((value, k) => {
      if (variables[k] < 0) constants.push(`${block} ${rows[k]} ${columns[k]} ${-value}`);
      else terms.push(`${block} ${variables[k]} ${rows[k]} ${columns[k]} ${value}`);
    });
  });
  return [terms, constants];
}
