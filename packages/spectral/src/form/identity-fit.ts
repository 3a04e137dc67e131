import { dot } from "@minorant/linalg";
import { type LinearMatrixProblem, slackValues } from "./form.js";

/** Constraint matrices are nearly orthogonal as a rule, so a fit that takes longer is not going to be exact. */
const MAX_STEPS = 200;
/** The squared gradient falls by this factor when the fit has reached rounding level. */
const CONVERGED = 1e-28;
/** Past this many multiplications, a fit is given up once ten steps no longer halve its squared residual. */
const PATIENT_WORK = 5e5;
const WINDOW = 10;

/**
 * Minimises ‖Σ uᵢAᵢ − I‖ over the chosen variables, by conjugate gradients on the normal equations with the columns
 * scaled to length 1. Variables with a rank-one term are left out. `error` is the largest entry of the residual.
 */
export function fitIdentity(data: LinearMatrixProblem, mayUse: (variable: number) => boolean) {
  const { columnStarts, rowIndices, values, columns: dimension } = data.coefficients;
  const inverseSquares = new Float64Array(dimension);
  for (let i = 0; i < dimension; i++) {
    let square = 0;
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) square += values[k] ** 2;
    if (square > 0 && mayUse(i)) inverseSquares[i] = 1 / square;
  }
  for (const { variable } of data.rankOneTerms) if (variable >= 0) inverseSquares[variable] = 0;

  const residual = new Float64Array(data.constant.nonzeros);
  for (let j = 0; j < data.order; j++) residual[data.constant.columnStarts[j]] = 1;
  const direction = new Float64Array(dimension);
  const search = new Float64Array(dimension);
  const gradient = new Float64Array(dimension);
  for (let step = 0, first = 0, last = Infinity, earlier = Infinity; step < MAX_STEPS; step++) {
    if (step % WINDOW === 0) {
      const square = dot(residual, residual);
      if (2 * square > earlier && step * values.length > PATIENT_WORK) break;
      earlier = square;
    }
    let size = 0;
    for (let i = 0; i < dimension; i++) {
      let sum = 0;
      for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) sum += values[k] * residual[rowIndices[k]];
      gradient[i] = sum * inverseSquares[i];
      size += sum * gradient[i];
    }
    first ||= size;
    if (!(size > CONVERGED * first)) break;
    for (let i = 0; i < dimension; i++) search[i] = gradient[i] + (size / last) * search[i];
    last = size;
    const image = slackValues(data, search, 0);
    const length = size / dot(image, image);
    for (let i = 0; i < dimension; i++) direction[i] += length * search[i];
    for (let p = 0; p < image.length; p++) residual[p] -= length * image[p];
  }
  return { direction, error: residual.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) };
}
