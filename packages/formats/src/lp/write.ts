import type { ConicProblem } from "@minorant/problem";
import { nameComment } from "../name-comments.js";
import { refuseFeatures, type WriteOptions, withConesAsRows } from "../output/features.js";
import { Labels } from "../output/labels.js";
import { joinText } from "../output/text.js";
import { UPPER_HALF } from "./ranges.js";
import { sectionOf } from "./tokens.js";

const LINE_WIDTH = 100;
/** A name may not start like a number, and `strtod` takes "inf" and "nan" for numbers. */
const NAME = /^(?!inf|nan|free$|(subject|such|lazy|user)$)[a-z!"#$%&()?@_`'{}|~][\w!"#$%&(),.;?@`'{}|~]{0,240}$/i;

/** Writes the CPLEX LP format. A range becomes two rows, which `readLp` joins again. */
export function writeLp(problem: ConicProblem, options: WriteOptions = {}): string {
  refuseFeatures(problem, "LP", ["nonlinear cones", "semidefinite blocks"]);
  const allows = (name: string) => NAME.test(name) && !sectionOf(name) && !name.endsWith(UPPER_HALF);
  const plain = withConesAsRows(problem);
  return joinText(lines(plain, new Labels(plain, { mark: "\\", allows }, options)));
}

function* lines(problem: ConicProblem, labels: Labels): Generator<string> {
  const { name, costs, offset, quadratic, lower, upper, integers, sets = [] } = problem;
  const { variables } = labels;
  if (name) yield nameComment("\\", "problem", name);
  yield* labels.comments;
  yield problem.sense === "maximize" ? "Maximize" : "Minimize";
  // Every variable is listed, because the order of first appearance is the order of the variables.
  const objective = variables.map((label, j) => term(costs[j], label));
  const products: string[] = [];
  quadratic?.forEach((value, i, j) => {
    products.push(product(2 * value, variables[j], variables[i]));
  });
  yield* wrap([
    `${labels.fresh("obj")}:`,
    ...objective,
    ...bracket(products, " / 2"),
    ...(offset ? [term(offset, "")] : []),
  ]);
  yield "Subject To";
  yield* constraints(problem, labels);
  yield "Bounds";
  for (const [j, label] of variables.entries()) {
    if (lower[j] === upper[j]) yield ` ${label} = ${lower[j]}`;
    else if (lower[j] === -Infinity && upper[j] === Infinity) yield ` ${label} free`;
    else if (upper[j] < Infinity) yield ` ${lower[j] === -Infinity ? "-inf" : lower[j]} <= ${label} <= ${upper[j]}`;
    else if (lower[j] !== 0) yield ` ${label} >= ${lower[j]}`;
  }
  // Other readers want the variable of an indicator to be declared binary, and would not see it from its bounds.
  const isFree = (j: number) => lower[j] === 0 && upper[j] === 1;
  const binaries = new Set(problem.indicators?.map(({ variable }) => variable).filter(isFree));
  const generals = integers.filter((j) => !binaries.has(j));
  if (generals.length > 0) yield* ["General", ...wrap(Array.from(generals, (j) => variables[j]))];
  if (binaries.size > 0) yield* ["Binary", ...wrap(Array.from(binaries, (j) => variables[j]))];
  if (sets.length > 0) yield "SOS";
  for (const [k, set] of sets.entries()) {
    const members = Array.from(set.variables, (j, place) => `${variables[j]}:${place + 1}`);
    yield* wrap([`${labels.auxiliary(set.name, `set${k + 1}`)}: S${set.type}::`, ...members]);
  }
  yield "End";
}

function* constraints({ rows, indicators = [] }: ConicProblem, { variables, rows: labels }: Labels): Generator<string> {
  const { columnStarts, rowIndices, values } = rows.matrix.transpose();
  const quadratic = new Map(rows.quadratic.map((entries) => [entries.row, entries]));
  const conditions = new Map(
    indicators.map(({ row, variable, value }) => [row, [`${variables[variable]} = ${value} ->`]]),
  );
  for (const [i, label] of labels.entries()) {
    const linear: string[] = [];
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) linear.push(term(values[k], variables[rowIndices[k]]));
    const { first = [], second = [], values: products = [] } = quadratic.get(i) ?? {};
    const terms = [
      ...linear,
      ...bracket(
        Array.from(products, (value, k) => product(value, variables[second[k]], variables[first[k]])),
        "",
      ),
    ];
    if (terms.length === 0) terms.push(term(0, variables[0] ?? ""));
    terms.unshift(...(conditions.get(i) ?? []));
    const [lower, upper] = [rows.lower[i], rows.upper[i]];
    if (lower === upper) yield* wrap([`${label}:`, ...terms, `= ${lower}`]);
    else if (lower === -Infinity && upper < Infinity) yield* wrap([`${label}:`, ...terms, `<= ${upper}`]);
    else {
      yield* wrap([`${label}:`, ...terms, `>= ${Math.max(lower, -1e30)}`]);
      if (upper < Infinity) yield* wrap([`${label}${UPPER_HALF}:`, ...terms, `<= ${upper}`]);
    }
  }
}

function term(coefficient: number, label: string): string {
  return `${coefficient < 0 ? "-" : "+"} ${Math.abs(coefficient)} ${label}`.trimEnd();
}

/** The term of x'Qx/2 that an entry of Q's lower triangle gives. */
function product(entry: number, first: string, second: string): string {
  return first === second ? term(entry / 2, `${first} ^ 2`) : term(entry, `${first} * ${second}`);
}

function bracket(products: string[], divisor: string): string[] {
  return products.length > 0 ? ["+ [", ...products, `]${divisor}`] : [];
}

function* wrap(words: readonly string[]): Generator<string> {
  let line = "";
  for (const word of words) {
    if (line && line.length + word.length >= LINE_WIDTH) {
      yield line;
      line = " ";
    }
    line += ` ${word}`;
  }
  yield line;
}
