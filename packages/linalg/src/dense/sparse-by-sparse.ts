import { GrowableArray, SparseMatrix } from "@minorant/matrix";
import { requireProduct } from "./operands.js";

/** The sparse product of two sparse matrices (Gustavson, 1978). Entries that cancel stay in the pattern. */
export function sparseProduct(a: SparseMatrix, b: SparseMatrix): SparseMatrix {
  requireProduct(a, b);
  const starts = new Int32Array(b.columns + 1);
  const rows = new GrowableArray(Int32Array);
  const values = new GrowableArray(Float64Array);
  const sums = new Float64Array(a.rows);
  const lastColumn = new Int32Array(a.rows).fill(-1);
  for (let j = 0; j < b.columns; j++) {
    for (let p = b.columnStarts[j]; p < b.columnStarts[j + 1]; p++) {
      const k = b.rowIndices[p];
      for (let q = a.columnStarts[k]; q < a.columnStarts[k + 1]; q++) {
        const i = a.rowIndices[q];
        if (lastColumn[i] !== j) rows.push(i);
        lastColumn[i] = j;
        sums[i] += a.values[q] * b.values[p];
      }
    }
    starts[j + 1] = rows.length;
    for (const i of rows.data.subarray(starts[j], rows.length).sort()) {
      values.push(sums[i]);
      sums[i] = 0;
    }
  }
  return new SparseMatrix(a.rows, b.columns, starts, rows.toArray(), values.toArray());
}
