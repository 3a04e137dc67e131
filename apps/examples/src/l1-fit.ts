// A parabola through data with outliers, by least absolute deviations. It must be convex and must pass through (0, 1).
// The ℓ1 norm is the support function of the box [−1, 1], so its model is exact.
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import { BundleSolver, boxSupport } from "@minorant/solver";

const times = Array.from({ length: 41 }, (_, i) => i / 10 - 2);
const observed = times.map((t, i) => 1 - 2 * t + 0.5 * t * t + (i % 7 === 3 ? 10 : 0));
const powers = (points: number[]) => SparseMatrix.fromDense(DenseMatrix.fromRows(points.map((t) => [1, t, t * t])));

const solver = new BundleSolver({
  dimension: 3,
  lower: [-Infinity, -Infinity, 0],
  rows: { matrix: powers([0]), lower: 1, upper: 1 },
});
solver.addFunction(boxSupport({ lower: -1, upper: 1 }), {
  transform: { matrix: powers(times), offset: observed.map((value) => -value) },
});

export const { status, value, point: coefficients } = solver.solve({ tolerance: 1e-9 });
console.log(
  `${status}: deviations ${value.toFixed(4)}, coefficients ${Array.from(coefficients, (c) => c.toFixed(4)).join(", ")}`,
);
