import { ComplexMatrix, DenseMatrix } from "@minorant/matrix";

/** A vector is scaled back when an entry passes this, as happens along the chain of a defective eigenvalue. */
const LARGEST_ENTRY = 1e100;

/** Column k solves T x = tₖₖ x, for a contiguous upper triangular T of norm near 1. */
export function rightVectors(t: ComplexMatrix): ComplexMatrix {
  const order = t.rows;
  const [tr, ti] = [t.real.data, t.imaginary.data];
  const vectors = new ComplexMatrix(DenseMatrix.identity(order));
  for (let k = 0; k < order; k++) {
    const [xr, xi] = [vectors.real.column(k).data, vectors.imaginary.column(k).data];
    const value = t.get(k, k);
    // Moving a repeated eigenvalue this far is within the rounding of T.
    const closest = Number.EPSILON * Math.max(Math.hypot(value.real, value.imaginary), Number.EPSILON);
    for (let j = k; j >= 0; j--) {
      if (j < k) divide(xr, xi, j, value.real - tr[j + j * order], value.imaginary - ti[j + j * order], closest);
      const real = xr[j];
      const imaginary = xi[j];
      for (let i = 0, at = j * order; i < j; i++, at++) {
        xr[i] += tr[at] * real - ti[at] * imaginary;
        xi[i] += tr[at] * imaginary + ti[at] * real;
      }
    }
  }
  return vectors;
}

/** Column k solves yᴴT = tₖₖ yᴴ. With its rows and columns reversed, Tᴴ is upper triangular again. */
export function leftVectors(t: ComplexMatrix): ComplexMatrix {
  return reverse(rightVectors(reverse(t.adjoint())));
}

function reverse(a: ComplexMatrix): ComplexMatrix {
  a.real.data.reverse();
  a.imaginary.data.reverse();
  return a;
}

/** xⱼ /= real + i · imaginary, or /= `closest` if that is larger. */
function divide(xr: Float64Array, xi: Float64Array, j: number, real: number, imaginary: number, closest: number): void {
  const square = real * real + imaginary * imaginary;
  const tooClose = square < closest * closest;
  const inverseReal = tooClose ? 1 / closest : real / square;
  const inverseImaginary = tooClose ? 0 : -imaginary / square;
  const old = xr[j];
  xr[j] = old * inverseReal - xi[j] * inverseImaginary;
  xi[j] = old * inverseImaginary + xi[j] * inverseReal;
  const size = Math.abs(xr[j]) + Math.abs(xi[j]);
  if (size <= LARGEST_ENTRY) return;
  for (let i = 0; i < xr.length; i++) {
    xr[i] /= size;
    xi[i] /= size;
  }
}
