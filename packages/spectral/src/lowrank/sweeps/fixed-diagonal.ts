import type { EigenvalueForm } from "../../form/form.js";
import type { Ray } from "../../proof/ray.js";

/** A form whose constraints are Xᵢᵢ = dᵢ, one for each index. */
export interface FixedDiagonal {
  /** The variable that fixes each index, and its coefficient there. */
  readonly variables: Int32Array;
  readonly coefficients: Float64Array;
  /** d. */
  readonly diagonal: Float64Array;
}

/** Recognises a fixed diagonal. Xᵢᵢ ≤ dᵢ counts too where the objective is convex in row i, as it then holds with equality. */
export function findFixedDiagonal(form: EigenvalueForm): FixedDiagonal | undefined {
  const { order, constant, entryColumns, costs, lower, upper } = form;
  const { columnStarts, rowIndices, values } = form.coefficients;
  if (form.rankOneTerms.length > 0 || form.coefficients.nonzeros !== order) return undefined;
  const variables = new Int32Array(order).fill(-1);
  const coefficients = new Float64Array(order);
  const diagonal = new Float64Array(order);
  for (let v = 0; v < costs.length; v++) {
    const k = columnStarts[v];
    if (columnStarts[v + 1] === k) continue;
    const i = entryColumns[rowIndices[k]];
    if (columnStarts[v + 1] > k + 1 || constant.columnStarts[i] !== rowIndices[k] || variables[i] >= 0)
      return undefined;
    const floor = values[k] * (values[k] > 0 ? lower[v] : upper[v]);
    const ceiling = values[k] * (values[k] > 0 ? upper[v] : lower[v]);
    variables[i] = v;
    coefficients[i] = values[k];
    diagonal[i] = costs[v] / values[k];
    if (!(diagonal[i] > 0 && ceiling === Infinity && floor <= constant.values[rowIndices[k]])) return undefined;
  }
  return { variables, coefficients, diagonal };
}

/** Raises entry i of the slack's diagonal by sizes[i] / dᵢ. */
export function diagonalRay(
  form: EigenvalueForm,
  { variables, coefficients, diagonal }: FixedDiagonal,
  sizes: Float64Array,
): Ray {
  const direction = new Float64Array(form.costs.length);
  const metric = new Float64Array(form.order);
  let price = 0;
  for (let i = 0; i < metric.length; i++) {
    metric[i] = sizes[i] / diagonal[i];
    direction[variables[i]] = metric[i] / coefficients[i];
    price += sizes[i];
  }
  return { direction, metric, price, leastStep: 0 };
}
