import type { DenseMatrix } from "@minorant/matrix";

/** A symmetric matrix that is known only through its products. */
export interface SymmetricOperator {
  readonly order: number;
  /** into = A · block. Both are contiguous, have `order` rows and the same number of columns, and do not overlap. */
  apply(block: DenseMatrix, into: DenseMatrix): void;
}
