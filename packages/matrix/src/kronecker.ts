import { applyBilinear } from "./arithmetic.js";
import { requireSameShape } from "./checks.js";
import { ComplexMatrix } from "./complex-matrix.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, entriesOf, type RealMatrix } from "./entries.js";
import { type AnyMatrix, type AnyRealMatrix, asDense, type Mixed, requireReal, unpacked } from "./kinds.js";
import { svecLength } from "./packed.js";

/** A ⊗ B, whose block (i, j) is aᵢⱼB. It is sparse if A is and B is real. */
export function kronecker<M extends RealMatrix>(a: M, b: AnyRealMatrix): M;
export function kronecker<A extends AnyMatrix, B extends AnyMatrix>(a: A, b: B): Mixed<A | B>;
export function kronecker(a: AnyMatrix, b: AnyMatrix): AnyMatrix {
  if (a instanceof ComplexMatrix || b instanceof ComplexMatrix) return applyBilinear(a, b, (p, q) => kronecker(p, q));
  requireReal(b);
  return assemble(unpacked(a), a.rows * b.rows, a.columns * b.columns, (put) => {
    a.forEach((factor, i, j) => {
      b.forEach((value, k, l) => {
        put(factor * value, i * b.rows + k, j * b.columns + l);
      });
    });
  });
}

/** The matrix that takes svec(X) to svec(A X B' + B X A')/2, for A and B of one shape. */
export function symmetricKronecker(a: AnyRealMatrix, b: AnyRealMatrix): DenseMatrix {
  requireSameShape(a, b);
  const { rows, columns } = a;
  const [p, q] = [entriesOf(asDense(a)), entriesOf(asDense(b))];
  const result = new DenseMatrix(svecLength(rows), svecLength(columns));
  let at = 0;
  for (let l = 0; l < columns; l++) {
    for (let k = l; k < columns; k++) {
      const weight = k === l ? Math.SQRT1_2 / 2 : 0.5;
      const [atK, atL] = [k * rows, l * rows];
      for (let j = 0; j < rows; j++) {
        const diagonal = at;
        for (let i = j; i < rows; i++) {
          const sum =
            p[i + atK] * q[j + atL] + p[i + atL] * q[j + atK] + q[i + atK] * p[j + atL] + q[i + atL] * p[j + atK];
          result.data[at++] = weight * sum;
        }
        result.data[diagonal] *= Math.SQRT1_2;
      }
    }
  }
  return result;
}
