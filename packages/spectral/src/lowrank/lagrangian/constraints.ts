import { type LowRankHeap, layOutRows, type Precision, store, storePattern } from "../factor/rows.js";
import type { ScaledProblem } from "./scaling.js";

/** The sparse parts of the constraint matrices in a heap: the map A from factors to vectors, and its adjoint. */
export class Constraints {
  /** The starts of the rows of the symmetric pattern, and the number of its entries. */
  readonly starts: Int32Array;
  readonly entries: number;
  /** The kernels' matrix for that pattern. */
  readonly rows: number;
  /** For each row i, Σₖ ‖row i of Aₖ‖². */
  readonly stiffness: Float64Array;
  private readonly pattern: { rows: number; columns: number; products: number };
  private readonly forward: { matrix: number; weights: number };
  private readonly adjoint: { matrix: number; weights: number };

  constructor(
    private readonly heap: LowRankHeap,
    private readonly problem: ScaledProblem,
  ) {
    const { order, pattern, entryColumns, coefficients } = problem;
    const { starts, indices, sources } = layOutRows(
      pattern,
      new Int32Array(order).map((_, i) => i),
      true,
    );
    this.starts = starts;
    this.entries = sources.length;
    this.rows = storePattern(heap, starts, indices);
    this.pattern = {
      rows: store(heap, pattern.rowIndices),
      columns: store(heap, entryColumns),
      products: heap.allocate(16 * entryColumns.length),
    };
    this.stiffness = new Float64Array(order);
    const doubled = this.weigh();
    this.forward = {
      matrix: storePattern(heap, coefficients.columnStarts, coefficients.rowIndices),
      weights: store(heap, doubled),
    };
    this.adjoint = this.storeAdjoint(sources);
  }

  /** linear = A(VD' + DV') and quadratic = A(DD'). */
  apply(size: Precision, rank: number, v: number, d: number, linear: number, quadratic: number): void {
    const { heap, pattern, forward, problem } = this;
    heap.kernels.pairProducts(
      size,
      problem.entryColumns.length,
      pattern.rows,
      pattern.columns,
      rank,
      v,
      d,
      pattern.products,
    );
    heap.kernels.multiplyPairs(
      forward.matrix,
      forward.weights,
      problem.costs.length,
      pattern.products,
      linear,
      quadratic,
    );
  }

  /** The entries of Σ yᵢAᵢ, in the order of `rows`. */
  assemble(size: Precision, y: number, into: number): void {
    this.heap.kernels.multiplyVector(size, this.adjoint.matrix, this.adjoint.weights, this.entries, y, into);
  }

  /** Fills `stiffness`, and returns the coefficients doubled off the diagonal. */
  private weigh(): Float64Array {
    const { pattern, entryColumns, coefficients, lower, upper } = this.problem;
    const { columnStarts, rowIndices, values } = coefficients;
    const doubled = values.slice();
    for (let v = 0; v < lower.length; v++) {
      for (let k = columnStarts[v]; k < columnStarts[v + 1]; k++) {
        const i = pattern.rowIndices[rowIndices[k]];
        const j = entryColumns[rowIndices[k]];
        const square = lower[v] < upper[v] ? values[k] * values[k] : 0;
        this.stiffness[i] += square;
        if (i === j) continue;
        this.stiffness[j] += square;
        doubled[k] *= 2;
      }
    }
    return doubled;
  }

  private storeAdjoint(sources: Int32Array): { matrix: number; weights: number } {
    const { columnStarts, rowIndices, values } = this.problem.coefficients.transpose();
    const starts = new Int32Array(sources.length + 1);
    for (let e = 0; e < sources.length; e++)
      starts[e + 1] = starts[e] + columnStarts[sources[e] + 1] - columnStarts[sources[e]];
    const variables = new Int32Array(starts[sources.length]);
    const weights = new Float64Array(variables.length);
    for (let e = 0, at = 0; e < sources.length; e++) {
      for (let k = columnStarts[sources[e]]; at < starts[e + 1]; k++, at++) {
        variables[at] = rowIndices[k];
        weights[at] = values[k];
      }
    }
    return { matrix: storePattern(this.heap, starts, variables), weights: store(this.heap, weights) };
  }
}
