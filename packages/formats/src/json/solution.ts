import type { Status } from "@minorant/core";
import type { BlockDual, Duals, Solution } from "@minorant/problem";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { joinText } from "../output/text.js";
import { JsonObject, type JsonValue } from "./parse.js";
import { FORMAT_VERSION, JsonRecord } from "./record.js";
import { stringify } from "./stringify.js";

/** Further data in a solution file. A list of numbers is read back as a `Float64Array`. */
export type Extra =
  | null
  | boolean
  | number
  | string
  | ArrayLike<number>
  | readonly Extra[]
  | { readonly [key: string]: Extra | undefined };

/** What a solution file holds. */
export interface StoredSolution extends Solution {
  /** What was solved: `conic` for a `ConicProblem`, or the name of a relaxation, such as `maxcut`. */
  readonly kind: string;
  /** The value of the best feasible solution, where `objective` is a bound. */
  readonly incumbent?: number;
  /** The tolerance that was asked for. */
  readonly tolerance?: number;
  /** What only this kind has, such as `assignment`. The file has these keys beside the others. */
  readonly extras?: { readonly [key: string]: Extra | undefined };
}

const STATUSES: readonly Status[] = [
  "optimal",
  "near_optimal",
  "infeasible",
  "dual_infeasible",
  "unbounded",
  "time_limit",
  "iteration_limit",
  "interrupted",
  "numerical_failure",
];

export function writeSolution(solution: StoredSolution): string {
  return joinText(streamSolution(solution), "");
}

/** The text of `writeSolution` in pieces, for a solution that is too large for one string. */
export function* streamSolution({ extras, kind, ...solution }: StoredSolution): Generator<string> {
  const fields = { formatVersion: FORMAT_VERSION, kind, ...solution };
  yield* stringify({ ...fields, ...extras, ...fields });
  yield "\n";
}

export function readSolution(source: Source, options?: ReadOptions): StoredSolution {
  const file = JsonRecord.ofFile(new Scanner(source, options));
  const number = (key: string) => file.number(key);
  const numbers = (key: string) => file.numbers(key);
  const duals = (key: string) => readDuals(file.record(key));
  const solution = {
    kind: file.text("kind"),
    status: file.choice("status", STATUSES),
    objective: file.number("objective", NaN),
    bound: file.number("bound", NaN),
    gap: file.number("gap", NaN),
    method: file.text("method"),
    iterations: file.number("iterations", NaN),
    seconds: file.number("seconds", NaN),
    ...file.optional("oracleCalls", number),
    ...file.optional("incumbent", number),
    ...file.optional("tolerance", number),
    ...file.optional("certificate", (key) => file.choice(key, ["proven", "probabilistic", "none"] as const)),
    ...file.optional("reason", (key) => file.text(key)),
    ...file.optional("warnings", (key) => file.texts(key)),
    ...file.optional("timings", (key) => readTimings(file.record(key))),
    ...file.optional("residuals", (key) => {
      const residuals = file.record(key);
      return { primal: residuals.number("primal", NaN), dual: residuals.number("dual", NaN) };
    }),
    ...file.optional("x", numbers),
    ...file.optional("ray", numbers),
    ...file.optional("duals", duals),
    ...file.optional("dualRay", duals),
  };
  const extras = file.rest().map((key) => [key, toExtra(file.take(key) ?? null)]);
  return { ...solution, ...(extras.length > 0 && { extras: Object.fromEntries(extras) }) };
}

function readTimings(record: JsonRecord): Record<string, number> {
  return Object.fromEntries(record.rest().map((key) => [key, record.number(key, NaN)]));
}

function readDuals(record: JsonRecord): Duals {
  return {
    bounds: record.numbers("bounds"),
    rows: record.numbers("rows"),
    conic: record.numbers("conic"),
    ...record.optional("quadratic", (key) => record.numbers(key)),
    semidefinite: record.records("semidefinite").map(readBlockDual),
  };
}

function readBlockDual(record: JsonRecord): BlockDual {
  const kind = record.choice("kind", ["dense", "factor"]);
  const order = record.size("order", "rows in a block");
  const rank = kind === "factor" ? record.size("rank", "columns in a factor") : order;
  const values = record.numbers("values");
  if (values.length !== order * rank) record.fail("values", `${order * rank} numbers`);
  return kind === "factor" ? { kind, order, rank, values } : { kind, order, values };
}

function toExtra(value: JsonValue): Extra {
  if (value instanceof JsonObject) return Object.fromEntries([...value].map(([key, item]) => [key, toExtra(item)]));
  if (Array.isArray(value)) return value.length === 0 ? new Float64Array(0) : value.map(toExtra);
  return value;
}
