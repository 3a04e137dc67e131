// The first line of a command, in which it states its problem. The solver checks the numbers.

import { InputError } from "@minorant/core";
import { DEFAULT_LIMITS } from "@minorant/formats";
import { SparseMatrix } from "@minorant/matrix";
import type { FunctionOptions, MinimizeProblem, Oracle } from "@minorant/solver";
import type { Encoding } from "../wire.js";

const PROTOCOL_VERSION = 1;

const VARIABLE_KEYS = ["dimension", "lower", "upper", "start", "costs", "offset", "rows"] as const;
const ORACLE_KEYS = ["inexact", "costly"] as const;
const FUNCTION_KEYS = ["name", "factor", "task", "transform", "maxBundleSize", ...ORACLE_KEYS];
const OTHER_KEYS = ["protocolVersion", "functions", "encoding", "fingerprint", "wantsResult"];

export interface Statement {
  readonly variables: Pick<MinimizeProblem, (typeof VARIABLE_KEYS)[number]>;
  readonly functions: readonly (FunctionOptions & Pick<Oracle, (typeof ORACLE_KEYS)[number]>)[];
  readonly encoding: Encoding;
  readonly fingerprint?: unknown;
  readonly wantsResult: boolean;
}

type Fields = Record<string, unknown>;

export function isRecord(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export function readStatement(line: Fields): Statement {
  if (line.protocolVersion !== PROTOCOL_VERSION) refuse("protocolVersion", `${PROTOCOL_VERSION} for this release`);
  const fields = fieldsOf(line, "", [...VARIABLE_KEYS, ...ORACLE_KEYS, ...OTHER_KEYS]);
  const { dimension, start, costs, offset, rows, functions = 1, encoding = "text", fingerprint } = fields;
  if (!isCount(dimension, DEFAULT_LIMITS.dimension)) refuse("dimension", upTo(DEFAULT_LIMITS.dimension));
  if (encoding !== "text" && encoding !== "base64") refuse("encoding", '"text" or "base64"');
  if (!Array.isArray(functions) && !isCount(functions, DEFAULT_LIMITS.names)) {
    refuse("functions", `a list of objects, or ${upTo(DEFAULT_LIMITS.names)}`);
  }
  const listed: unknown[] = Array.isArray(functions) ? functions : new Array(functions).fill({});
  const shared = { inexact: fields.inexact, costly: fields.costly };
  const variables = { dimension, ...boundsOf(fields), start, costs, offset, rows: rows && readRows(rows) };
  return {
    variables: variables as Statement["variables"],
    functions: listed.map((f, k) => readFunction(f, `functions[${k}].`, shared)),
    encoding,
    fingerprint,
    wantsResult: fields.wantsResult === true,
  };
}

function readFunction(given: unknown, path: string, shared: Fields): Statement["functions"][number] {
  const f = { ...shared, ...fieldsOf(given, path, FUNCTION_KEYS) };
  if (f.transform === undefined) return f;
  const transform = fieldsOf(f.transform, `${path}transform.`, ["matrix", "indices", "offset"]);
  if (transform.matrix === undefined) return { ...f, transform };
  return { ...f, transform: { ...transform, matrix: readMatrix(transform.matrix, `${path}transform.matrix.`) } };
}

function readRows(given: unknown) {
  const rows = fieldsOf(given, "rows.", ["matrix", "lower", "upper"]);
  return { matrix: readMatrix(rows.matrix, "rows.matrix."), ...boundsOf(rows) };
}

/** A list of rows, or triplets as in a JSON problem. */
function readMatrix(given: unknown, path: string): SparseMatrix | number[][] {
  if (Array.isArray(given)) return given;
  const fields = fieldsOf(given, path, ["rows", "columns", "rowIndices", "columnIndices", "values"]);
  const size = (key: string) => {
    const value = fields[key];
    return isCount(value, DEFAULT_LIMITS.dimension) ? value : refuse(path + key, upTo(DEFAULT_LIMITS.dimension));
  };
  const list = (key: string): ArrayLike<number> => {
    const value = fields[key];
    if (value instanceof Float64Array || (Array.isArray(value) && value.every(Number.isFinite))) return value;
    return refuse(path + key, "a list of numbers");
  };
  const triplets = [list("rowIndices"), list("columnIndices"), list("values")] as const;
  return SparseMatrix.fromTriplets(size("rows"), size("columns"), ...triplets);
}

function boundsOf({ lower, upper }: Fields) {
  const filled = (side: unknown, missing: number) => (Array.isArray(side) ? side.map((x) => x ?? missing) : side);
  return { lower: filled(lower, -Infinity), upper: filled(upper, Infinity) };
}

/** `null` counts as absent. A mistyped key would drop a part of the problem, so it is refused. */
function fieldsOf(value: unknown, path: string, keys: readonly string[]): Fields {
  if (!isRecord(value)) return refuse(path.slice(0, -1), "an object");
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new InputError(`the key "${path}${unknown.slice(0, 40)}" is unknown`);
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null));
}

function isCount(value: unknown, limit: number): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value <= limit;
}

const upTo = (limit: number) => `a whole number from 0 to ${limit}`;

function refuse(key: string, expected: string): never {
  throw new InputError(`"${key}" must be ${expected}`);
}
