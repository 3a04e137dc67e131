import type { ComplexMatrix } from "@minorant/matrix";
import { orderOf, unitScale } from "../checks.js";
import { copyParts, largestPart, partsOf } from "../complex/interleaved.js";
import { type Block, Workspace } from "../workspace.js";
import { ascendingOrder, divideAndConquer } from "./divide-and-conquer.js";
import { complexHessenberg, phaseOf } from "./hessenberg.js";

/** A = V diag(values) Vᴴ. */
export interface HermitianEigen {
  /** Real and ascending. */
  readonly values: Float64Array;
  /** V, which is unitary. */
  readonly vectors: ComplexMatrix;
}

/** All eigenpairs of a Hermitian matrix. It reads the lower triangle, and no imaginary part on the diagonal. */
export function hermitianEigen(a: ComplexMatrix): HermitianEigen {
  const order = orderOf(a);
  const space = new Workspace();
  const block = loadHermitian(space, a);
  const scale = unitScale(largestPart(partsOf(space, block)));
  space.kernels.scale(2 * order * order, scale, block.pointer);
  const applyBasis = complexHessenberg(space, block);

  // H is tridiagonal, and H = D T Dᴴ for a real T and a diagonal D of phases.
  const t = { diagonal: new Float64Array(order), offDiagonal: new Float64Array(order) };
  const phases: [number, number][] = [[1, 0]];
  for (let i = 0, { f64 } = space; i < order; i++) {
    t.diagonal[i] = f64[block.index(2 * i, i)];
    if (i === order - 1) break;
    const [real, imaginary] = [f64[block.index(2 * i + 2, i)], f64[block.index(2 * i + 3, i)]];
    const [cosine, sine] = phases[i];
    t.offDiagonal[i] = Math.hypot(real, imaginary);
    phases.push(phaseOf(cosine * real - sine * imaginary, cosine * imaginary + sine * real));
  }
  const realVectors = divideAndConquer(space, t);
  const ascending = ascendingOrder(t.diagonal);
  const vectors = space.allocate(2 * order, order);
  for (let j = 0, { f64 } = space; j < order; j++) {
    for (let i = 0; i < order; i++) {
      const entry = f64[realVectors.index(i, ascending[j])];
      f64[vectors.index(2 * i, j)] = phases[i][0] * entry;
      f64[vectors.index(2 * i + 1, j)] = phases[i][1] * entry;
    }
  }
  applyBasis(vectors);
  return {
    values: Float64Array.from(ascending, (j) => t.diagonal[j] / scale),
    vectors: partsOf(space, vectors).clone(),
  };
}

function loadHermitian(space: Workspace, a: ComplexMatrix): Block {
  const block = space.allocate(2 * a.rows, a.rows);
  copyParts(a, partsOf(space, block));
  for (let j = 0, { f64 } = space; j < a.rows; j++) {
    f64[block.index(2 * j + 1, j)] = 0;
    for (let i = 0; i < j; i++) {
      f64[block.index(2 * i, j)] = f64[block.index(2 * j, i)];
      f64[block.index(2 * i + 1, j)] = -f64[block.index(2 * j + 1, i)];
    }
  }
  return block;
}
