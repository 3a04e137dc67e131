import { InputError } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, createProblem, Sums } from "@minorant/problem";

/** Sums of weights, and squares of them, must stay clear of overflow. */
const MAX_WEIGHT = 1e100;
/** A quarter of a weight, and of a sum of weights, must not be rounded by underflow. */
const MIN_WEIGHT = 1e-290;

/** Minimise Σ xᵢ subject to Diag(x) − L/4 ⪰ 0, for the Laplacian L of a strict lower triangle of weights. */
export function maxCutRelaxation(weights: SparseMatrix): ConicProblem {
  const { columns: order, nonzeros: edges, columnStarts } = weights;
  const variables = new Int32Array(edges + 2 * order).fill(-1);
  const rows = new Int32Array(variables.length);
  const columns = new Int32Array(variables.length);
  const values = new Float64Array(variables.length);
  const degrees = weightedDegrees(weights);
  for (let j = 0, at = 0; j < order; j++) {
    columns.fill(j, at, at + 2 + columnStarts[j + 1] - columnStarts[j]);
    variables[at] = j;
    rows[at] = j;
    values[at++] = 1;
    rows[at] = j;
    values[at++] = degrees[j] / 4;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      rows[at] = weights.rowIndices[k];
      values[at++] = -weights.values[k] / 4;
    }
  }
  return createProblem({
    costs: new Float64Array(order).fill(1),
    semidefinite: [{ order, variables, rows, columns, values }],
  });
}

/** Rounded upwards, so that a bound that is proven for them holds for the exact Laplacian. */
function weightedDegrees({ columns: order, columnStarts, rowIndices, values }: SparseMatrix): Float64Array {
  const degrees = new Float64Array(order);
  const add = (i: number, weight: number) => {
    const sum = degrees[i] + weight;
    const isExact = sum - weight === degrees[i] && sum - degrees[i] === weight;
    degrees[i] = isExact ? sum : sum + Number.EPSILON * Math.abs(sum);
  };
  for (let j = 0; j < order; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      if (!(Math.abs(values[k]) <= MAX_WEIGHT))
        throw new InputError(`A weight of ${values[k]} is beyond ±${MAX_WEIGHT}.`);
      if (values[k] !== 0 && Math.abs(values[k]) < MIN_WEIGHT)
        throw new InputError(`A weight of ${values[k]} is not zero, but within ±${MIN_WEIGHT}.`);
      add(j, values[k]);
      add(rowIndices[k], values[k]);
    }
  }
  return degrees;
}

/** The weight of the edges whose ends have different signs. */
export function cutValue(
  { columns, columnStarts, rowIndices, values }: SparseMatrix,
  sides: ArrayLike<number>,
): number {
  const sum = new Sums(1);
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
      if (sides[j] !== sides[rowIndices[k]]) sum.add(0, values[k]);
  }
  return sum.values[0];
}
