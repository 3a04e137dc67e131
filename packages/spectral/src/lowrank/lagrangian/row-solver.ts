import type { SparseCholesky } from "@minorant/linalg";
import { SparseBuilder } from "@minorant/matrix";
import { createHeap, type LowRankHeap, store, storePattern } from "../factor/rows.js";

/**
 * Solves with a fixed Cholesky factor for all columns of a row-major matrix at once, in doubles. Each step of a
 * substitution is a sum of rows that are already known, so one sparse product in place does all of them. Its four parts
 * of n rows hold the right-hand side, the forward and the backward substitution, and the result in the original order.
 */
export class RowSolver {
  private readonly heap: LowRankHeap;
  private readonly order: number;
  private readonly matrix: number;
  private readonly weights: number;
  private readonly rows: number;

  /** The solver applies `scale` · A⁻¹. */
  constructor(factor: SparseCholesky, scale: number) {
    const { order: n, permutation } = factor.analysis;
    const lower = factor.toMatrix();
    const pivotOf = new Int32Array(n);
    for (let k = 0; k < n; k++) pivotOf[permutation[k]] = k;
    const pivots = Float64Array.from(permutation, (i, k) => lower.get(i, k));
    const forward = (k: number) => n + k;
    const backward = (k: number) => 3 * n - 1 - k;
    const builder = new SparseBuilder();
    const addTerm = (target: number, source: number, weight: number) => builder.add(source, target - n, weight);
    lower.forEach((value, i, k) => {
      const later = pivotOf[i];
      if (later === k) {
        addTerm(forward(k), i, 1 / value);
        addTerm(backward(k), forward(k), 1 / value);
        addTerm(3 * n + i, backward(k), scale);
      } else {
        addTerm(forward(later), forward(k), -value / pivots[later]);
        addTerm(backward(k), backward(later), -value / pivots[k]);
      }
    });
    const sums = builder.build(3 * n, 3 * n);
    this.order = n;
    this.heap = createHeap(sums);
    this.matrix = storePattern(this.heap, sums.columnStarts, sums.rowIndices);
    this.weights = store(this.heap, sums.values);
    this.rows = this.heap.top;
  }

  solve(x: Float32Array | Float64Array, rank: number): void {
    const { heap, order, rows } = this;
    const part = 8 * order * rank;
    heap.top = rows;
    heap.allocate(4 * part);
    heap.doubles(rows, x.length).set(x);
    heap.kernels.multiplySparse(8, this.matrix, this.weights, 3 * order, rank, rows, rows + part);
    x.set(heap.doubles(rows + 3 * part, x.length));
  }
}
