import { ComplexMatrix } from "@minorant/matrix";
import { multiply } from "../multiply.js";

/** A B. */
export function complexMultiply(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return new ComplexMatrix(
    multiply(a.imaginary, b.imaginary, { into: multiply(a.real, b.real), alpha: -1, beta: 1 }),
    multiply(a.imaginary, b.real, { into: multiply(a.real, b.imaginary), beta: 1 }),
  );
}
