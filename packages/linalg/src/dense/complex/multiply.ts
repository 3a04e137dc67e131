import type { ComplexMatrix } from "@minorant/matrix";
import { multiply } from "../multiply.js";

/** A B, as `multiply` gives it. */
export function complexMultiply(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return multiply(a, b);
}
