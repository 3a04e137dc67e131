// The formulas of semidefinite.ts in plain loops, for blocks so small that a call of the kernels costs more than its work.
import type { Block } from "../form/stacked-form.js";
import type { Projector } from "./projector.js";

/** Up to this order, Jacobi's method from the last eigenvectors is faster than a reduction to tridiagonal form. */
export const SMALL_ORDER = 10;
/** Jacobi's method converges quadratically, so only entries that are not numbers take this many sweeps. */
const MOST_SWEEPS = 30;
/** Each rotation costs the eigenvectors a little orthogonality, so they start from the identity after so many uses. */
const MOST_REUSES = 64;

const matrix = /* @__PURE__ */ new Float64Array(SMALL_ORDER * SMALL_ORDER);
const product = /* @__PURE__ */ new Float64Array(SMALL_ORDER * SMALL_ORDER);

/** The projection onto a small semidefinite cone. */
export class SmallBlockProjector implements Projector {
  private readonly start: number;
  private readonly order: number;
  private readonly values: Float64Array;
  /** Q, by columns. */
  private readonly vectors: Float64Array;
  private uses = 0;

  constructor({ start, order }: Block) {
    this.start = start;
    this.order = order;
    this.values = new Float64Array(order);
    this.vectors = new Float64Array(order * order);
  }

  project(v: Float64Array, into: Float64Array): void {
    const { order, values, vectors } = this;
    if (this.uses++ % MOST_REUSES === 0) {
      for (let k = 0; k < vectors.length; k++) vectors[k] = k % (order + 1) === 0 ? 1 : 0;
    }
    this.rotateIn(v);
    diagonalize(order, vectors);
    for (let j = 0; j < order; j++) values[j] = matrix[j * (order + 1)];
    // Adding the negative part to v, and not summing the positive one, makes v − Π(v) vanish where it should.
    for (let j = 0, at = this.start; j < order; j++) {
      for (let i = j; i < order; i++, at++) {
        let sum = 0;
        for (let k = 0; k < order; k++) {
          if (values[k] < 0) sum += values[k] * vectors[i + k * order] * vectors[j + k * order];
        }
        into[at] = v[at] - (i === j ? sum : Math.SQRT2 * sum);
      }
    }
  }

  differentiate(_: Float64Array, d: Float64Array, into: Float64Array): void {
    const { order, values, vectors } = this;
    this.rotateIn(d);
    product.fill(0, 0, order * order);
    for (let j = 0; j < order; j++) {
      for (let k = 0; k < order; k++) {
        const low = Math.min(values[j], values[k]);
        if (low >= 0) continue;
        const high = Math.max(values[j], values[k], 0);
        const entry = (matrix[k + j * order] * low) / (low - high);
        for (let i = 0; i < order; i++) product[i + j * order] += vectors[i + k * order] * entry;
      }
    }
    for (let j = 0, at = this.start; j < order; j++) {
      for (let i = j; i < order; i++, at++) {
        let sum = 0;
        for (let k = 0; k < order; k++) sum += product[i + k * order] * vectors[j + k * order];
        into[at] = i === j ? sum : Math.SQRT2 * sum;
      }
    }
  }

  /** `matrix` becomes Q'VQ, for the matrix V of `v`. */
  private rotateIn(v: Float64Array): void {
    const { order, vectors } = this;
    for (let j = 0, at = this.start; j < order; j++) {
      matrix[j * (order + 1)] = v[at++];
      for (let i = j + 1; i < order; i++, at++) {
        matrix[i + j * order] = Math.SQRT1_2 * v[at];
        matrix[j + i * order] = Math.SQRT1_2 * v[at];
      }
    }
    for (let j = 0; j < order; j++) {
      for (let i = 0; i < order; i++) product[i + j * order] = columnProduct(order, matrix, i, vectors, j);
    }
    for (let j = 0; j < order; j++) {
      for (let i = j; i < order; i++) {
        const entry = columnProduct(order, vectors, i, product, j);
        matrix[i + j * order] = entry;
        matrix[j + i * order] = entry;
      }
    }
  }
}

function columnProduct(order: number, a: Float64Array, i: number, b: Float64Array, j: number): number {
  let sum = 0;
  for (let k = 0; k < order; k++) sum += a[k + i * order] * b[k + j * order];
  return sum;
}

/** Cyclic Jacobi rotations make `matrix` diagonal up to rounding, and are gathered in `vectors`. */
function diagonalize(order: number, vectors: Float64Array): void {
  let largest = 0;
  for (let k = 0; k < order * order; k++) largest = Math.max(largest, Math.abs(matrix[k]));
  const negligible = 4 * Number.EPSILON * largest;
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let p = 0; p < order; p++) {
      for (let q = p + 1; q < order; q++) {
        if (Math.abs(matrix[q + p * order]) <= negligible) continue;
        annihilate(order, p, q, vectors);
        rotated = true;
      }
    }
  }
}

function annihilate(order: number, p: number, q: number, vectors: Float64Array): void {
  const coupling = matrix[q + p * order];
  const first = matrix[p * (order + 1)];
  const second = matrix[q * (order + 1)];
  const cotangent = (second - first) / (2 * coupling);
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const sine = tangent * cosine;
  for (let i = 0; i < order; i++) {
    const left = i + p * order;
    const right = i + q * order;
    const entry = matrix[left];
    matrix[left] = cosine * entry - sine * matrix[right];
    matrix[right] = sine * entry + cosine * matrix[right];
    const component = vectors[left];
    vectors[left] = cosine * component - sine * vectors[right];
    vectors[right] = sine * component + cosine * vectors[right];
  }
  for (let i = 0; i < order; i++) {
    matrix[p + i * order] = matrix[i + p * order];
    matrix[q + i * order] = matrix[i + q * order];
  }
  matrix[p * (order + 1)] = first - tangent * coupling;
  matrix[q * (order + 1)] = second + tangent * coupling;
  matrix[q + p * order] = 0;
  matrix[p + q * order] = 0;
}
