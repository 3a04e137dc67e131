// The cones of a model, with what the subproblem needs of them beyond the `Cone` interface.
import { type Cone, NonnegativeCone, SecondOrderCone, SemidefiniteCone } from "@minorant/cones";
import { norm, symmetricEigen, symmetricEigenvalues } from "@minorant/linalg";
import { DenseMatrix, smat, svecIndex } from "@minorant/matrix";

/** Vectors that vanish outside the entries from `first` on, as the columns of `coordinates`. */
export interface Directions {
  readonly first: number;
  readonly coordinates: DenseMatrix;
}

/**
 * The multiplier x takes the place of the cone's slack, and the model's slack z that of its multiplier. So the cone's
 * scaling is the stiffness Θ with Θz = x, and its inverse is the compliance.
 */
export interface Part {
  readonly cone: Cone;
  /** The entries that the trace sums. */
  readonly traced: readonly number[];
  /** The largest eigenvalue of this part of w, which is the most that x'w can be at a trace of 1. */
  largest(w: Float64Array): number;
  /** Adds Θ⁻¹ to the lower triangle. */
  addCompliance(into: DenseMatrix, x: Float64Array, z: Float64Array): void;
  /**
   * Those r of the spectral decomposition Θ = Σ rr' whose image is estimated to have a square above `threshold`,
   * given the `squares` of the columns.
   */
  stiffDirections(squares: Float64Array, threshold: number, x: Float64Array, z: Float64Array): Directions[];
}

function mean(values: Float64Array, { start, dimension }: Cone): number {
  return values.subarray(start, start + dimension).reduce((sum, value) => sum + value, 0) / dimension;
}

export function nonnegativePart(dimension: number, start: number): Part {
  const traced = Array.from({ length: dimension }, (_, k) => start + k);
  return {
    cone: new NonnegativeCone(dimension, start),
    traced,
    largest: (w) => traced.reduce((most, j) => Math.max(most, w[j]), -Infinity),
    addCompliance({ data, rows }, x, z) {
      for (const j of traced) data[j * (rows + 1)] += z[j] / x[j];
    },
    stiffDirections: (squares, threshold, x, z) =>
      traced.filter((j) => (squares[j] * x[j]) / z[j] >= threshold).map((j) => axis(j, x[j] / z[j])),
  };
}

/** The direction of Θ = stiffness · eⱼeⱼ'. */
export function axis(first: number, stiffness: number): Directions {
  return { first, coordinates: new DenseMatrix(1, 1, Float64Array.of(Math.sqrt(stiffness))) };
}

/** Θ = η²(2ww' − J) has the eigenvalues η²(w₀ ± ‖w̄‖)² along (1, ±w̄/‖w̄‖), and η² across them. */
export function secondOrderPart(dimension: number, start: number): Part {
  const cone = new SecondOrderCone(dimension, start);
  return {
    cone,
    traced: [start],
    largest: (w) => w[start] + norm(w.subarray(start + 1, start + dimension)),
    addCompliance({ data, rows }) {
      const { w, eta } = cone;
      for (let j = 0; j < dimension; j++) {
        const at = start + rows * (start + j);
        const factor = (j === 0 ? -2 : 2) * (w[j] / eta ** 2);
        data[at + j] += (2 * w[j] ** 2 + (j === 0 ? -1 : 1)) / eta ** 2;
        for (let i = j + 1; i < dimension; i++) data[at + i] += factor * w[i];
      }
    },
    stiffDirections(squares, threshold) {
      const { w, eta } = cone;
      const tail = norm(w.subarray(1));
      const stretch = w[0] + tail;
      if (eta ** 2 * mean(squares, cone) < threshold) {
        const along = (i: number) => (eta * stretch * (i === 0 ? 1 : w[i] / (tail || 1))) / Math.SQRT2;
        return [{ first: start, coordinates: DenseMatrix.fromFunction(dimension, 1, along) }];
      }
      const root = (i: number, j: number) => eta * (i * j === 0 ? w[i + j] : +(i === j) + (w[i] * w[j]) / (1 + w[0]));
      return [{ first: start, coordinates: DenseMatrix.fromFunction(dimension, dimension, root) }];
    },
  };
}

/** Θ = W ⊗ W has the eigenvalue λₐλ_b along the symmetric product of W's eigenvectors a and b. */
export function semidefinitePart(order: number, start: number): Part {
  const cone = new SemidefiniteCone(order, start);
  return {
    cone,
    traced: Array.from({ length: order }, (_, i) => start + svecIndex(order, i, i)),
    largest: (w) => symmetricEigenvalues(smat(w.subarray(start, start + cone.dimension)))[order - 1],
    addCompliance: (into) => addKronecker(cone.inversePoint, start, into),
    stiffDirections(squares, threshold) {
      const { values: inverses, vectors } = symmetricEigen(cone.inversePoint);
      const values = inverses.map((inverse) => 1 / Math.max(inverse, Number.EPSILON * inverses[order - 1]));
      const least = threshold / mean(squares, cone);
      const pairs: [number, number][] = [];
      for (let a = 0; a < order; a++)
        for (let b = 0; b <= a; b++) if (values[a] * values[b] >= least) pairs.push([a, b]);
      const coordinates = new DenseMatrix(cone.dimension, pairs.length);
      let at = 0;
      for (const [a, b] of pairs) {
        const [p, q] = [vectors.column(a).data, vectors.column(b).data];
        const scale = Math.sqrt((values[a] * values[b]) / (a === b ? 2 : 1));
        for (let j = 0; j < order; j++) {
          coordinates.data[at++] = Math.SQRT2 * scale * p[j] * q[j];
          for (let i = j + 1; i < order; i++) coordinates.data[at++] = scale * (p[i] * q[j] + p[j] * q[i]);
        }
      }
      return [{ first: start, coordinates }];
    },
  };
}

/** Adds the lower triangle of the map svec(U) ↦ svec(VUV), with its corner at (start, start). */
function addKronecker({ rows: order, data: v }: DenseMatrix, start: number, { rows, data }: DenseMatrix): void {
  let column = start;
  for (let l = 0; l < order; l++) {
    for (let k = l; k < order; k++, column++) {
      const scale = k === l ? Math.SQRT1_2 : 1;
      let at = column * (rows + 1);
      for (let j = l; j < order; j++) {
        const [vjl, vjk] = [scale * v[j + l * order], scale * v[j + k * order]];
        let i = j === l ? k : j;
        if (i === j) data[at++] += Math.SQRT2 * vjl * v[i++ + k * order];
        for (; i < order; i++) data[at++] += v[i + k * order] * vjl + v[i + l * order] * vjk;
      }
    }
  }
}
