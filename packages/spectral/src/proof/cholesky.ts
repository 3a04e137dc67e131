import { analyzeSparse, SparseCholesky } from "@minorant/linalg";
import { type LinearMatrixProblem, slackValues } from "../form/form.js";

/** Returns a test of Σ uᵢAᵢ ≻ level · I, for u without rank-one terms. It says no if a factorisation is too dear. */
export function isSlackAbove(data: LinearMatrixProblem, maxFlops: number): (u: Float64Array, level: number) => boolean {
  let factor: SparseCholesky | null | undefined;
  return (u, level) => {
    const values = slackValues(data, u, 0);
    if (data.constant.columnStarts.subarray(0, data.order).some((place) => values[place] <= level)) return false;
    if (factor === undefined) {
      const analysis = analyzeSparse(data.constant, { maxFlops });
      factor = analysis ? new SparseCholesky(analysis) : null;
    }
    return factor?.tryFactorize(values, { shift: -level }) ?? false;
  };
}
