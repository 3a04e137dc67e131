import { requireSameShape } from "./checks.js";
import { DenseMatrix } from "./dense-matrix.js";
import { assemble, entriesOf, type RealMatrix } from "./entries.js";
import { svecLength } from "./svec.js";

/** A ⊗ B, whose block (i, j) is aᵢⱼB. */
export function kronecker<M extends RealMatrix>(a: M, b: M): M {
  return assemble(a, a.rows * b.rows, a.columns * b.columns, (put) => {
    a.forEach((factor, i, j) => {
      b.forEach((value, k, l) => {
        put(factor * value, i * b.rows + k, j * b.columns + l);
      });
    });
  });
}

/** The matrix that takes svec(X) to svec(A X B' + B X A')/2, for A and B of one shape. */
export function symmetricKronecker(a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  requireSameShape(a, b);
  const { rows, columns } = a;
  const [p, q] = [entriesOf(a), entriesOf(b)];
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
