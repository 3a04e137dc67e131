import { InputError } from "@minorant/core";
import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, createProblem, type Duals, INFINITE_BOUND, isLinear } from "@minorant/problem";
import { signOf } from "../highs/runtime.js";

/** The problem with its zero and nonnegative cones, and its blocks of order 1, as further rows. Other cones stay. */
export function withLinearRows(problem: ConicProblem): ConicProblem {
  const { rows, conic, costs, semidefinite } = problem;
  if (conic.cones.length + semidefinite.length === 0 || !hasOnlyLinearCones(problem)) return problem;
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, rows.matrix);
  builder.addMatrix(rows.matrix.rows, 0, conic.matrix);
  const lower = [...rows.lower, ...conic.offset.map((offset) => -offset)];
  const upper = [...rows.upper];
  for (const { kind, dimension } of conic.cones) {
    for (let k = 0; k < dimension; k++) upper.push(kind === "zero" ? lower[upper.length] : Infinity);
  }
  for (const { variables, values } of semidefinite) {
    for (let k = 0; k < values.length; k++) if (variables[k] >= 0) builder.add(lower.length, variables[k], values[k]);
    lower.push(values[variables.indexOf(-1)] ?? 0);
    upper.push(Infinity);
  }
  const matrix = builder.build(lower.length, costs.length);
  return {
    ...problem,
    rows: { matrix, lower: Float64Array.from(lower), upper: Float64Array.from(upper), quadratic: rows.quadratic },
    conic: { matrix: SparseMatrix.zeros(0, costs.length), offset: new Float64Array(0), cones: [] },
    semidefinite: [],
  };
}

function hasOnlyLinearCones({ conic, semidefinite }: ConicProblem): boolean {
  return (
    conic.cones.every(({ kind }) => kind === "zero" || kind === "nonnegative") &&
    semidefinite.every(({ order }) => order === 1)
  );
}

/** `withLinearRows`, for a problem that must then be a linear program. */
export function linearProgram(problem: ConicProblem, purpose: string): ConicProblem {
  const linear = withLinearRows(problem);
  if (!isLinear(linear)) throw new InputError(`${purpose} needs a linear problem, but this one is quadratic or conic.`);
  if (problem.integers.length > 0) throw new InputError(`${purpose} needs a problem without integer variables.`);
  if (problem.sets?.length) throw new InputError(`${purpose} needs a problem without special ordered sets.`);
  return linear;
}

/** The multipliers of `problem`, from those of the minimisation that `withLinearRows` makes of it. */
export function restoreDuals(
  problem: ConicProblem,
  bounds: Float64Array,
  rows: Float64Array,
  sign = signOf(problem),
): Duals {
  const firstCone = problem.rows.matrix.rows;
  const firstBlock = firstCone + problem.conic.matrix.rows;
  const signed = (value: number) => sign * value + 0;
  return {
    bounds: bounds.map(signed),
    rows: rows.slice(0, firstCone).map(signed),
    conic: rows.slice(firstCone, firstBlock),
    semidefinite: Array.from(rows.subarray(firstBlock), (y) => ({
      kind: "dense",
      order: 1,
      values: Float64Array.of(y),
    })),
  };
}

/** Minimises the sum of the violations of the rows of a linear program, with a variable for each finite side. */
export function leastViolation({ lower, upper, rows }: ConicProblem): ConicProblem {
  const builder = new SparseBuilder();
  rows.matrix.forEach((value, i, j) => {
    builder.add(i, j, value);
  });
  let count = lower.length;
  for (let i = 0; i < rows.lower.length; i++) {
    if (rows.lower[i] > -INFINITE_BOUND) builder.add(i, count++, 1);
    if (rows.upper[i] < INFINITE_BOUND) builder.add(i, count++, -1);
  }
  const extended = (own: ArrayLike<number>, added: number) =>
    Float64Array.from({ length: count }, (_, j) => (j < lower.length ? own[j] : added));
  return createProblem({
    costs: extended(new Float64Array(lower.length), 1),
    lower: extended(lower, 0),
    upper: extended(upper, Infinity),
    rows: { matrix: builder.build(rows.lower.length, count), lower: rows.lower, upper: rows.upper },
  });
}
