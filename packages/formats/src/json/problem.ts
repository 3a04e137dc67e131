import { InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import {
  type ConeSpec,
  type ConicProblem,
  createProblem,
  hasLogic,
  type ProblemInput,
  validateProblem,
} from "@minorant/problem";
import { printable } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { joinText } from "../output/text.js";
import { FORMAT_VERSION, JsonRecord } from "./record.js";
import { stringify } from "./stringify.js";

/** Version 2 adds sets and indicators. A problem without them is written as version 1, which older readers open. */
const LOGIC_VERSION = 2;

/** Writes every part of a problem. A matrix is its triplets, and an infinite bound is `null`. */
export function writeJson(problem: ConicProblem): string {
  validateProblem(problem);
  const { name, sense, costs, offset, quadratic, lower, upper, integers, variableNames, rows, conic } = problem;
  const file = {
    formatVersion: hasLogic(problem) ? LOGIC_VERSION : FORMAT_VERSION,
    ...{ name, sense, costs, offset, quadratic: quadratic && toTriplets(quadratic) },
    ...{ lower, upper, integers, variableNames },
    rows: { ...rows, matrix: toTriplets(rows.matrix) },
    conic: { ...conic, matrix: toTriplets(conic.matrix) },
    semidefinite: problem.semidefinite,
    ...(hasLogic(problem) && { sets: problem.sets, indicators: problem.indicators }),
  };
  return `${joinText(stringify(file), "")}\n`;
}

function toTriplets({ rows, columns, columnStarts, rowIndices, values, nonzeros }: SparseMatrix) {
  const columnIndices = new Int32Array(nonzeros);
  for (let j = 0; j < columns; j++) columnIndices.fill(j, columnStarts[j], columnStarts[j + 1]);
  return {
    rows,
    columns,
    rowIndices: rowIndices.subarray(0, nonzeros),
    columnIndices,
    values: values.subarray(0, nonzeros),
  };
}

/** Reads what `writeJson` writes. As in `createProblem`, all but the costs may be left out. */
export function readJson(source: Source, options?: ReadOptions): ConicProblem {
  return parseJsonProblem(new Scanner(source, options));
}

export function parseJsonProblem(scanner: Scanner): ConicProblem {
  const file = JsonRecord.ofFile(scanner, LOGIC_VERSION);
  const input: ProblemInput = {
    ...file.optional("name", (key) => file.text(key)),
    // Elsewhere `null` means absent, but here it would turn a lost value into the other problem.
    ...(file.mentions("sense") && { sense: file.choice("sense", ["minimize", "maximize"] as const) }),
    costs: file.numbers("costs"),
    offset: file.number("offset", 0),
    ...file.optional("quadratic", (key) => readMatrix(file, key)),
    ...readBounds(file),
    ...file.optional("integers", (key) => file.indices(key)),
    ...file.optional("variableNames", (key) => file.texts(key)),
    ...file.optional("rows", (key) => complete(file.record(key), readRows)),
    ...file.optional("conic", (key) => complete(file.record(key), readConic)),
    semidefinite: file.records("semidefinite").map((block) => complete(block, readBlock)),
    sets: file.records("sets").map((set) => complete(set, readSet)),
    indicators: file.records("indicators").map((indicator) => complete(indicator, readIndicator)),
  };
  // It tells an editor where the JSON Schema is.
  file.take("$schema");
  file.refuseRest();
  scanner.position = 0;
  return asParseErrors(scanner, () => createProblem(input));
}

function complete<Part>(record: JsonRecord, read: (record: JsonRecord) => Part): Part {
  const part = read(record);
  record.refuseRest();
  return part;
}

/** A fault in how the parts fit together has no line of its own, and gets the one where reading stands. */
function asParseErrors<Result>(scanner: Scanner, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    if (error instanceof InputError) scanner.fail(printable(error.message));
    throw error;
  }
}

function readBounds(record: JsonRecord) {
  const side = (missing: number) => (key: string) =>
    typeof record.take(key) === "number" ? record.number(key) : record.numbers(key, missing);
  return { ...record.optional("lower", side(-Infinity)), ...record.optional("upper", side(Infinity)) };
}

/** Triplets, or a list of rows. */
function readMatrix(owner: JsonRecord, key: string): SparseMatrix | Float64Array[] {
  const value = owner.take(key);
  if (Array.isArray(value)) {
    return value.every((row) => row instanceof Float64Array) ? value : owner.fail(key, "triplets or a list of rows");
  }
  return complete(owner.record(key), (record) => {
    const shape = [record.size("rows", "rows"), record.size("columns", "columns")] as const;
    const triplets = [record.indices("rowIndices"), record.indices("columnIndices"), record.numbers("values")] as const;
    return asParseErrors(record.scanner, () => SparseMatrix.fromTriplets(...shape, ...triplets));
  });
}

function readRows(record: JsonRecord): ProblemInput["rows"] {
  const readTerm = (term: JsonRecord) => ({
    row: term.number("row"),
    first: term.indices("first"),
    second: term.indices("second"),
    values: term.numbers("values"),
  });
  return {
    matrix: readMatrix(record, "matrix"),
    ...readBounds(record),
    quadratic: record.records("quadratic").map((term) => complete(term, readTerm)),
    ...record.optional("names", (key) => record.texts(key)),
  };
}

function readConic(record: JsonRecord): ProblemInput["conic"] {
  // `createProblem` checks the kind against the dimension and the exponents.
  const readCone = (cone: JsonRecord) =>
    ({
      kind: cone.text("kind"),
      dimension: cone.number("dimension"),
      ...cone.optional("exponents", (key) => Array.from(cone.numbers(key))),
    }) as ConeSpec;
  return {
    matrix: readMatrix(record, "matrix"),
    ...record.optional("offset", (key) => record.numbers(key)),
    cones: record.records("cones").map((cone) => complete(cone, readCone)),
  };
}

function readSet(record: JsonRecord) {
  return {
    type: record.choice("type", [1, 2] as const),
    variables: record.indices("variables"),
    ...record.optional("weights", (key) => record.numbers(key)),
    ...record.optional("name", (key) => record.text(key)),
  };
}

function readIndicator(record: JsonRecord) {
  return {
    row: record.number("row"),
    variable: record.number("variable"),
    value: record.choice("value", [0, 1] as const),
  };
}

function readBlock(record: JsonRecord) {
  return {
    order: record.size("order", "rows in a block"),
    variables: record.indices("variables"),
    rows: record.indices("rows"),
    columns: record.indices("columns"),
    values: record.numbers("values"),
  };
}
