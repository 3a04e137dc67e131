// What a Chebyshev filter must know of the spectrum, and the choice of the filter.
import { DenseMatrix, type Random } from "@minorant/matrix";
import type { SymmetricOperator } from "./operator.js";
import type { RitzBasis } from "./ritz-basis.js";
import type { ChebyshevFilter, SparseLowRankOperator } from "./sparse-low-rank.js";

/** The lower end of a spectrum. */
export interface SpectrumFloor {
  /** An estimate from below of the eigenvalues that are not outliers. */
  readonly lowest: number;
  /** Eigenpairs so far below the rest that a filter does better to move them than to cover them. */
  readonly outliers: { readonly values: Float64Array; readonly vectors: DenseMatrix };
  /** An estimate of ‖A‖. */
  readonly norm: number;
}

/** Enough Lanczos steps to place the lowest eigenvalue within a few percent of the spectrum's width. */
export const FLOOR_STEPS = 16;
const MAX_OUTLIERS = 3;
/** An outlier is moved only if its residual is below this share of the width that remains. */
const OUTLIER_ACCURACY = 1e-4;
/** The floor lies this share of the width below the lowest Ritz value, besides its residual. */
const FLOOR_MARGIN = 0.02;
/** The filter raises the top of the spectrum by at least cosh(LEAST_GAIN), or a cluster would meet its ripples. */
const LEAST_GAIN = 2;
/** And by at most cosh(MOST_GAIN), or the top would drown the rest of the block. */
const MOST_GAIN = 9;
const MAX_DEGREE = 300;

/** Runs a few steps from a random vector, in the empty `basis`, which it leaves empty. */
export function findFloor(operator: SymmetricOperator, basis: RitzBasis, random: Random): SpectrumFloor {
  const block = basis.block(1);
  for (let i = 0; i < block.rows; i++) block.data[i] = random.uniform(-1, 1);
  while (basis.size < FLOOR_STEPS && basis.append(1) > 0) {
    operator.apply(basis.vectors(basis.size - 1, 1), basis.image(1));
    basis.project(1);
    block.copyFrom(basis.image(1));
  }
  const { size } = basis;
  const { values, coordinates } = basis.ritzPairs();
  const count = Math.min(MAX_OUTLIERS + 1, size);
  const lowest = values.subarray(size - count).toReversed();
  const vectors = basis.expand(DenseMatrix.fromFunction(size, count, (i, j) => coordinates.get(i, size - 1 - j)));
  operator.apply(vectors, basis.image(count));
  const residuals = basis.residuals(vectors, lowest);
  basis.size = 0;
  const width = (k: number) => values[0] - lowest[k];
  let moved = 0;
  for (let k = 1; k < count && residuals[k - 1] < OUTLIER_ACCURACY * width(k); k++) {
    if (width(k - 1) > 2 * width(k)) moved = k;
  }
  return {
    lowest: lowest[moved] - residuals[moved] - FLOOR_MARGIN * width(moved),
    outliers: { values: lowest.slice(0, moved), vectors: vectors.submatrix(0, 0, vectors.rows, moved).clone() },
    norm: Math.max(Math.abs(values[0]), Math.abs(lowest[0])),
  };
}

/**
 * The filter that damps what lies below the block's Ritz `values`. Its degree starts where the products cost about
 * twice the orthogonalisation, and grows while the run lasts. Nothing comes back where plain Lanczos is as good.
 */
export function chooseFilter(
  operator: SparseLowRankOperator,
  { lowest, outliers }: SpectrumFloor,
  values: Float64Array,
  width: number,
  iteration: number,
): ChebyshevFilter | undefined {
  const span = values[0] - lowest;
  const balanced = (8 * (width + 6)) / (operator.work / operator.order + 2);
  const wanted = Math.min(MAX_DEGREE, Math.max(4, balanced) * Math.min(1.5 ** iteration, 8));
  // At a share s of the span above the damped interval, the polynomial is about cosh(2 · degree · √s).
  const share = Math.min(0.5, Math.max((values[0] - values[width - 1]) / span, (LEAST_GAIN / (2 * wanted)) ** 2));
  const degree = Math.floor(Math.min(wanted, MOST_GAIN / (2 * Math.atanh(Math.sqrt(share)))));
  if (!(span > 0 && degree > 1)) return undefined;
  const radius = (span * (1 - share)) / 2;
  const center = lowest + radius;
  return {
    degree,
    center,
    radius,
    deflation: { vectors: outliers.vectors, weights: outliers.values.map((value) => center - value) },
  };
}
