import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import {
  ChangedProblem,
  type ConicProblem,
  type Coordinates,
  type Mixture,
  orthogonalMixture,
  unitsOf,
} from "@minorant/problem";
import type { Reduction } from "../reductions/reduction.js";
import { type Boost, balanceBlock, balanceCones, keepDeterminants } from "./balance.js";

/** Chooses the coordinates of a run, for the problem as `normalize` leaves it. Nothing means those that it has. */
export type Change = (problem: ConicProblem) => Reduction | undefined;

/** A variable that its bounds keep this far from zero, as those of a time stamp do, is counted from its bound. */
const FAR = 1e6;

/** For a first run: it mends only what the data show plainly, and what equilibration cannot. */
export const asStated: Change = (problem) => {
  const origin = farOrigin(problem);
  const mixture = orthogonalMixture(problem);
  if (!mixture && origin.every((value) => value === 0)) return undefined;
  return reductionTo(problem, {
    origin,
    columns: columnsOf(
      origin.map(() => 1),
      mixture,
    ),
  });
};

/** The units that the data suggest. They find an optimum of 1e20 at the end of a chain of rows, or in a rotated cone. */
export const inUnits: Change = (problem) => {
  const origin = farOrigin(problem);
  const units = unitsOf(new ChangedProblem(problem, { origin }).problem);
  return reductionTo(problem, {
    origin,
    columns: SparseMatrix.fromDiagonal(units.variables),
    rows: units.rows.map((unit) => 1 / unit),
    conic: SparseMatrix.fromDiagonal(units.conic.map((unit) => 1 / unit)),
    semidefinite: units.semidefinite.map((diagonal) => diagonal.map((unit) => unit ** -0.5)),
  });
};

/** Balances the cones at the best point so far. With `recenter` that point is also the origin, and the run refines it. */
export function around(x: Float64Array, recenter: boolean): Change {
  return (problem) => {
    const centered = new ChangedProblem(problem, { origin: x }).problem;
    const { map, boosts } = balanceCones(centered);
    const origin = recenter ? x : farOrigin(problem);
    const sizes = x.map((value, j) => 2 ** Math.round(Math.log2(Math.max(1, Math.abs(value - origin[j])))));
    const columns = columnsOf(sizes, orthogonalMixture(problem));
    return reductionTo(
      problem,
      { origin, columns, conic: map, semidefinite: centered.semidefinite.map(balanceBlock) },
      boosts,
    );
  };
}

function farOrigin({ lower, upper }: ConicProblem): Float64Array {
  return lower.map((bound, j) => (bound === upper[j] ? 0 : bound >= FAR ? bound : upper[j] <= -FAR ? upper[j] : 0));
}

function columnsOf(scales: Float64Array, mixture: Mixture | undefined): SparseMatrix {
  const { variables = [], combinations = [] } = mixture ?? {};
  const builder = new SparseBuilder();
  const isMixed = new Set(variables);
  for (let j = 0; j < scales.length; j++) if (!isMixed.has(j)) builder.add(j, j, scales[j]);
  combinations.forEach((combination, k) => {
    for (let i = 0; i <= k; i++) if (combination[i] !== 0) builder.add(variables[i], variables[k], combination[i]);
  });
  return builder.build(scales.length, scales.length);
}

function reductionTo(problem: ConicProblem, coordinates: Coordinates, boosts: readonly Boost[] = []): Reduction {
  const changed = new ChangedProblem(problem, coordinates);
  return {
    problem: changed.problem,
    restore({ x, duals }, weight) {
      const restored = changed.duals(duals);
      keepDeterminants(boosts, duals.conic, restored.conic);
      return { x: changed.point(x, weight), duals: restored };
    },
  };
}
