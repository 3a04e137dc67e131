import { ExponentialCone, projectOntoPowerCone, RotatedSecondOrderCone, SecondOrderCone } from "@minorant/cones";
import { analyzeSparse, isPositiveDefinite, SparseCholesky, symmetricEigenvalues } from "@minorant/linalg";
import type { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import type { ConeSpec } from "./problem.js";
import { largestSize } from "./sums.js";

/** The nearest point of the product of `cones`, or with `dual` of the product of their duals. */
export function projectOntoCones(cones: readonly ConeSpec[], v: Float64Array, dual: boolean): Float64Array {
  const nearest = v.slice();
  let start = 0;
  for (const cone of cones) {
    const end = start + cone.dimension;
    switch (cone.kind) {
      case "zero":
        if (!dual) nearest.fill(0, start, end);
        break;
      case "nonnegative":
        for (let i = start; i < end; i++) nearest[i] = Math.max(v[i], 0);
        break;
      case "secondOrder":
        new SecondOrderCone(cone.dimension, start).project(v, nearest);
        break;
      case "rotatedSecondOrder":
        new RotatedSecondOrderCone(cone.dimension, start).project(v, nearest);
        break;
      case "exponential":
      case "dualExponential":
        new ExponentialCone(start, { dual: dual === (cone.kind === "exponential") }).project(v, nearest);
        break;
      default: {
        const options = { dual: dual === (cone.kind === "power") };
        nearest.set(projectOntoPowerCone(cone.exponents, v.subarray(start, end), options), start);
      }
    }
    start = end;
  }
  return nearest;
}

/** The search for a shift ends when it is known to within this factor. */
const SHIFT_PRECISION = 1.25;
/** Up to this order, or with a quarter of its triangle filled, a matrix is treated as dense. */
const DENSE_ORDER = 100;

/**
 * A little more than the least t ≥ 0 with A + tI ⪰ 0, for the lower triangle of A, or 0 where t is within the rounding
 * of entries of the given `size`. A large sparse matrix stays sparse, because Cholesky factorisations suffice.
 */
export function definiteShift(triangle: SparseMatrix, size: number): number {
  const { columns: order, values, nonzeros } = triangle;
  if (order <= DENSE_ORDER || 8 * nonzeros > order * order) return denseShift(triangle.toDense(), size);
  const largest = largestSize(values);
  if (largest === 0 || !Number.isFinite(largest * order)) return largest === 0 ? 0 : Infinity;
  const factor = new SparseCholesky(analyzeSparse(triangle));
  let low = roundingOf(order, Math.max(size, largest));
  if (factor.tryFactorize(values, { shift: low })) return 0;
  let high = order * largest;
  while (high > SHIFT_PRECISION * low) {
    const shift = Math.sqrt(low) * Math.sqrt(high);
    if (factor.tryFactorize(values, { shift })) high = shift;
    else low = shift;
  }
  return high;
}

/** `definiteShift` for the lower triangle of a dense matrix, which it overwrites. */
export function denseShift(matrix: DenseMatrix, size: number): number {
  const { rows: order, data } = matrix;
  const largest = largestSize(data);
  if (largest === 0 || !Number.isFinite(largest * order)) return largest === 0 ? 0 : Infinity;
  const rounding = roundingOf(order, Math.max(size, largest));
  for (let i = 0; i < order; i++) data[i * (order + 1)] += rounding;
  return isPositiveDefinite(matrix) ? 0 : rounding - Math.min(0, symmetricEigenvalues(matrix)[0]);
}

/** Far enough above underflow to keep its digits. */
const SMALLEST_SHIFT = 1e-300;

function roundingOf(order: number, size: number): number {
  return Math.max(order * Number.EPSILON * size, SMALLEST_SHIFT);
}
