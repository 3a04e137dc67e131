import { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";

/** Passes of Ruiz's equilibration. Each takes the square root of the spread, and only the regularisation depends on it. */
const SCALING_PASSES = 3;

/** The lower triangle of [weight·Q, A'; A, 0]. Each column begins with its diagonal entry. */
export function optimalityMatrix({ quadratic, rows }: ConicProblem, weight: number): SparseMatrix {
  const { columns: n, columnStarts, rowIndices, values } = rows.matrix;
  const order = n + rows.matrix.rows;
  const q = quadratic ?? SparseMatrix.zeros(n, n);
  const starts = new Int32Array(order + 1);
  const indices = new Int32Array(order + q.nonzeros + values.length);
  const entries = new Float64Array(indices.length);
  let at = 0;
  for (let j = 0; j < order; starts[++j] = at) {
    indices[at++] = j;
    if (j >= n) continue;
    for (let k = q.columnStarts[j]; k < q.columnStarts[j + 1]; k++) {
      const place = q.rowIndices[k] === j ? starts[j] : at++;
      indices[place] = q.rowIndices[k];
      entries[place] = weight * q.values[k];
    }
    for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end; k++, at++) {
      indices[at] = n + rowIndices[k];
      entries[at] = values[k];
    }
  }
  return new SparseMatrix(order, order, starts, indices.subarray(0, at), entries.subarray(0, at));
}

/** The diagonal of a D for which each line of DKD has a largest entry near 1. */
export function symmetricScales({ columns, columnStarts, rowIndices, values }: SparseMatrix): Float64Array {
  const scales = new Float64Array(columns).fill(1);
  const largest = new Float64Array(columns);
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    largest.fill(0);
    for (let j = 0, k = 0; j < columns; j++) {
      for (const end = columnStarts[j + 1]; k < end; k++) {
        const i = rowIndices[k];
        const size = Math.abs(values[k]) * scales[i] * scales[j];
        if (size > largest[i]) largest[i] = size;
        if (size > largest[j]) largest[j] = size;
      }
    }
    for (let j = 0; j < columns; j++) if (largest[j] > 0) scales[j] /= Math.sqrt(largest[j]);
  }
  return scales;
}
