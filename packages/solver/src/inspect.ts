import {
  type ConeSpec,
  type ConicProblem,
  createProblem,
  INFINITE_BOUND,
  NonconvexError,
  type ProblemInput,
  repairConvexity,
} from "@minorant/problem";
import { type Choice, makePlan, type PlannedMethod } from "./plan.js";

/** How many variables or rows have which bounds. */
export interface BoundCounts {
  readonly count: number;
  readonly free: number;
  readonly oneSided: number;
  readonly ranged: number;
  /** Fixed variables, or equations. */
  readonly fixed: number;
}

/** The smallest and the largest size among the numbers that are finite and not zero. */
export interface Magnitudes {
  readonly smallest: number;
  readonly largest: number;
}

export interface Inspection {
  readonly name?: string;
  readonly sense: ConicProblem["sense"];
  /** LP, QP, QCQP, SOCP, conic or SDP, with MI before it if there are integer variables. */
  readonly kind: string;
  /** Whether the problem is convex once integrality is dropped. */
  readonly convex: boolean;
  readonly variables: BoundCounts & { readonly integer: number };
  readonly rows: BoundCounts & { readonly quadratic: number };
  readonly cones: readonly { readonly kind: ConeSpec["kind"]; readonly count: number; readonly rows: number }[];
  /** The order of each semidefinite block. */
  readonly blocks: readonly number[];
  readonly nonzeros: Readonly<Record<"rows" | "quadratic" | "conic" | "semidefinite", number>>;
  readonly scaling: Readonly<Partial<Record<"costs" | "matrix" | "quadratic" | "constants" | "bounds", Magnitudes>>>;
  /** What `solve` would run, with integrality dropped. Absent for a nonconvex problem. */
  readonly choice?: Choice;
  /** That method, and those that would take over from it in turn. */
  readonly plan?: readonly PlannedMethod[];
  readonly warnings: readonly string[];
}

/** Coefficients that differ by more than this leave a double fewer digits than the default tolerances need. */
const WIDE_SPREAD = 1e9;

/** The sizes, structure and scaling of a problem. */
export function inspect(input: ProblemInput): Inspection {
  const problem = createProblem(input);
  const { name, sense, rows, conic, semidefinite } = problem;
  const quadratic = [problem.quadratic?.values ?? [], ...rows.quadratic.map(({ values }) => values)];
  const blockValues = (ofConstant: boolean) =>
    semidefinite.map(({ variables, values }) => values.filter((_, k) => variables[k] < 0 === ofConstant));
  const scaling = {
    costs: magnitudes([problem.costs]),
    matrix: magnitudes([rows.matrix.values, conic.matrix.values, ...blockValues(false)]),
    quadratic: magnitudes(quadratic),
    constants: magnitudes([rows.lower, rows.upper, conic.offset, ...blockValues(true)], INFINITE_BOUND),
    bounds: magnitudes([problem.lower, problem.upper], INFINITE_BOUND),
  };
  const { convex, remarks } = convexityOf(problem);
  const spreads = Object.entries(scaling).flatMap(([part, sizes]) =>
    sizes && sizes.largest > WIDE_SPREAD * sizes.smallest
      ? [
          `The numbers in the ${part} span more than a factor of ${WIDE_SPREAD.toExponential()}. Other units may give a more accurate answer.`,
        ]
      : [],
  );
  return {
    ...(name && { name }),
    sense,
    kind: (problem.integers.length > 0 ? "MI" : "") + kindOf(problem),
    convex: convex !== undefined,
    variables: { ...countBounds(problem), integer: problem.integers.length },
    rows: { ...countBounds(rows), quadratic: rows.quadratic.length },
    cones: countCones(conic.cones),
    blocks: semidefinite.map(({ order }) => order),
    nonzeros: {
      rows: rows.matrix.nonzeros,
      quadratic: quadratic.reduce((sum, { length }) => sum + length, 0),
      conic: conic.matrix.nonzeros,
      semidefinite: semidefinite.reduce((sum, { values }) => sum + values.length, 0),
    },
    scaling,
    ...(convex && planFor(convex)),
    warnings: [...remarks, ...spreads],
  };
}

function planFor(problem: ConicProblem): Pick<Inspection, "choice" | "plan"> {
  const { method, reason, describe } = makePlan({ ...problem, integers: new Int32Array(0) }, {});
  return { choice: { method, reason }, plan: describe() };
}

function kindOf({ quadratic, rows, conic, semidefinite }: ConicProblem): string {
  if (semidefinite.length > 0) return "SDP";
  if (conic.cones.some(({ kind }) => /exponential|power/i.test(kind))) return "conic";
  if (conic.cones.some(({ kind }) => kind === "secondOrder" || kind === "rotatedSecondOrder")) return "SOCP";
  if (rows.quadratic.length > 0) return "QCQP";
  return quadratic?.nonzeros ? "QP" : "LP";
}

/** The convex problem that a solve would take, if there is one, and what it would say of it. */
function convexityOf(problem: ConicProblem): { convex?: ConicProblem; remarks: string[] } {
  try {
    const { problem: convex, warnings } = repairConvexity(problem);
    return { convex, remarks: warnings };
  } catch (error) {
    if (error instanceof NonconvexError) return { remarks: [error.message] };
    throw error;
  }
}

function countBounds({ lower, upper }: { lower: Float64Array; upper: Float64Array }): BoundCounts {
  const counts = [0, 0, 0, 0];
  lower.forEach((least, k) => {
    counts[least === upper[k] ? 3 : Number(least > -INFINITE_BOUND) + Number(upper[k] < INFINITE_BOUND)]++;
  });
  const [free, oneSided, ranged, fixed] = counts;
  return { count: lower.length, free, oneSided, ranged, fixed };
}

function countCones(cones: readonly ConeSpec[]): Inspection["cones"] {
  return [...new Set(cones.map(({ kind }) => kind))].map((kind) => {
    const members = cones.filter((cone) => cone.kind === kind);
    return { kind, count: members.length, rows: members.reduce((sum, { dimension }) => sum + dimension, 0) };
  });
}

function magnitudes(lists: readonly Iterable<number>[], infinite = Infinity): Magnitudes | undefined {
  let [smallest, largest] = [Infinity, 0];
  for (const list of lists) {
    for (const value of list) {
      if (value === 0 || Math.abs(value) >= infinite) continue;
      smallest = Math.min(smallest, Math.abs(value));
      largest = Math.max(largest, Math.abs(value));
    }
  }
  return largest > 0 ? { smallest, largest } : undefined;
}
