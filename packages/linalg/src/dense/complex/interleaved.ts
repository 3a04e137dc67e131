// With real and imaginary parts alternating, a complex column x is a real one of twice the length, and
// (a + bi) x = a x + b (i x). So the real kernels can multiply by a complex matrix that has i x stored beside each x.
import { ComplexMatrix, DenseMatrix } from "@minorant/matrix";
import { largestEntry } from "../checks.js";
import { Block, type Workspace } from "../workspace.js";

/** The parts of an interleaved block with no gaps between its rows, as views that last until the next allocation. */
export function partsOf(space: Workspace, block: Block): ComplexMatrix {
  const part = (row: number) =>
    new DenseMatrix(block.rows / 2, block.columns, space.f64.subarray(block.index(row, 0)), 2, block.columnStride);
  return new ComplexMatrix(part(0), part(1));
}

export function copyParts(from: ComplexMatrix, to: ComplexMatrix): void {
  to.real.copyFrom(from.real);
  to.imaginary.copyFrom(from.imaginary);
}

/** The columns x of a block whose columns are pairs x, i x. */
export function evenColumns(pairs: Block): Block {
  return new Block(pairs.pointer, pairs.rows, pairs.columns / 2, pairs.rowStride, 2 * pairs.columnStride);
}

/** Stores i x at `into`, for the `count` complex entries at `x`. */
export function timesI({ f64 }: Workspace, count: number, x: number, into: number): void {
  for (let p = x >>> 3, q = into >>> 3, end = p + 2 * count; p < end; p += 2, q += 2) {
    f64[q] = -f64[p + 1];
    f64[q + 1] = f64[p];
  }
}

/** The largest size of a real or an imaginary part. Throws at one that is not finite. */
export function largestPart(a: ComplexMatrix): number {
  return Math.max(largestEntry(a.real), largestEntry(a.imaginary));
}
