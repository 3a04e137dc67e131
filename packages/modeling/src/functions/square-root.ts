// Factors R with ‖Rx‖² = ±x'Px, which turn a quadratic form into a cone.
import { symmetricEigen } from "@minorant/linalg";
import { add, DenseMatrix, lowerTriangle, mirrorLower, pickLines, SparseMatrix, scale, trace } from "@minorant/matrix";
import { conicForm, createProblem, NonconvexError, type QuadraticTerm, repairConvexity } from "@minorant/problem";

interface SignedRoot {
  readonly sign: number;
  readonly root: SparseMatrix;
  /** P, with its diagonal raised if rounding made it indefinite. The warnings then say by how much. */
  readonly matrix: SparseMatrix;
  readonly warnings: readonly string[];
}

/** A sparse R with ‖Rx‖² = sign·x'Px. A P that is indefinite by more than its rounding is refused. */
export function signedRoot(matrix: SparseMatrix): SignedRoot {
  matrix.validate();
  const order = matrix.rows;
  const sign = trace(matrix) < 0 ? -1 : 1;
  const triangle = scale(lowerTriangle(add(matrix, matrix.transpose())), sign / 2);
  // The conic form of x'Px/2 ≤ 1/2 is the second-order cone (1, Rx).
  const rows = { matrix: SparseMatrix.zeros(1, order), upper: 0.5, quadratic: [{ row: 0, matrix: triangle }] };
  try {
    const given = createProblem({ costs: new Float64Array(order), rows });
    const { problem, warnings } = repairConvexity(given);
    const cone = conicForm(problem).problem.conic;
    const tail = Array.from(cone.offset.keys()).slice(1);
    return {
      sign,
      root: scale(pickLines(cone.matrix, { rows: tail }), 1 / (cone.offset[0] ?? 1)),
      matrix: problem === given ? matrix : scale(symmetricOf(order, problem.rows.quadratic[0]), sign),
      warnings: warnings.map((warning) => warning.replace(/^Row 0/, "The matrix of quadForm")),
    };
  } catch (error) {
    if (!(error instanceof NonconvexError)) throw error;
    throw new NonconvexError(
      "quadForm is neither convex nor concave: its matrix has eigenvalues of both signs. " +
        "If rounding caused that, add a small multiple of the identity.",
    );
  }
}

function symmetricOf(order: number, { first, second, values }: QuadraticTerm): SparseMatrix {
  return mirrorLower(SparseMatrix.fromTriplets(order, order, first, second, values));
}

/** A negative eigenvalue below this share of the largest one is put down to rounding. */
const EIGENVALUE_NOISE = 1e-10;

/** The entries of a square R, row by row, with ‖Rx‖² = x'Px. They are NaN unless P is positive semidefinite. */
export function denseRoot(order: number, entries: Float64Array): Float64Array {
  const given = new DenseMatrix(order, order, entries);
  const { values, vectors } = symmetricEigen(scale(add(given, given.transpose()), 0.5));
  if (values[0] < -EIGENVALUE_NOISE * values[order - 1]) return entries.map(() => NaN);
  return DenseMatrix.fromFunction(order, order, (j, i) => Math.sqrt(Math.max(0, values[i])) * vectors.get(j, i)).data;
}
