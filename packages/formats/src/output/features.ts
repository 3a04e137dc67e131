import { SparseBuilder } from "@minorant/matrix";
import { type ConicProblem, validateProblem } from "@minorant/problem";
import { noConicRows } from "../assemble.js";
import { UnsupportedError } from "../input/errors.js";

export interface WriteOptions {
  /** Told of each part that is written in another form than it has, such as a name that other programs will not see. */
  readonly onWarning?: (message: string) => void;
}

const FEATURES = {
  "a maximisation": ({ sense }) => sense === "maximize",
  "a constant in the objective": ({ offset }) => offset !== 0,
  "a quadratic objective": ({ quadratic }) => (quadratic?.nonzeros ?? 0) > 0,
  "quadratic constraints": ({ rows }) => rows.quadratic.length > 0,
  "integer variables": ({ integers }) => integers.length > 0,
  "nonlinear cones": ({ conic }) => conic.cones.some(({ kind }) => kind !== "zero" && kind !== "nonnegative"),
  "special ordered sets": ({ sets = [] }) => sets.length > 0,
  indicators: ({ indicators = [] }) => indicators.length > 0,
  "semidefinite blocks": ({ semidefinite }) => semidefinite.length > 0,
} satisfies Record<string, (problem: ConicProblem) => boolean>;

/** Validates the problem, and throws if it has one of the features. */
export function refuseFeatures(
  problem: ConicProblem,
  format: string,
  features: readonly (keyof typeof FEATURES)[],
): void {
  validateProblem(problem);
  const found = features.filter((feature) => FEATURES[feature](problem));
  if (found.length > 0) {
    throw new UnsupportedError(
      `The ${format} format cannot hold ${found.join(" or ")}. The JSON format holds every problem.`,
    );
  }
}

/** For a problem whose cones are all zero or nonnegative: the same problem with them as ranged rows. */
export function withConesAsRows(problem: ConicProblem): ConicProblem {
  const { rows, conic, costs } = problem;
  if (conic.offset.length === 0) return problem;
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, rows.matrix);
  builder.addMatrix(rows.matrix.rows, 0, conic.matrix);
  const sides = conic.offset.map((offset) => 0 - offset);
  const isEquality = conic.cones.flatMap(({ kind, dimension }) => Array<boolean>(dimension).fill(kind === "zero"));
  return {
    ...problem,
    rows: {
      matrix: builder.build(rows.matrix.rows + sides.length, costs.length),
      lower: Float64Array.from([...rows.lower, ...sides]),
      upper: Float64Array.from([...rows.upper, ...sides.map((side, i) => (isEquality[i] ? side : Infinity))]),
      quadratic: rows.quadratic,
      ...(rows.names && { names: [...rows.names, ...isEquality.map((_, i) => `cone.${i + 1}`)] }),
    },
    conic: noConicRows(costs.length),
  };
}
