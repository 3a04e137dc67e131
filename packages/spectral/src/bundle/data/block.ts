import type { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import type { IndexChange } from "@minorant/modifications";
import type { ColumnOperator } from "@minorant/qp";
import type { Coefficients } from "./coefficients.js";
import type { PrimalStore } from "./primal.js";

/** What the model wants of an eigenvalue computation. An exact one needs only `count`. */
export interface EigenRequest {
  /** How many of the largest eigenpairs the model can use. One is enough, but more save iterations. */
  readonly count: number;
  /** Vectors that nearly span the wanted ones. There may be none. */
  readonly start: DenseMatrix;
  /** The largest value may lie this far below the eigenvalue. */
  readonly valueTolerance: number;
  /** Once a Ritz value exceeds this, the computation may stop. */
  readonly threshold: number;
}

/** Ritz values, descending, and their orthonormal vectors. */
export interface RitzPairs {
  readonly values: ArrayLike<number>;
  readonly vectors: DenseMatrix;
}

/** svec(P'M(y)P) = offsets + (columnⱼ'y)ⱼ, for a basis P. */
export interface Projection extends ColumnOperator {
  readonly offsets: Float64Array;
}

/** One diagonal block M(y) of an affine matrix function, as the model sees it. It never changes. */
export interface SpectralBlock {
  readonly order: number;
  /** The number of variables. */
  readonly dimension: number;
  /** The entries of the lower triangle on which a sparse primal is kept. Each column starts with its diagonal. */
  readonly support: SparseMatrix;
  eigenpairs(point: Float64Array, request: EigenRequest): RitzPairs | Promise<RitzPairs>;
  project(basis: DenseMatrix): Projection;
  /** The block after a change of its variables. `coefficients` are those of the appended ones. */
  changed(variables: IndexChange, coefficients: Coefficients | undefined): SpectralBlock;
  /** ⟨Aᵢ, X⟩ for the given variables, if the part of X that is stored suffices. */
  innerProducts(variables: Int32Array, primal: PrimalStore): Float64Array | undefined;
  /** Adds an estimate of the diagonal of λmax's Hessian at the point. */
  addCurvature?(point: Float64Array, estimate: CurvatureEstimate, into: Float64Array): void;
}

/** The largest eigenvalue, and the primal FF' + S with the diagonal `rest` of S. The primal is 0 if it is not known. */
export interface CurvatureEstimate {
  readonly level: number;
  readonly factor: DenseMatrix;
  readonly rest: Float64Array;
}
