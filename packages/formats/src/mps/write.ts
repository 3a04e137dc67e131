import type { ConicProblem } from "@minorant/problem";
import { toBound } from "../draft.js";
import { quote, UnsupportedError } from "../input/errors.js";
import { nameComment } from "../name-comments.js";
import { refuseFeatures, type WriteOptions, withConesAsRows } from "../output/features.js";
import { Labels } from "../output/labels.js";
import { joinText } from "../output/text.js";
import { type ConeSection, coneSections } from "./write-cones.js";

export interface MpsWriteOptions extends WriteOptions {
  /** Keeps to the columns of the fixed format: 8 characters for a name and 12 for a number. False by default. */
  readonly fixed?: boolean;
}

const NUMBER_WIDTH = 12;
/** Other readers take a line that starts with one of these words for a heading, even if it is indented. */
const RESERVED =
  /^(NAME|OBJSENSE|M(AX|IN)(IMIZE)?|ROWS|COLUMNS|RHS|RANGES|BOUNDS|[QC]SECTION|QC?MATRIX|QUADOBJ|SOS|SETS|S[12]|INDICATORS|ENDATA)$/i;
const FREE_NAME = /^(?![*$'#])[^\p{C}\p{Z}]{1,255}$/u;
const FIXED_NAME = /^(?![*$'# ])(?!.* \$)[ -~]{0,7}[!-~]$/;

/** Writes MPS, with the usual sections for quadratic terms, sets and indicators, and MOSEK's for cones of variables. */
export function writeMps(problem: ConicProblem, options: MpsWriteOptions = {}): string {
  refuseFeatures(problem, "MPS", ["semidefinite blocks"]);
  const isCurved = problem.conic.cones.some(({ kind }) => kind !== "zero" && kind !== "nonnegative");
  const cones = isCurved ? coneSections(problem) : undefined;
  if (!cones) refuseFeatures(problem, "MPS", ["nonlinear cones"]);
  return joinText(new MpsWriter(cones ? problem : withConesAsRows(problem), cones ?? [], options).lines());
}

class MpsWriter {
  private readonly labels: Labels;
  private readonly objective: string;

  constructor(
    private readonly problem: ConicProblem,
    private readonly cones: readonly ConeSection[],
    private readonly options: MpsWriteOptions,
  ) {
    const pattern = options.fixed ? FIXED_NAME : FREE_NAME;
    this.labels = new Labels(
      problem,
      { mark: "*", allows: (name) => pattern.test(name) && !RESERVED.test(name) },
      options,
    );
    this.objective = this.labels.fresh("COST");
  }

  *lines(): Generator<string> {
    const { problem, labels, objective } = this;
    const { name = "", rows, offset } = problem;
    const isPlainName = /^([!-~]([ -~]{0,200}[!-~])?)?$/.test(name);
    if (!isPlainName) yield nameComment("*", "problem", name);
    yield* labels.comments;
    yield `NAME          ${isPlainName ? name : ""}`.trimEnd();
    if (problem.sense === "maximize") yield "OBJSENSE\n    MAX";
    const forms = labels.rows.map((label, i) => ({
      label,
      ...rowForm(label, toBound(rows.lower[i]), toBound(rows.upper[i])),
    }));
    yield `ROWS\n N  ${objective}`;
    for (const { type, label } of forms) yield ` ${type}  ${label}`;
    yield* this.columns();
    const [sides, ranges] = [labels.fresh("B"), labels.fresh("R")];
    yield "RHS";
    if (offset !== 0) yield this.line("", sides, objective, -offset);
    for (const { label, side } of forms) if (side !== 0) yield this.line("", sides, label, side);
    if (forms.some(({ range }) => range > 0)) yield "RANGES";
    for (const { label, range } of forms) if (range > 0) yield this.line("", ranges, label, range);
    yield* this.bounds();
    yield* this.sets();
    yield* this.quadratics();
    yield* this.coneLines();
    yield* this.indicators();
    yield "ENDATA";
  }

  private *columns(): Generator<string> {
    const { problem, labels } = this;
    const { columnStarts, rowIndices, values } = problem.rows.matrix;
    const integers = new Set(problem.integers);
    const marker = (word: string) => `    MARKER    'MARKER'                 '${word}'`;
    yield "COLUMNS";
    for (const [j, label] of labels.variables.entries()) {
      if (integers.has(j) && !integers.has(j - 1)) yield marker("INTORG");
      const cost = problem.costs[j];
      if (cost !== 0 || columnStarts[j] === columnStarts[j + 1]) yield this.line("", label, this.objective, cost);
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
        yield this.line("", label, labels.rows[rowIndices[k]], values[k]);
      if (integers.has(j) && !integers.has(j + 1)) yield marker("INTEND");
    }
  }

  /** Readers differ on an integer without bounds and on a negative upper bound alone, so neither is written. */
  private *bounds(): Generator<string> {
    const { problem, labels } = this;
    const integers = new Set(problem.integers);
    const set = labels.fresh("BND");
    yield "BOUNDS";
    for (const [j, label] of labels.variables.entries()) {
      const [lower, upper] = [problem.lower[j], problem.upper[j]];
      if (lower === upper) yield this.line("FX", set, label, lower);
      else if (lower === -Infinity && upper === Infinity) yield this.line("FR", set, label);
      else {
        if (lower === -Infinity) yield this.line("MI", set, label);
        else if (lower !== 0 || upper < 0) yield this.line("LO", set, label, lower);
        if (upper < Infinity) yield this.line("UP", set, label, upper);
        else if (integers.has(j)) yield this.line("PL", set, label);
      }
    }
  }

  private quadratics(): string[] {
    const { quadratic, rows } = this.problem;
    const { variables } = this.labels;
    const lines = quadratic?.nonzeros ? ["QUADOBJ"] : [];
    quadratic?.forEach((value, i, j) => {
      lines.push(this.line("", variables[j], variables[i], value));
    });
    for (const { row, first, second, values } of rows.quadratic) {
      lines.push(`QCMATRIX      ${this.labels.rows[row]}`);
      values.forEach((value, k) => {
        const [a, b] = [variables[first[k]], variables[second[k]]];
        lines.push(this.line("", a, b, value / 2));
        if (a !== b) lines.push(this.line("", b, a, value / 2));
      });
    }
    return lines;
  }

  private *sets(): Generator<string> {
    const { sets = [] } = this.problem;
    if (sets.length > 0) yield "SOS";
    for (const [k, { type, name, variables }] of sets.entries()) {
      yield ` S${type} ${this.labels.auxiliary(name, `set${k + 1}`)}`;
      for (const [place, j] of variables.entries()) yield this.line("", this.labels.variables[j], `${place + 1}`);
    }
  }

  private *coneLines(): Generator<string> {
    for (const [k, { type, parameter, members }] of this.cones.entries()) {
      yield `CSECTION      ${this.labels.fresh(`k${k + 1}`).padEnd(8)}  ${`${parameter}`.padEnd(13)}  ${type}`;
      for (const j of members) yield `    ${this.labels.variables[j]}`;
    }
  }

  private *indicators(): Generator<string> {
    const { indicators = [] } = this.problem;
    const { rows, variables } = this.labels;
    if (indicators.length > 0) yield "INDICATORS";
    for (const { row, variable, value } of indicators) yield this.line("IF", rows[row], variables[variable], value);
  }

  /** Short names fall into the fixed format's columns in either layout. */
  private line(type: string, first: string, second: string, value?: number): string {
    const start = ` ${type.padEnd(2)} ${first.padEnd(8)}  `;
    if (value === undefined) return start + second;
    return `${start}${second.padEnd(8)}  ${this.options.fixed ? narrow(value) : value}`;
  }
}

function narrow(value: number): string {
  const forms = [`${value}`, `${value}`.replace(/^(-?)0\./, "$1."), value.toExponential().replace("e+", "e")];
  const form = forms.find(({ length }) => length <= NUMBER_WIDTH);
  if (form) return form;
  throw new UnsupportedError(
    `The fixed MPS format cannot hold ${value} in ${NUMBER_WIDTH} characters. The free one can.`,
  );
}

/** A reader adds the range to the side, so take the shortest side and range that give the other bound back. */
function rowForm(label: string, lower: number, upper: number): { type: string; side: number; range: number } {
  if (lower > upper || lower === Infinity || upper === -Infinity) {
    throw new UnsupportedError(
      `The MPS format cannot hold the bounds [${lower}, ${upper}] of the row ${quote(label)}.`,
    );
  }
  if (lower === upper) return { type: "E", side: lower, range: 0 };
  if (lower === -Infinity)
    return upper === Infinity ? { type: "N", side: 0, range: 0 } : { type: "L", side: upper, range: 0 };
  if (upper === Infinity) return { type: "G", side: lower, range: 0 };
  const exact = [Number((upper - lower).toPrecision(10)), upper - lower].flatMap((range) => [
    ...(lower + range === upper ? [{ type: "G", side: lower, range }] : []),
    ...(upper - range === lower ? [{ type: "L", side: upper, range }] : []),
  ]);
  const [shortest] = exact.sort((a, b) => `${a.side}${a.range}`.length - `${b.side}${b.range}`.length);
  if (shortest) return shortest;
  // The last bit is lost, so let it be that of the larger bound.
  const range = upper - lower;
  return Math.abs(lower) < Math.abs(upper) ? { type: "G", side: lower, range } : { type: "L", side: upper, range };
}
