import { InputError, MinorantError, NumericalError } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import type { Highs, Model } from "highs";
import { describeEntry } from "./scaling.js";

/** HiGHS could not be loaded, or it failed in a call. */
export class HighsError extends NumericalError {
  override name = "HighsError";
}

export interface HighsSource {
  /** Where `highs.wasm` is served. By default it lies beside the module of the `highs` package, as it does in Node. */
  readonly url?: string;
}

let runtime: Highs | undefined;
let loading: Promise<void> | undefined;

/** Loads HiGHS, once. The asynchronous functions call this when they need it; the synchronous ones cannot. */
export function loadHighs(source: HighsSource = {}): Promise<void> {
  loading ??= instantiate(source).catch((cause) => {
    loading = undefined;
    throw new HighsError(`HiGHS could not be loaded: ${describe(cause)}`, { cause });
  });
  return loading;
}

async function instantiate({ url }: HighsSource): Promise<void> {
  const { default: create } = await import("highs");
  const silent = () => {};
  runtime = await create({
    print: silent,
    printErr: silent,
    ...(url !== undefined && { locateFile: () => url }),
  });
}

export function requireHighs(): Highs {
  if (runtime) return runtime;
  throw new InputError("This needs HiGHS: call `await loadHighs()` first, or use the asynchronous form.");
}

export function isHighsLoaded(): boolean {
  return runtime !== undefined;
}

/** 1 for a minimisation and −1 for a maximisation. HiGHS and the searches minimise `sign` times the objective. */
export function signOf(problem: ConicProblem): number {
  return problem.sense === "minimize" ? 1 : -1;
}

export type Settings = Readonly<Record<string, boolean | number | string>>;

const LARGEST_ENTRY = 1e20;
/** HiGHS by default drops entries below 1e-9, refuses those above 1e15 and takes a cost of 1e20 for infinite. */
const WIDEST_RANGE: Settings = { small_matrix_value: 1e-12, large_matrix_value: LARGEST_ENTRY, infinite_cost: 1e100 };

/** A sentence that names a coefficient which HiGHS refuses, if the problem has one. */
export function oversizedEntry(problem: ConicProblem): string | undefined {
  let found: string | undefined;
  problem.rows.matrix.forEach((value, i, j) => {
    if (Math.abs(value) < LARGEST_ENTRY) return;
    found ??= `${describeEntry(problem, i, j)} is beyond the ${LARGEST_ENTRY.toExponential()} that HiGHS takes.`;
  });
  return found;
}

/** Passes a linear problem to HiGHS as a minimisation, and frees the model after `use`, which must not keep it. */
export function withModel<Result>(problem: ConicProblem, settings: Settings, use: (model: Model) => Result): Result {
  const highs = requireHighs();
  const oversized = oversizedEntry(problem);
  if (oversized) throw new HighsError(`${oversized} Rescale that row or variable.`);
  try {
    return highs.withModel((model) => {
      model.options.set({ output_flag: false, ...WIDEST_RANGE, ...settings });
      pass(model, problem);
      return use(model);
    });
  } catch (cause) {
    if (cause instanceof MinorantError) throw cause;
    if (!(cause instanceof highs.errors.HighsError)) {
      // After a trap or an abort the instance's memory cannot be trusted, so the next use loads a new one.
      runtime = undefined;
      loading = undefined;
    }
    throw new HighsError(`HiGHS failed: ${describe(cause)}`, { cause });
  }
}

function pass(model: Model, problem: ConicProblem): void {
  const { costs, rows, integers } = problem;
  const { matrix } = rows;
  const sign = signOf(problem);
  const shape = { numRows: matrix.rows, numCols: matrix.columns };
  const integrality = new Int32Array(costs.length);
  for (const j of integers) integrality[j] = 1;
  model.passModel({
    ...shape,
    offset: sign * problem.offset,
    colCost: costs.map((cost) => sign * cost),
    colLower: problem.lower,
    colUpper: problem.upper,
    rowLower: rows.lower,
    rowUpper: rows.upper,
    matrix: {
      ...shape,
      format: "csc",
      starts: matrix.columnStarts,
      indices: matrix.rowIndices.subarray(0, matrix.nonzeros),
      values: matrix.values.subarray(0, matrix.nonzeros),
    },
    ...(integers.length > 0 && { integrality }),
  });
}

function describe(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
