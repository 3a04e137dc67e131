// Questions about small Gram matrices that a few Cholesky factorisations answer.
import { isPositiveDefinite } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

/** Estimates need no more than this ratio between the ends of their bracket. */
const RESOLUTION = 1.15;
/** Directions of V whose squared length is below this share of the whole are rounding noise. */
const NOISE_SHARE = 1e-12;
/** The rounding of M·V, for M of about norm 1. It couples such directions with the others. */
const PRODUCT_NOISE = 1e-15;

/**
 * With B = V'V and A = V'MV, about the largest Ritz value of M on the columns of V: the least t with t·B − A ≻ 0.
 * The result is clamped to [low, high], where 0 < low.
 */
export function largestRitzValue(a: Float64Array, b: Float64Array, low: number, high: number): number {
  const trial = square(b);
  const { rows: order } = trial;
  const trace = traceOf(trial);
  const symmetric = a.map((entry, k) => (entry + a[(k % order) * order + Math.floor(k / order)]) / 2);
  while (high > RESOLUTION * low) {
    const t = Math.sqrt(low) * Math.sqrt(high);
    for (let k = 0; k < a.length; k++) trial.data[k] = t * b[k] - symmetric[k];
    if (isPositiveDefinite(shifted(trial, trace * (NOISE_SHARE * t + PRODUCT_NOISE ** 2 / t)))) high = t;
    else low = t;
  }
  return high;
}

/** Whether every eigenvalue of a Gram matrix exceeds a share of their mean. */
export function hasNoShortColumn(gram: Float64Array, share: number): boolean {
  const trial = square(gram);
  return isPositiveDefinite(shifted(trial, (-share * traceOf(trial)) / trial.rows));
}

function square(entries: Float64Array): DenseMatrix {
  const order = Math.round(Math.sqrt(entries.length));
  return new DenseMatrix(order, order, entries.slice());
}

function traceOf({ data, rows }: DenseMatrix): number {
  let sum = 0;
  for (let k = 0; k < data.length; k += rows + 1) sum += data[k];
  return sum;
}

function shifted(matrix: DenseMatrix, amount: number): DenseMatrix {
  for (let k = 0; k < matrix.data.length; k += matrix.rows + 1) matrix.data[k] += amount;
  return matrix;
}
