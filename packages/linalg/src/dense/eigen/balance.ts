import type { DenseMatrix } from "@minorant/matrix";

/** A step must shrink its row and column by this factor, which also makes the passes end. */
const WORTHWHILE = 0.95;
/** The range of the scales, within which eigenvectors can be scaled back without overflow. */
const LARGEST_SCALE = 2 ** 200;

/**
 * Overwrites the contiguous parts of A with those of D⁻¹A D, whose rows and columns have like norms, and returns D.
 * Counting the diagonal in the norms avoids scalings that harm the eigenvectors (James, Langou and Lowery, 2014).
 */
export function balance(parts: readonly DenseMatrix[]): Float64Array {
  const order = parts[0].rows;
  const scales = new Float64Array(order).fill(1);
  for (let changed = true; changed; ) {
    changed = false;
    for (let k = 0; k < order; k++) {
      let column = 0;
      let row = 0;
      for (const { data } of parts) {
        for (let i = 0; i < order; i++) {
          column += data[i + k * order] ** 2;
          row += data[k + i * order] ** 2;
        }
      }
      const factor = 2 ** Math.round(Math.log2(row / column) / 4);
      const scale = scales[k] * factor;
      if (!(scale <= LARGEST_SCALE && scale >= 1 / LARGEST_SCALE)) continue;
      if (!(column * factor ** 2 + row / factor ** 2 < WORTHWHILE * (column + row))) continue;
      for (const { data } of parts) {
        for (let i = 0; i < order; i++) {
          data[i + k * order] *= factor;
          data[k + i * order] /= factor;
        }
      }
      scales[k] = scale;
      changed = true;
    }
  }
  return scales;
}
