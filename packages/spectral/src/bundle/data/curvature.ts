// Along the matrices that keep its multiplicity, λmax has the Hessian 2·trace(AᵢXAⱼZ⁺), with Z = λI − M(y): Helmberg,
// Overton and Rendl, "The spectral bundle method with second-order information" (2014). Its diagonal is estimated here
// in linear time. For the sparse parts, X and Z are replaced by their diagonals; for a term uu', u'Z⁺u by ‖u‖⁴/u'Zu.
import { dot, multiply, multiplySymmetric } from "@minorant/linalg";
import type { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import type { RankOneTerm } from "../../form/form.js";
import type { BilinearForms } from "./bilinear-forms.js";
import type { CurvatureEstimate } from "./block.js";
import { CONSTANT } from "./coefficients.js";

/** M(y) = sparse + V·Diag(weights)·V', with the matrices of its variables. */
export interface EvaluatedBlock {
  readonly sparse: SparseMatrix;
  readonly termVectors: DenseMatrix;
  readonly weights: Float64Array;
  readonly terms: readonly RankOneTerm[];
  readonly forms: BilinearForms;
}

/** An entry of Z's diagonal counts as at least this share of their mean, which bounds the curvature. */
const LEAST_SLACK = 0.05;
/** u'Xu counts as at least this share of what it can be. */
const LEAST_OVERLAP = 1e-14;

/** The estimate for each of the block's variables. */
export function diagonalCurvature(block: EvaluatedBlock, { level, factor, rest }: CurvatureEstimate): Float64Array {
  const { sparse, termVectors, weights, forms } = block;
  const order = sparse.rows;
  const curvatures = new Float64Array(forms.starts.length - 1);
  const mass = rest.slice();
  for (let c = 0; c < factor.columns; c++) for (let i = 0; i < order; i++) mass[i] += factor.data[i + c * order] ** 2;
  const known = mass.reduce((sum, entry) => sum + entry, 0);
  // A term of negative weight raises one eigenvalue of Z, and says nothing of the others.
  const slack = mass.map((_, i) =>
    weights.reduce(
      (sum, weight, t) => sum - Math.max(weight, 0) * termVectors.data[i + t * order] ** 2,
      level - sparse.values[sparse.columnStarts[i]],
    ),
  );
  const least = (LEAST_SLACK * slack.reduce((sum, entry) => sum + Math.abs(entry), 0)) / order;
  if (!(least > 0)) return curvatures;

  // X is averaged with a multiple of the identity, because a row that is empty now may fill later.
  const ratio = (i: number, j: number) => (known > 0 ? mass[i] + known / order : 2 / order) / Math.max(slack[j], least);
  for (let k = 0, at = 0; k < curvatures.length; k++) {
    for (; at < forms.starts[k + 1]; at++) {
      const [i, j] = [forms.rows[at], forms.columns[at]];
      curvatures[k] += (i === j ? 2 : 1) * forms.values[at] ** 2 * (ratio(i, j) + ratio(j, i));
    }
  }
  for (const { variable, weight, vector } of block.terms) {
    if (variable === CONSTANT) continue;
    const square = dot(vector, vector);
    const overlaps = multiply(termVectors.transpose(), vector);
    const height = overlaps.reduce(
      (sum, overlap, t) => sum + weights[t] * overlap ** 2,
      dot(vector, multiplySymmetric(sparse, vector)),
    );
    const along = multiply(factor.transpose(), vector);
    const held = known > 0 ? dot(along, along) + LEAST_OVERLAP * square * known : square / order;
    curvatures[variable] += (2 * weight ** 2 * held * square) / Math.max(level - height / square, least);
  }
  return curvatures;
}
