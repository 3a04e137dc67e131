import { ExponentialCone, projectOntoPowerCone, RotatedSecondOrderCone, SecondOrderCone } from "@minorant/cones";
import { analyzeSparse, SparseCholesky } from "@minorant/linalg";
import { SparseMatrix } from "@minorant/matrix";
import type { ConeSpec } from "./problem.js";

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

/**
 * A little more than the least t ≥ 0 with A + tI ⪰ 0, for the lower triangle of A, or 0 where t is within the rounding
 * of entries of the given `size`. It takes Cholesky factorisations alone, so a large sparse matrix stays sparse.
 */
export function definiteShift(triangle: SparseMatrix, size: number): number {
  const { columns: order, values, nonzeros } = triangle;
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest === 0) return 0;
  if (!Number.isFinite(largest * order)) return Infinity;
  const ordering = nonzeros > (order * order) / 4 ? "natural" : "minimumDegree";
  const factor = new SparseCholesky(analyzeSparse(triangle, { ordering }));
  let low = Math.max(order * Number.EPSILON * Math.max(size, largest), Number.MIN_VALUE);
  if (factor.tryFactorize(values, { shift: low })) return 0;
  let high = order * largest;
  while (high > SHIFT_PRECISION * low) {
    const shift = Math.sqrt(low) * Math.sqrt(high);
    if (shift <= low || shift >= high) break;
    if (factor.tryFactorize(values, { shift })) high = shift;
    else low = shift;
  }
  return high;
}

/** The lower triangle of the symmetric part of a column-major matrix. */
export function denseTriangle(order: number, entries: Float64Array): SparseMatrix {
  const starts = new Int32Array(order + 1);
  const rows = new Int32Array((order * (order + 1)) / 2);
  const values = new Float64Array(rows.length);
  for (let j = 0, at = 0; j < order; j++) {
    for (let i = j; i < order; i++, at++) {
      rows[at] = i;
      values[at] = (entries[i + j * order] + entries[j + i * order]) / 2;
    }
    starts[j + 1] = at;
  }
  return new SparseMatrix(order, order, starts, rows, values);
}
