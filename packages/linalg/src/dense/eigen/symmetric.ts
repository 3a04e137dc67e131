import { DimensionError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { largestEntry, type Symmetric, unitScale } from "../checks.js";
import { applyReflectors } from "../householder.js";
import { asMatrix } from "../operands.js";
import { type Block, Workspace } from "../workspace.js";
import { ascendingOrder, divideAndConquer } from "./divide-and-conquer.js";
import { rationalQl } from "./implicit-ql.js";
import { type Tridiagonal, tridiagonalize } from "./tridiagonalize.js";

/** A = V diag(values) V'. */
export interface SymmetricEigen {
  /** Ascending. */
  readonly values: Float64Array;
  /** V, whose columns are orthonormal. */
  readonly vectors: DenseMatrix;
}

/** A = V diag(values) V' + a semidefinite matrix of the other sign, whose range is orthogonal to V. */
export interface RarerSignEigen extends SymmetricEigen {
  /** Whether `values` are the negative eigenvalues, or else the positive ones. */
  readonly negative: boolean;
}

/** All eigenvalues and eigenvectors of a symmetric matrix. */
export function symmetricEigen(a: Symmetric): SymmetricEigen {
  const space = new Workspace();
  const { block, t, taus, scale } = reduce(space, a);
  const order = block.rows;
  const vectors = divideAndConquer(space, t);
  if (order > 2) applyReflectors(space, block.part(1, 0, order - 1, order - 2), taus, vectors.part(1, 0), false);
  return sorted(space, t.diagonal, scale, vectors);
}

/**
 * The eigenpairs with negative eigenvalues or those with positive ones, whichever are fewer. Either set gives the
 * projection onto the semidefinite cone, and the time for the other eigenvectors is saved.
 */
export function rarerSignEigen(a: Symmetric): RarerSignEigen {
  const space = new Workspace();
  const { block, t, taus, scale } = reduce(space, a);
  const order = block.rows;
  const all = divideAndConquer(space, t, rarerSign);
  const hasSign = rarerSign(t.diagonal);
  const chosen = ascendingOrder(t.diagonal).filter((j) => hasSign(t.diagonal[j]));
  const vectors = space.allocate(order, chosen.length);
  for (let j = 0; j < chosen.length; j++) space.copy(all.part(0, chosen[j], order, 1), vectors.part(0, j));
  if (order > 2 && chosen.length > 0)
    applyReflectors(space, block.part(1, 0, order - 1, order - 2), taus, vectors.part(1, 0), false);
  const values = Float64Array.from(chosen, (j) => t.diagonal[j] / scale);
  return { values, vectors: space.store(vectors), negative: hasSign(-1) };
}

function rarerSign(values: Float64Array): (value: number) => boolean {
  let balance = 0;
  for (let i = 0; i < values.length; i++) balance += Math.sign(values[i]);
  return balance >= 0 ? (value) => value < 0 : (value) => value > 0;
}

/** The eigenvalues alone, ascending, in a fraction of the time. */
export function symmetricEigenvalues(a: Symmetric): Float64Array {
  const space = new Workspace();
  const { t, scale } = reduce(space, a);
  const values = t.diagonal;
  rationalQl(t);
  for (let i = 0; i < values.length; i++) values[i] /= scale;
  return values.sort();
}

/** All eigenvalues and eigenvectors of the symmetric tridiagonal matrix with the given n and n − 1 entries. */
export function tridiagonalEigen(diagonal: Float64Array, offDiagonal: Float64Array): SymmetricEigen {
  const order = diagonal.length;
  if (offDiagonal.length !== Math.max(0, order - 1)) {
    throw new DimensionError(`A diagonal of ${order} entries cannot have ${offDiagonal.length} entries beside it.`);
  }
  const t = { diagonal: diagonal.slice(), offDiagonal: new Float64Array(order) };
  t.offDiagonal.set(offDiagonal);
  const scale = normalize(t, Math.max(largestEntry(asMatrix(diagonal)), largestEntry(asMatrix(offDiagonal))));
  const space = new Workspace();
  return sorted(space, t.diagonal, scale, divideAndConquer(space, t));
}

/** Brings `scale` · A, whose largest entry is near 1, to tridiagonal form. */
function reduce(space: Workspace, a: Symmetric): { block: Block; t: Tridiagonal; taus: Float64Array; scale: number } {
  const block = space.loadLower(a);
  const order = block.rows;
  const scale = unitScale(largestEntry(space.view(block), true));
  if (scale !== 1) for (let j = 0; j < order; j++) space.kernels.scale(order - j, scale, block.at(j, j));
  const t = { diagonal: new Float64Array(order), offDiagonal: new Float64Array(order) };
  const taus = new Float64Array(order);
  tridiagonalize(space, block, t, taus);
  return { block, t, taus, scale };
}

function normalize({ diagonal, offDiagonal }: Tridiagonal, largest: number): number {
  const scale = unitScale(largest);
  for (let i = 0; i < diagonal.length; i++) {
    diagonal[i] *= scale;
    offDiagonal[i] *= scale;
  }
  return scale;
}

function sorted(space: Workspace, scaledValues: Float64Array, scale: number, block: Block): SymmetricEigen {
  const order = ascendingOrder(scaledValues);
  const values = new Float64Array(order.length);
  const vectors = new DenseMatrix(block.rows, block.columns);
  for (let j = 0; j < order.length; j++) {
    values[j] = scaledValues[order[j]] / scale;
    space.storeColumn(block, 0, order[j], vectors, j);
  }
  return { values, vectors };
}
