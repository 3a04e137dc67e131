import { addScaled, analyzeSparse, dot, norm, SparseLdl } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";

/** Gives nearly the shortest d with Bd = `right`. The rows of B have sizes near 1, and may depend on each other. */
export type LeastNorm = (right: Float64Array) => Float64Array;

/** Keeps the system quasi-definite where equations depend on each other. Refinement takes out its effect. */
const REGULARIZATION = 1e-13;
const DROPPED_PIVOT = { threshold: REGULARIZATION / 10, replacement: 1e30 };
/** A larger factor would cost more than the run that found the ray. */
const LARGEST_FACTOR_BYTES = 2 ** 29;
/** The most flops that orthogonalising may take. */
const MOST_FLOPS = 1e7;
/** A row of which the others leave less than this depends on them but for rounding. */
const DEPENDENT = 1e-14;

/** Factorises [I B'; B −δI]. That squares the condition of B, so rows that differ by less than 1e-6 count as one. */
export function byFactorization(matrix: SparseMatrix): LeastNorm | undefined {
  const { rows, columns } = matrix;
  const order = columns + rows;
  const builder = new SparseBuilder();
  for (let k = 0; k < order; k++) builder.add(k, k, k < columns ? 1 : -REGULARIZATION);
  builder.addMatrix(columns, 0, matrix);
  const system = builder.build(order, order);
  const analysis = analyzeSparse(system);
  if (analysis.bytes > LARGEST_FACTOR_BYTES) return undefined;
  const factor = new SparseLdl(analysis, { signs: new Int8Array(order).fill(1).fill(-1, columns) });
  if (!factor.tryFactorize(system.values, { dynamicRegularization: DROPPED_PIVOT })) return undefined;
  return (right) => {
    const whole = new Float64Array(order);
    whole.set(right, columns);
    return factor.solve(whole).subarray(0, columns);
  };
}

/** Gram and Schmidt with pivoting, for a small B. It tells rows apart down to their last digits. */
export function byOrthogonalization(matrix: SparseMatrix): LeastNorm | undefined {
  const { rows, columns } = matrix;
  if (4 * rows * columns * Math.min(rows, columns) > MOST_FLOPS) return undefined;
  const open = Array.from({ length: rows }, (_, index) => ({
    index,
    row: new Float64Array(columns),
    /** Its parts along the pivots before it. */
    shares: [] as number[],
    length: 0,
  }));
  matrix.forEach((value, i, j) => {
    open[i].row[j] = value;
  });
  const pivots: typeof open = [];
  for (;;) {
    for (const entry of open) entry.length = norm(entry.row);
    const pivot = open.sort((a, b) => a.length - b.length).pop();
    if (!pivot || !(pivot.length > DEPENDENT)) break;
    // A second pass restores the orthogonality that cancellation has cost.
    pivots.forEach(({ row }, k) => {
      const share = dot(row, pivot.row);
      pivot.shares[k] += share;
      addScaled(-share, row, pivot.row);
    });
    pivot.length = norm(pivot.row);
    for (let j = 0; j < columns; j++) pivot.row[j] /= pivot.length;
    for (const { row, shares } of open) {
      const share = dot(pivot.row, row);
      shares.push(share);
      addScaled(-share, pivot.row, row);
    }
    pivots.push(pivot);
  }
  return (right) => {
    const step = new Float64Array(columns);
    const weights: number[] = [];
    for (const { index, row, shares, length } of pivots) {
      const weight = shares.reduce((rest, share, k) => rest - share * weights[k], right[index]) / length;
      weights.push(weight);
      addScaled(weight, row, step);
    }
    return step;
  };
}
