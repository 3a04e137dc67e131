import { checkNumber, InputError } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { extractBounds, type Reduction } from "./bounds.js";
import { compress } from "./compress.js";
import { type EigenvalueForm, type LinearMatrixProblem, type RankOneTerm, restingPoint, type Trace } from "./form.js";
import { guessTrace } from "./guess.js";
import { validateTerms } from "./rank-one.js";
import { finiteOrInfinite, obstacle, stackConstraints } from "./stack.js";
import { findTrace } from "./trace.js";

export interface TraceOptions {
  /**
   * A bound on the trace of an optimal X, summed over the blocks and the multipliers of the rows. It is used where
   * none follows from the constraints. The low-rank method needs none, as it raises a guess.
   */
  readonly traceBound?: number;
}

export interface FormOptions extends TraceOptions {
  /** Terms that are added to the first semidefinite block, but never multiplied out: all ones of a large order, say. */
  readonly rankOneTerms?: readonly RankOneTerm[];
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
export function tryConvert(problem: ConicProblem, { traceBound, rankOneTerms }: FormOptions = {}): Conversion | string {
  checkNumber("traceBound", traceBound, "a positive finite number", (bound) => bound > 0 && bound < Infinity);
  const reduced = reduce(problem, rankOneTerms);
  if (typeof reduced === "string") return reduced;
  const { data, ...way } = reduced;
  const crossed = data.lower.findIndex((bound, i) => bound > data.upper[i]);
  if (crossed >= 0) return `the bounds on variable ${crossed} cross`;
  const loose = restingPoint(data).findIndex((y) => !Number.isFinite(y));
  if (loose >= 0) return `variable ${loose} has a cost, but nothing holds it back`;
  const hasInterior = !hasEquations(problem);
  const trace: Trace =
    findTrace(data) ??
    (traceBound ? { kind: "stated", value: traceBound, hasInterior } : guessTrace(data, hasInterior));
  if (!(trace.value > 0)) return "its constraints leave no room for a positive trace";
  return { problem, form: { ...data, trace }, ...way };
}

/** A problem as one inequality over a box, whatever its trace. */
export function reduce(
  problem: ConicProblem,
  given: readonly RankOneTerm[] = [],
): (Omit<Conversion, "problem" | "form"> & { data: LinearMatrixProblem }) | string {
  const reason = obstacle(problem);
  if (reason) return reason;
  validateTerms(given, problem.semidefinite[0].order, problem.costs.length);
  const stack = stackConstraints(problem);
  const lower = problem.lower.map(finiteOrInfinite);
  const upper = problem.upper.map(finiteOrInfinite);
  const { block, ...reduction } = extractBounds(stack, lower, upper, given);
  const matrices = compress(block, problem.costs);
  const moved = given.map((term) => {
    const vector = new Float64Array(block.order);
    for (let i = 0; i < term.vector.length; i++) if (term.vector[i] !== 0) vector[reduction.places[i]] = term.vector[i];
    return { variable: term.variable, weight: term.weight, vector };
  });
  const sign = problem.sense === "minimize" ? 1 : -1;
  const data: LinearMatrixProblem = {
    ...matrices,
    rankOneTerms: [
      ...matrices.rankOneTerms,
      ...moved.filter(({ weight, vector }) => weight !== 0 && vector.some((value) => value !== 0)),
    ],
    costs: sign === 1 ? problem.costs : problem.costs.map((cost) => -cost),
    offset: sign * problem.offset,
    lower,
    upper,
  };
  return { data, sign, reduction, lowerSides: stack.lowerSides, upperSides: stack.upperSides };
}

function hasEquations({ rows, conic }: ConicProblem): boolean {
  return (
    rows.lower.some((bound, i) => bound === rows.upper[i]) ||
    conic.cones.some(({ kind, dimension }) => kind === "zero" && dimension > 0)
  );
}

/** As `tryConvert`, but throws an `InputError`. */
export function convert(problem: ConicProblem, options?: FormOptions): Conversion {
  const conversion = tryConvert(problem, options);
  if (typeof conversion !== "string") return conversion;
  throw new InputError(
    `The problem cannot be solved as an eigenvalue problem: ${conversion}. Use the interior-point method.`,
  );
}
