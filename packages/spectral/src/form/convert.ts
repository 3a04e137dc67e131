import { InputError } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { extractBounds, type Reduction } from "./bounds.js";
import { compress } from "./compress.js";
import type { EigenvalueForm, LinearMatrixProblem } from "./form.js";
import { finiteOrInfinite, obstacle, stackConstraints } from "./stack.js";
import { findTrace } from "./trace.js";

export interface TraceOptions {
  /**
   * A bound on the trace of an optimal X, summed over the blocks and the multipliers of the rows. It is used where
   * none follows from the constraints.
   */
  readonly traceBound?: number;
}

/** A problem's eigenvalue form, whose y is the problem's x, with what it takes to carry multipliers back. */
export interface Conversion {
  readonly problem: ConicProblem;
  readonly form: EigenvalueForm;
  /** The form minimises `sign` times the problem's objective. */
  readonly sign: 1 | -1;
  readonly reduction: Omit<Reduction, "block">;
  readonly lowerSides: Int32Array;
  readonly upperSides: Int32Array;
}

/** The eigenvalue form of a valid problem, or a clause that says why it has none. */
export function tryConvert(problem: ConicProblem, { traceBound }: TraceOptions = {}): Conversion | string {
  if (traceBound !== undefined && !(traceBound > 0 && traceBound < Infinity)) {
    throw new InputError(`The option traceBound must be a positive finite number, but it is ${traceBound}.`);
  }
  const reason = obstacle(problem);
  if (reason) return reason;
  const stack = stackConstraints(problem);
  const lower = problem.lower.map(finiteOrInfinite);
  const upper = problem.upper.map(finiteOrInfinite);
  const { block, ...reduction } = extractBounds(stack, lower, upper);
  if (block.order === 0) return "its constraints are only bounds on the variables";
  const crossed = lower.findIndex((bound, i) => bound > upper[i]);
  if (crossed >= 0) return `the bounds on variable ${crossed} cross`;
  const sign = problem.sense === "minimize" ? 1 : -1;
  const data: LinearMatrixProblem = {
    ...compress(block, lower.length),
    costs: sign === 1 ? problem.costs : problem.costs.map((cost) => -cost),
    offset: sign * problem.offset,
    lower,
    upper,
  };
  const trace = findTrace(data) ?? (traceBound && { kind: "stated" as const, value: traceBound });
  if (!trace) return "no bound on the trace follows from its constraints, and no traceBound is stated";
  if (!(trace.value > 0)) return "its constraints leave no room for a positive trace";
  const { lowerSides, upperSides } = stack;
  return { problem, form: { ...data, trace }, sign, reduction, lowerSides, upperSides };
}

/** As `tryConvert`, but throws an `InputError`. */
export function convert(problem: ConicProblem, options?: TraceOptions): Conversion {
  const conversion = tryConvert(problem, options);
  if (typeof conversion !== "string") return conversion;
  throw new InputError(
    `The problem cannot be solved as an eigenvalue problem: ${conversion}. Use the interior-point method.`,
  );
}
