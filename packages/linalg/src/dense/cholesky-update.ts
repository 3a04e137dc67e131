// Moving a row of L permutes L L' alike. Plane reflections of the columns, which leave L L' alone, restore the triangle.
import type { DenseMatrix } from "@minorant/matrix";

/** Makes the last row number `index`. */
export function moveLastRow(lower: DenseMatrix, index: number): void {
  const { rows: order, data, rowStride, columnStride } = lower;
  for (let j = 0; j < order; j++) {
    const moved = data[(order - 1) * rowStride + j * columnStride];
    for (let i = order - 1, at = i * rowStride + j * columnStride; i > index; i--, at -= rowStride)
      data[at] = data[at - rowStride];
    data[index * rowStride + j * columnStride] = moved;
  }
  for (let j = order - 1; j > index; j--) annihilate(lower, index, j, j, order);
}

/** Leaves the factor without row `index` in the leading block, and zeros in the last column. */
export function removeRow(lower: DenseMatrix, index: number): void {
  const { rows: order, data, rowStride, columnStride } = lower;
  for (let j = 0; j < order; j++) {
    for (let i = Math.max(index, j - 1), at = i * rowStride + j * columnStride; i < order - 1; i++, at += rowStride)
      data[at] = data[at + rowStride];
  }
  for (let j = index + 1; j < order; j++) annihilate(lower, j - 1, j, j, order - 1);
}

/** Moves the weight of entry (row, column) to its left neighbour, and reflects the rows from `first` up to `end` alike. */
function annihilate(lower: DenseMatrix, row: number, column: number, first: number, end: number): void {
  const { data, rowStride, columnStride } = lower;
  const target = row * rowStride + column * columnStride;
  const length = Math.hypot(data[target - columnStride], data[target]);
  const cosine = data[target - columnStride] / length;
  const sine = data[target] / length;
  data[target - columnStride] = length;
  data[target] = 0;
  for (let i = first, at = first * rowStride + column * columnStride; i < end; i++, at += rowStride) {
    const left = data[at - columnStride];
    data[at - columnStride] = cosine * left + sine * data[at];
    data[at] = sine * left - cosine * data[at];
  }
}
