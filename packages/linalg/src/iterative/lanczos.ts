// Block Lanczos with thick restarts (Wu and Simon, 2000) and full reorthogonalisation. Where products are cheap beside
// that, the Krylov space is built from a Chebyshev polynomial in A that damps the unwanted part of the spectrum.

import { checkCount, checkNumber, DimensionError, finish, NumericalError } from "@minorant/core";
import { DenseMatrix, Random } from "@minorant/matrix";
import { symmetricEigen } from "../dense/index.js";
import type { SymmetricOperator } from "./operator.js";
import { RitzBasis } from "./ritz-basis.js";
import { type ChebyshevFilter, SparseLowRankOperator } from "./sparse-low-rank.js";
import { chooseFilter, FLOOR_STEPS, findFloor } from "./spectrum.js";

export interface LanczosOptions {
  /** How many of the largest eigenvalues must converge. 1 by default. */
  readonly count?: number;
  /** The vectors that are improved together, and returned. By default `count` plus a few. */
  readonly blockSize?: number;
  /** A pair has converged when ‖Av − λv‖ ≤ tolerance · ‖A‖. 1e-10 by default. */
  readonly tolerance?: number;
  /** A pair has also converged when the estimated error of its value is below this. That takes far fewer products. */
  readonly valueTolerance?: number;
  /** Any number of vectors that nearly span the wanted ones. They need not be orthogonal, or independent. */
  readonly start?: DenseMatrix;
  /** Stops at the first restart at which a Ritz value, and so the largest eigenvalue, exceeds this. */
  readonly threshold?: number;
  /** The most restarts. 1000 by default. */
  readonly maxIterations?: number;
  readonly seed?: number;
}

/** Ritz pairs. Each value lies below the eigenvalue of the same rank, so none is an upper bound. */
export interface Eigenpairs {
  readonly status: "converged" | "threshold" | "iteration_limit";
  /** Descending. */
  readonly values: Float64Array;
  /** Orthonormal. */
  readonly vectors: DenseMatrix;
  /** ‖Av − λv‖ for each pair. */
  readonly residuals: Float64Array;
  /** Products of the operator with a vector. */
  readonly products: number;
}

/** The least number of vectors that a restart adds. */
const MIN_GROWTH = 16;
/** The most vectors that a restart keeps beyond the block. */
const MAX_SPARE = 8;

/** Finds the largest eigenvalues of one operator, whose values may change between calls. It keeps its memory. */
export class BlockLanczos {
  private basis: RitzBasis | undefined;
  private products = 0;

  constructor(private readonly operator: SymmetricOperator) {}

  solve(options: LanczosOptions = {}): Eigenpairs {
    return finish(this.steps(options));
  }

  /** Yields the largest Ritz value at each restart. Sending `true` ends the run with `iteration_limit`. */
  *steps(options: LanczosOptions = {}): Generator<number, Eigenpairs, boolean | undefined> {
    const { operator } = this;
    const { count, width } = checkOptions(options, operator.order);
    const { start, tolerance = 1e-10, valueTolerance = 0, threshold = Infinity, maxIterations = 1000 } = options;
    const kept = width + Math.min(MAX_SPARE, width + 2);
    const capacity = Math.max(kept + Math.max(2 * width, MIN_GROWTH), start?.columns ?? 0, FLOOR_STEPS);
    if (capacity >= operator.order) return denseEigenpairs(operator, width);
    this.basis ??= new RitzBasis(operator.order);
    const { basis } = this;
    const random = new Random(options.seed ?? 0);
    basis.reset(capacity, Math.max(kept, start?.columns ?? 0));
    this.products = FLOOR_STEPS;
    const floor = findFloor(operator, basis, random);
    if (start) this.append(basis, basis.block(start.columns).copyFrom(start).columns);
    if (basis.size > width) basis.restart(width);
    // Even a full start gets a new direction, because it may span an invariant subspace that misses the top.
    while (basis.size <= width) this.appendRandom(basis, width + 1 - basis.size, random);

    let values = basis.restart(basis.size);
    let active = 0;
    for (let iteration = 0; ; iteration++) {
      const filter =
        operator instanceof SparseLowRankOperator ? chooseFilter(operator, floor, values, width, iteration) : undefined;
      this.grow(basis, basis.vectors(active, iteration === 0 ? width + 1 : width - active), capacity, filter);
      values = basis.restart(Math.min(kept, basis.size));
      const vectors = basis.vectors(0, width);
      this.multiply(vectors, basis.image(width));
      const residuals = basis.residuals(vectors, values.subarray(0, width));
      const bar = tolerance * Math.max(floor.norm, Math.abs(values[0]));
      // The error of a Ritz value is about residual² over the distance to the spectrum that the block misses.
      const isOpen = (residual: number, j: number) =>
        residual > Math.max(bar, valueTolerance) && residual ** 2 > valueTolerance * (values[j] - values[width - 1]);
      active = residuals.findIndex(isOpen);
      let status: Eigenpairs["status"] | undefined;
      if (active < 0 || active >= count) status = "converged";
      else if (values[0] > threshold) status = "threshold";
      else if (iteration >= maxIterations || (yield values[0])) status = "iteration_limit";
      if (status)
        return { status, values: values.slice(0, width), vectors: vectors.clone(), residuals, products: this.products };
    }
  }

  /** Extends the basis by the block Krylov space of `first`, until it is full or invariant. */
  private grow(basis: RitzBasis, first: DenseMatrix, capacity: number, filter: ChebyshevFilter | undefined): void {
    let last = first;
    while (last.columns > 0 && basis.size < capacity) {
      // A partial block would break the Krylov structure, so it serves only where no whole one fits.
      const room = capacity - basis.size;
      if (last.columns > room && last !== first) return;
      const block = basis.block(Math.min(last.columns, room));
      const source = last.submatrix(0, 0, last.rows, block.columns);
      if (filter) this.multiply(source, block, filter);
      else if (last === first) this.multiply(source, block);
      else block.copyFrom(basis.image(block.columns));
      const added = this.append(basis, block.columns);
      last = basis.vectors(basis.size - added, added);
    }
  }

  private appendRandom(basis: RitzBasis, count: number, random: Random): void {
    const { data } = basis.block(count);
    for (let i = 0; i < data.length; i++) data[i] = random.uniform(-1, 1);
    this.append(basis, count);
  }

  /** Appends the block to the basis, and leaves the product of the new vectors in the image. */
  private append(basis: RitzBasis, width: number): number {
    const added = basis.append(width);
    if (added === 0) return 0;
    this.multiply(basis.vectors(basis.size - added, added), basis.image(added));
    basis.project(added);
    return added;
  }

  private multiply(block: DenseMatrix, into: DenseMatrix, filter?: ChebyshevFilter): void {
    this.products += block.columns * (filter?.degree ?? 1);
    if (filter) (this.operator as SparseLowRankOperator).filter(block, into, filter);
    else this.operator.apply(block, into);
  }
}

/** The largest eigenvalues of a symmetric operator, with their vectors. */
export function largestEigenpairs(operator: SymmetricOperator, options: LanczosOptions = {}): Eigenpairs {
  return new BlockLanczos(operator).solve(options);
}

function checkOptions(options: LanczosOptions, order: number): { count: number; width: number } {
  const { count = 1, blockSize = count + Math.max(1, count >> 2), start } = options;
  if (!Number.isInteger(count) || count < 1 || count > order) {
    throw new DimensionError(`An operator of order ${order} does not have ${count} largest eigenvalues.`);
  }
  checkCount("blockSize", blockSize, count);
  for (const name of ["tolerance", "valueTolerance", "maxIterations"] as const) {
    checkNumber(name, options[name] ?? 0, "0 or more", (value) => value >= 0);
  }
  if (start && start.rows !== order) {
    throw new DimensionError(`The start must have ${order} rows, but it has ${start.rows}.`);
  }
  return { count, width: Math.min(blockSize, order) };
}

/** Where the basis would fill the whole space. */
function denseEigenpairs(operator: SymmetricOperator, width: number): Eigenpairs {
  const { order } = operator;
  const matrix = new DenseMatrix(order, order);
  operator.apply(DenseMatrix.identity(order), matrix);
  if (!matrix.data.every(Number.isFinite))
    throw new NumericalError("The operator's product with a vector is not finite.");
  const { values, vectors } = symmetricEigen(matrix);
  return {
    status: "converged",
    values: values.slice(order - width).reverse(),
    vectors: DenseMatrix.fromFunction(order, width, (i, j) => vectors.data[i + order * (order - 1 - j)]),
    residuals: new Float64Array(width),
    products: order,
  };
}
