import type { SparseMatrix } from "@minorant/matrix";

/** Adds alpha times a product with the vector that starts at `x[from]` to the vector that starts at `y[to]`. */
export type SparseProduct = (
  alpha: number,
  a: SparseMatrix,
  x: Float64Array,
  from: number,
  y: Float64Array,
  to: number,
) => void;

export const addSparseProduct: SparseProduct = (alpha, a, x, from, y, to) => {
  const { columns, columnStarts, rowIndices, values } = a;
  for (let j = 0; j < columns; j++) {
    const factor = alpha * x[from + j];
    for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end; k++) y[to + rowIndices[k]] += factor * values[k];
  }
};

export const addTransposedProduct: SparseProduct = (alpha, a, x, from, y, to) => {
  const { columns, columnStarts, rowIndices, values } = a;
  for (let j = 0; j < columns; j++) {
    let sum = 0;
    for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end; k++) sum += values[k] * x[from + rowIndices[k]];
    y[to + j] += alpha * sum;
  }
};

export const addSymmetricProduct: SparseProduct = (alpha, a, x, from, y, to) => {
  const { columns, columnStarts, rowIndices, values } = a;
  for (let j = 0; j < columns; j++) {
    const factor = alpha * x[from + j];
    let sum = 0;
    for (let k = columnStarts[j], end = columnStarts[j + 1]; k < end; k++) {
      const i = rowIndices[k];
      if (i >= j) sum += values[k] * x[from + i];
      if (i > j) y[to + i] += factor * values[k];
    }
    y[to + j] += alpha * sum;
  }
};
