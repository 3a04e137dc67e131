import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, type SparseMatrix, svec } from "@minorant/matrix";
import type { IndexChange } from "@minorant/modifications";
import type { EigenRequest, Projection, RitzPairs, SpectralBlock } from "./block.js";
import type { Coefficients } from "./coefficients.js";
import { supportOf } from "./primal.js";
import { listedProjection } from "./projection.js";

/** An affine matrix function M(y) = C + Σ yᵢAᵢ whose matrices the caller keeps to itself. */
export interface SpectralOracle {
  readonly order: number;
  /** The largest eigenpairs of M(point). `BlockLanczos` takes the request as its options. A promise needs `solveAsync`. */
  eigenpairs(point: Float64Array, request: EigenRequest): RitzPairs | Promise<RitzPairs>;
  /** P'CP, and P'AᵢP for each variable. Only their lower triangles are read. */
  project(basis: DenseMatrix): { readonly constant: DenseMatrix; readonly coefficients: readonly DenseMatrix[] };
  /** A lower triangle with the entries, besides the diagonal, on which a sparse primal is kept. */
  readonly support?: SparseMatrix;
}

/** Checks and copies what a user's oracle returns. */
export class OracleBlock implements SpectralBlock {
  readonly order: number;
  readonly support: SparseMatrix;

  constructor(
    private readonly oracle: SpectralOracle,
    readonly dimension: number,
  ) {
    const { order, support } = oracle;
    if (!(Number.isInteger(order) && order > 0) || typeof oracle.project !== "function") {
      throw new InputError("A spectral oracle needs a positive whole order, and the methods eigenpairs and project.");
    }
    const [rows, columns]: number[][] = [[], []];
    support?.forEach((_, i, j) => {
      rows.push(Math.max(i, j));
      columns.push(Math.min(i, j));
    });
    this.order = order;
    this.support = supportOf(order, Int32Array.from(rows), Int32Array.from(columns));
  }

  eigenpairs(point: Float64Array, request: EigenRequest): RitzPairs | Promise<RitzPairs> {
    const answer = this.oracle.eigenpairs(point.slice(), { ...request, start: request.start.clone() });
    return "then" in Object(answer)
      ? Promise.resolve(answer).then((pairs) => this.read(pairs))
      : this.read(answer as RitzPairs);
  }

  project(basis: DenseMatrix): Projection {
    const { dimension } = this;
    const { constant, coefficients } = this.oracle.project(basis.clone());
    if (coefficients.length !== dimension) {
      throw new DimensionError(`the projection has ${coefficients.length} coefficient matrices, not ${dimension}.`);
    }
    const [offsets, ...rows] = [constant, ...coefficients].map((matrix) => {
      if (matrix.rows !== basis.columns)
        throw new DimensionError(`a projected matrix has the order ${matrix.rows}, not ${basis.columns}.`);
      const entries = svec(matrix);
      if (!entries.every(Number.isFinite)) throw new InputError("a projected matrix is not finite.");
      return entries;
    });
    return listedProjection(
      offsets,
      Array.from(offsets, (_, j) => Float64Array.from(rows, (row) => row[j])),
    );
  }

  changed(variables: IndexChange, coefficients: Coefficients | undefined): OracleBlock {
    if (coefficients) throw new InputError("A spectral oracle keeps its own matrices, so a change cannot give it any.");
    return new OracleBlock(this.oracle, variables.newCount);
  }

  innerProducts(variables: Int32Array): Float64Array | undefined {
    return variables.length === 0 ? new Float64Array(0) : undefined;
  }

  private read(pairs: RitzPairs): RitzPairs {
    const { vectors } = pairs ?? {};
    if (
      !(vectors instanceof DenseMatrix) ||
      vectors.rows !== this.order ||
      !(vectors.columns > 0) ||
      pairs.values?.length !== vectors.columns
    ) {
      throw new DimensionError(
        `the eigenpairs need at least one vector of length ${this.order}, and a value for each.`,
      );
    }
    const [values, copy] = [Float64Array.from(pairs.values), vectors.clone()];
    if (!values.every(Number.isFinite) || !copy.data.every(Number.isFinite))
      throw new InputError("an eigenpair is not finite.");
    if (values.some((value) => value > values[0])) throw new InputError("the first eigenvalue must be the largest.");
    const square = copy.column(0).data.reduce((sum, entry) => sum + entry * entry, 0);
    if (Math.abs(square - 1) > UNIT_TOLERANCE)
      throw new InputError(`the first eigenvector has the length ${Math.sqrt(square)}, not 1.`);
    return { values, vectors: copy };
  }
}

/** A cut from a vector that is longer than this allows would lie above the function. */
const UNIT_TOLERANCE = 1e-9;
