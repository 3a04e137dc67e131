import { ComplexMatrix, DenseMatrix, matrixNorm, pickLines, scale, subtract } from "@minorant/matrix";
import { largestEntry, orderOf, requireDense, unitScale } from "../checks.js";
import { copyParts, largestPart, partsOf } from "../complex/interleaved.js";
import { complexMultiply } from "../complex/multiply.js";
import { identityPermutation } from "../operands.js";
import { norm } from "../vector.js";
import { Workspace } from "../workspace.js";
import { balance } from "./balance.js";
import { complexSchur, type SchurForm, splitRealBlocks } from "./complex-schur.js";
import { complexHessenberg, realHessenberg } from "./hessenberg.js";
import { realSchur } from "./real-schur.js";
import { leftVectors, rightVectors } from "./triangular-vectors.js";

/** Each vector has length 1, and its largest entry is real and positive. A defective matrix has dependent vectors. */
export interface Eigen {
  /** One column, by ascending real and then imaginary part. Those of a real matrix are real or exactly conjugate. */
  readonly values: ComplexMatrix;
  /** Column j solves A v = λⱼ v. */
  readonly right: ComplexMatrix;
  /** Column j solves uᴴA = λⱼ uᴴ. */
  readonly left: ComplexMatrix;
}

/** The residual of a backward stable eigenvector, relative to the largest entry of the matrix, for each row. */
const STABLE_RESIDUAL = 32 * Number.EPSILON;

/** All eigenvalues, with right and left eigenvectors, of any real or complex square matrix. */
export function eigen(a: DenseMatrix | ComplexMatrix): Eigen {
  const balanced = decompose(a, { withBasis: true, balanced: true });
  const result = withVectors(a, balanced);
  // Balancing makes the eigenvalues of a badly scaled matrix more accurate, but undoing it can ruin the vectors.
  if (balanced.scales.every((factor) => factor === 1) || hasSmallResiduals(a, result)) return result;
  return withVectors(a, decompose(a, { withBasis: true, balanced: false }));
}

/** The eigenvalues alone, in the order of `eigen` and in a fraction of the time. */
export function eigenvalues(a: DenseMatrix | ComplexMatrix): ComplexMatrix {
  return decompose(a, { withBasis: false, balanced: true }).values;
}

function hasSmallResiduals(a: DenseMatrix | ComplexMatrix, { values, right, left }: Eigen): boolean {
  const z = a instanceof DenseMatrix ? new ComplexMatrix(a) : a;
  const diagonal = values.mapParts((part) => DenseMatrix.fromDiagonal(part.data));
  const rows = left.adjoint();
  return [
    subtract(complexMultiply(z, right), complexMultiply(right, diagonal)),
    subtract(complexMultiply(rows, z), complexMultiply(diagonal, rows)),
  ].every((residual) => matrixNorm(residual, "max") <= STABLE_RESIDUAL * z.rows * largestPart(z));
}

function withVectors(a: DenseMatrix | ComplexMatrix, decomposition: Decomposition): Eigen {
  const { t, basis, values, ascending, scales } = decomposition as Required<Decomposition>;
  const finish = (triangular: ComplexMatrix, rowScales: Float64Array) => {
    const vectors = complexMultiply(basis, triangular).mapParts((part) => pickLines(part, { columns: ascending }));
    for (let j = 0; j < vectors.columns; j++) {
      normalize(vectors.column(j), rowScales, a instanceof DenseMatrix && values.imaginary.get(j, 0) === 0);
    }
    return vectors;
  };
  return {
    values,
    right: finish(rightVectors(t), scales),
    left: finish(
      leftVectors(t),
      scales.map((d) => 1 / d),
    ),
  };
}

interface Decomposition extends SchurForm {
  readonly values: ComplexMatrix;
  /** The place of each value on the diagonal of T. */
  readonly ascending: Int32Array;
  /** The balancing. */
  readonly scales: Float64Array;
}

function decompose(
  a: DenseMatrix | ComplexMatrix,
  { withBasis, balanced }: Record<"withBasis" | "balanced", boolean>,
): Decomposition {
  if (!(a instanceof ComplexMatrix)) requireDense(a);
  const order = orderOf(a);
  const parts = a instanceof DenseMatrix ? [a.clone()] : [a.real.clone(), a.imaginary.clone()];
  const before = scaleToUnit(parts);
  const scales = balanced ? balance(parts) : new Float64Array(order).fill(1);
  const after = scaleToUnit(parts);
  const form =
    parts.length === 1 ? realForm(parts[0], withBasis) : complexForm(new ComplexMatrix(parts[0], parts[1]), withBasis);
  const diagonal = scale(scale(form.t.diagonal(), 1 / after), 1 / before);
  const [real, imaginary] = [diagonal.real.data, diagonal.imaginary.data];
  const ascending = identityPermutation(order).sort((i, j) => real[i] - real[j] || imaginary[i] - imaginary[j]);
  return { ...form, values: diagonal.mapParts((part) => pickLines(part, { rows: ascending })), ascending, scales };
}

/** Returns the factor by which it has multiplied the parts. */
function scaleToUnit(parts: readonly DenseMatrix[]): number {
  const factor = unitScale(Math.max(...parts.map((part) => largestEntry(part))));
  for (const { data } of parts) for (let i = 0; i < data.length; i++) data[i] *= factor;
  return factor;
}

function realForm(a: DenseMatrix, withBasis: boolean): SchurForm {
  const space = new Workspace();
  const order = a.rows;
  // The sweeps walk along rows. A stride that is a multiple of the page size would put a row in one cache set.
  const h = space.copy(space.load(a), space.allocate(order + (order % 32 === 0 ? 8 : 0), order).part(0, 0, order));
  const applyBasis = realHessenberg(space, h);
  const basis = withBasis ? space.identity(order) : undefined;
  if (basis) applyBasis(basis);
  realSchur(space, h, basis);
  const form = {
    t: new ComplexMatrix(space.store(space.copy(h, space.allocate(order, order)))),
    basis: basis && new ComplexMatrix(space.store(basis)),
  };
  splitRealBlocks(form);
  return form;
}

function complexForm(a: ComplexMatrix, withBasis: boolean): SchurForm {
  const space = new Workspace();
  const h = space.allocate(2 * a.rows, a.rows);
  copyParts(a, partsOf(space, h));
  const applyBasis = complexHessenberg(space, h);
  const basis = withBasis ? space.zeros(2 * a.rows, a.rows) : undefined;
  if (basis) {
    partsOf(space, basis).real.diagonal().fill(1);
    applyBasis(basis);
  }
  const form = { t: partsOf(space, h).clone(), basis: basis && partsOf(space, basis).clone() };
  complexSchur(form);
  return form;
}

/** Undoes the balancing, and fixes the length and the phase. The real part of a vector of a real eigenpair is one too. */
function normalize(vector: ComplexMatrix, rowScales: Float64Array, isReal: boolean): void {
  const [real, imaginary] = [vector.real.data, vector.imaginary.data];
  const factor = unitScale(largestPart(vector));
  const square = (i: number) => real[i] * real[i] + imaginary[i] * imaginary[i];
  let largest = 0;
  for (let i = 0; i < real.length; i++) {
    real[i] *= factor * rowScales[i];
    imaginary[i] *= factor * rowScales[i];
    if (square(i) > square(largest)) largest = i;
  }
  const [cosine, sine] = [real[largest], imaginary[largest]];
  for (let i = 0; i < real.length; i++) {
    const old = real[i];
    real[i] = cosine * old + sine * imaginary[i];
    imaginary[i] = isReal ? 0 : cosine * imaginary[i] - sine * old;
  }
  const length = Math.hypot(norm(real), norm(imaginary));
  for (let i = 0; i < real.length; i++) {
    real[i] /= length;
    imaginary[i] /= length;
  }
}
