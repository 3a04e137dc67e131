import { addScaled, dot, multiply, norm, rankUpdate, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, smat, svec, svecIndex, svecLength } from "@minorant/matrix";
import type { IndexChange } from "@minorant/modifications";
import type { Projection, RitzPairs, SpectralBlock } from "./data/block.js";
import type { PrimalStore } from "./data/primal.js";
import { listedProjection } from "./data/projection.js";

/** A primal matrix of trace 1 that has left the subspace, with its cut. */
export interface Aggregate {
  readonly offset: number;
  readonly subgradient: Float64Array;
  readonly primal: PrimalStore;
}

export interface SubspaceState {
  /** P, with orthonormal columns. */
  readonly basis: DenseMatrix;
  readonly aggregate?: Aggregate;
  /** The last solution αW + PVP' of the subproblem, for the aggregate W: α, and svec(V). */
  readonly aggregateWeight: number;
  readonly weights: Float64Array;
  /** The Ritz vectors of the last evaluation. */
  readonly ritzVectors: DenseMatrix;
}

/** A new vector whose part outside the subspace is shorter than this adds only rounding errors. */
const NOVELTY = 1e-8;
/** An eigenvalue of V below this share of the largest is a rounded 0. */
const NULL_SHARE = 1e-13;

/** The model of one block: the matrices αW + PVP' with α ≥ 0 and V ⪰ 0. It never changes. */
export class Subspace {
  private projected: Projection | undefined;

  constructor(
    readonly block: SpectralBlock,
    readonly state: SubspaceState,
    projected?: Projection,
  ) {
    this.projected = projected;
  }

  static empty(block: SpectralBlock): Subspace {
    const none = new DenseMatrix(block.order, 0);
    return new Subspace(block, { basis: none, aggregateWeight: 0, weights: new Float64Array(0), ritzVectors: none });
  }

  get projection(): Projection {
    this.projected ??=
      this.state.basis.columns > 0 ? this.block.project(this.state.basis) : listedProjection(new Float64Array(0), []);
    return this.projected;
  }

  with(changes: Partial<Omit<SubspaceState, "basis">>): Subspace {
    return new Subspace(this.block, { ...this.state, ...changes }, this.projected);
  }

  /** α + trace(V). */
  get trace(): number {
    const { basis, weights, aggregateWeight } = this.state;
    let sum = aggregateWeight;
    for (let k = 0; k < basis.columns; k++) sum += weights[svecIndex(basis.columns, k, k)];
    return sum;
  }

  scaled(factor: number): Subspace {
    const { weights, aggregateWeight } = this.state;
    return this.with({ weights: weights.map((weight) => factor * weight), aggregateWeight: factor * aggregateWeight });
  }

  /** The eigenvalues of V, descending and not negative, and its eigenvectors. */
  spectrum(): { values: Float64Array; vectors: DenseMatrix } {
    const { values, vectors } = symmetricEigen(smat(this.state.weights.map((weight) => -weight)));
    return { values: values.map((value) => Math.max(0, -value)), vectors };
  }

  /** F with FF' = PVP'. */
  factor(): DenseMatrix {
    const { values, vectors } = this.spectrum();
    return multiply(this.state.basis, scaledColumns(vectors, values, 0));
  }

  /** Adds the cut of αW + PVP', for the given svec(V), to a subgradient, and returns its offset. */
  addCut(weights: Float64Array, into: Float64Array): number {
    const { aggregate, aggregateWeight } = this.state;
    const { projection } = this;
    projection.addTimes(weights, into);
    if (aggregate) addScaled(aggregateWeight, aggregate.subgradient, into);
    return dot(weights, projection.offsets) + aggregateWeight * (aggregate?.offset ?? 0);
  }

  /**
   * Keeps the first `kept` eigenvectors of V, moves the others into the aggregate, and adds up to `added` Ritz vectors.
   * The last solution is still in the model, which is all that convergence needs besides the first Ritz vector.
   */
  updated(point: Float64Array, pairs: RitzPairs, kept: number, added: number, emptyPrimal: PrimalStore): Subspace {
    const { basis, aggregate, aggregateWeight } = this.state;
    const { order, dimension } = this.block;
    const { values, vectors } = this.ranked(point);
    const next = new DenseMatrix(order, Math.min(order, kept + added));
    multiply(basis, vectors.submatrix(0, 0, basis.columns, kept), { into: next.submatrix(0, 0, order, kept) });
    let size = kept;
    for (let k = 0; k < pairs.vectors.columns && size < next.columns; k++) {
      const [known, vector] = [
        next.submatrix(0, 0, order, size),
        next.column(size).copyFrom(pairs.vectors.column(k)).data,
      ];
      for (let pass = 0; pass < 2; pass++)
        multiply(known, multiply(known.transpose(), vector), { into: vector, alpha: -1, beta: 1 });
      const length = norm(vector);
      if (length < NOVELTY) continue;
      for (let i = 0; i < order; i++) vector[i] /= length;
      size++;
    }
    const weights = new Float64Array(svecLength(size));
    for (let k = 0; k < kept; k++) weights[svecIndex(size, k, k)] = values[k];
    const state = { basis: next.submatrix(0, 0, order, size), weights, ritzVectors: pairs.vectors, aggregateWeight: 0 };
    const total = values.subarray(kept).reduce((sum, value) => sum + value, aggregateWeight);
    if (size === order) return new Subspace(this.block, state);
    if (!(total > 0)) return new Subspace(this.block, { ...state, aggregate });

    const dropped = scaledColumns(
      vectors,
      values.map((value) => value / total),
      kept,
    );
    const subgradient = new Float64Array(dimension);
    const share = this.with({ aggregateWeight: aggregateWeight / total });
    const offset = share.addCut(svec(rankUpdate(dropped)), subgradient);
    const primal = (aggregate?.primal ?? emptyPrimal).plusGram(aggregateWeight / total, multiply(basis, dropped));
    return new Subspace(this.block, { ...state, aggregate: { offset, subgradient, primal }, aggregateWeight: total });
  }

  /** The spectrum of V, with a basis of its null space in the order of the Ritz values at the point. */
  private ranked(point: Float64Array): { values: Float64Array; vectors: DenseMatrix } {
    const { values, vectors } = this.spectrum();
    const rank = values.findIndex((value) => value <= NULL_SHARE * values[0]);
    if (rank < 0) return { values, vectors };
    const { projection } = this;
    const heights = smat(addScaled(1, projection.offsets, projection.transposedTimes(point)));
    const idle = vectors.submatrix(0, rank, values.length, values.length - rank);
    const turn = symmetricEigen(multiply(idle.transpose(), multiply(heights, idle), { alpha: -1 }));
    idle.copyFrom(multiply(idle, turn.vectors));
    return { values: values.fill(0, rank), vectors };
  }

  /** The same subspace for a changed block. The aggregate survives if its new entries can be worked out. */
  carriedTo(block: SpectralBlock, variables: IndexChange): Subspace {
    if (block === this.block) return this;
    const { aggregate } = this.state;
    const appended = variables.appendedIndices();
    const primal = aggregate?.primal.on(block.support);
    const entries = primal && block.innerProducts(appended, primal);
    if (!aggregate || !primal || !entries)
      return new Subspace(block, { ...this.state, aggregate: undefined, aggregateWeight: 0 });
    const subgradient = Float64Array.from(variables.sources, (source) => aggregate.subgradient[source] ?? 0);
    for (const [k, i] of appended.entries()) subgradient[i] = entries[k];
    return new Subspace(block, { ...this.state, aggregate: { offset: aggregate.offset, subgradient, primal } });
  }
}

/** The columns from `first` on, each times the root of its value. */
function scaledColumns(vectors: DenseMatrix, values: Float64Array, first: number): DenseMatrix {
  return DenseMatrix.fromFunction(
    vectors.rows,
    vectors.columns - first,
    (i, k) => vectors.get(i, first + k) * Math.sqrt(values[first + k]),
  );
}
