// For V = Q Λ Q', Π(V) = Q max(Λ, 0) Q', and J(D) = Q (Ω ∘ Q'DQ) Q', where Ω holds the divided differences of max(λ, 0).
// Both need only the r eigenvectors of one sign on the left, so the smaller side is used, at O(rn²) for a product.
import { multiply, type RarerSignEigen, rankUpdate, rarerSignEigen, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { Block } from "../form/stacked-form.js";
import type { Projector } from "./projector.js";

/** The projection onto the semidefinite cone, by an eigendecomposition. */
export class BlockProjector implements Projector {
  private readonly start: number;
  private readonly order: number;
  private readonly square: DenseMatrix;
  private values: Float64Array = new Float64Array(0);
  private vectors: DenseMatrix;
  /** The eigenvalues on the smaller side of zero are `count` from `first` on. */
  private first = 0;
  private count = 0;
  private isNegativeSide = true;

  constructor({ start, order }: Block) {
    this.start = start;
    this.order = order;
    this.square = new DenseMatrix(order, order);
    this.vectors = this.square;
  }

  project(v: Float64Array, into: Float64Array, valueOnly = false): void {
    const { order } = this;
    const matrix = this.unpack(v);
    const { values, vectors: factor, negative } = valueOnly ? rarerSignEigen(matrix) : this.decompose(matrix);
    for (let j = 0; j < values.length; j++) {
      const root = Math.sqrt(Math.abs(values[j]));
      for (let at = j * order; at < (j + 1) * order; at++) factor.data[at] *= root;
    }
    rankUpdate(factor, { into: this.square });
    this.pack(1, negative ? 1 : 0, v, into);
  }

  differentiate(_: Float64Array, d: Float64Array, into: Float64Array): void {
    const { order, first, count, values, vectors, square } = this;
    const side = this.side();
    this.unpack(d);
    mirror(square);
    const rotated = multiply(vectors.transpose(), multiply(square, side));
    for (let j = 0; j < count; j++) {
      const own = values[first + j];
      for (let i = 0; i < order; i++) {
        // The part within the side is halved, because the sum with the transpose counts it twice.
        rotated.data[i + j * order] *= i >= first && i < first + count ? 0.5 : own / (own - values[i]);
      }
    }
    const half = multiply(vectors, rotated);
    multiply(half, side.transpose(), { into: square });
    addTranspose(square);
    if (this.isNegativeSide) this.pack(1, 0, d, into);
    else this.pack(-1, 1, d, into);
  }

  /** Keeps all eigenpairs for the derivative, and returns a copy of those on the smaller side. */
  private decompose(matrix: DenseMatrix): RarerSignEigen {
    const { order } = this;
    const { values, vectors } = symmetricEigen(matrix);
    let negatives = 0;
    while (negatives < order && values[negatives] < 0) negatives++;
    this.values = values;
    this.vectors = vectors;
    this.isNegativeSide = 2 * negatives <= order;
    this.first = this.isNegativeSide ? 0 : negatives;
    this.count = this.isNegativeSide ? negatives : order - negatives;
    const own = values.subarray(this.first, this.first + this.count);
    return { values: own, vectors: this.side().clone(), negative: this.isNegativeSide };
  }

  private side(): DenseMatrix {
    const { order, first, count } = this;
    return new DenseMatrix(order, count, this.vectors.data.subarray(first * order, (first + count) * order));
  }

  /** Writes √2 times the matrix of `v` to the lower triangle of `square`, which leaves the off-diagonal entries as they are. */
  private unpack(v: Float64Array): DenseMatrix {
    const { order } = this;
    const { data } = this.square;
    for (let j = 0, at = this.start; j < order; j++) {
      const diagonal = j * (order + 1);
      for (let k = diagonal, end = (j + 1) * order; k < end; k++) data[k] = v[at++];
      data[diagonal] *= Math.SQRT2;
    }
    return this.square;
  }

  /** `into` becomes alpha times the inverse of `unpack`, plus beta · v. */
  private pack(alpha: number, beta: number, v: Float64Array, into: Float64Array): void {
    const { order } = this;
    const { data } = this.square;
    for (let j = 0, at = this.start; j < order; j++) {
      const diagonal = j * (order + 1);
      data[diagonal] *= Math.SQRT1_2;
      for (let k = diagonal, end = (j + 1) * order; k < end; k++, at++) into[at] = alpha * data[k] + beta * v[at];
    }
  }
}

function mirror({ rows: order, data }: DenseMatrix): void {
  for (let j = 0; j < order; j++) for (let i = j + 1; i < order; i++) data[j + i * order] = data[i + j * order];
}

/** Only the lower triangle gets the sum. */
function addTranspose({ rows: order, data }: DenseMatrix): void {
  for (let j = 0; j < order; j++) for (let i = j; i < order; i++) data[i + j * order] += data[j + i * order];
}
