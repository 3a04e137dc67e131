import { SparseMatrix } from "@minorant/matrix";
import { type EigenvalueForm, type LinearMatrixProblem, slackValues } from "../../form/form.js";

/**
 * An equation with a single entry fixes that entry of X. Taking the fixed entries out of the other constraints makes
 * the constraints more nearly orthogonal, and the multiplier updates far better conditioned.
 */
export interface FixedEntries {
  /** The variable that fixes each entry of the pattern, or −1. */
  readonly owners: Int32Array;
  /** The problem in which no other constraint has a fixed entry. Its y differs only at those equations. */
  readonly reduced: EigenvalueForm;
}

export function eliminateFixedEntries(form: EigenvalueForm): FixedEntries {
  const { columnStarts, rowIndices, values, rows, columns: dimension } = form.coefficients;
  const owners = findOwners(form);
  const costs = form.costs.slice();
  const starts = new Int32Array(dimension + 1);
  const places = new Int32Array(rowIndices.length);
  const kept = new Float64Array(rowIndices.length);
  let count = 0;
  for (let i = 0; i < dimension; i++) {
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      const owner = owners[rowIndices[k]];
      if (owner >= 0 && owner !== i) costs[i] -= (values[k] * form.costs[owner]) / values[columnStarts[owner]];
      else {
        places[count] = rowIndices[k];
        kept[count++] = values[k];
      }
    }
    starts[i + 1] = count;
  }
  if (count === form.coefficients.nonzeros) return { owners, reduced: form };
  const coefficients = new SparseMatrix(rows, dimension, starts, places.subarray(0, count), kept.subarray(0, count));
  return { owners, reduced: { ...form, costs, coefficients } };
}

/** The variable that fixes each entry of the diagonal, or −1. */
export function diagonalOwners(form: LinearMatrixProblem): Int32Array {
  const owners = findOwners(form);
  return form.constant.columnStarts.slice(0, form.order).map((place) => owners[place]);
}

function findOwners({ coefficients, lower, upper, rankOneTerms }: LinearMatrixProblem): Int32Array {
  const { columnStarts, rowIndices, values } = coefficients;
  const owners = new Int32Array(coefficients.rows).fill(-1);
  const isDense = new Set(rankOneTerms.map((term) => term.variable));
  for (let i = 0; i < lower.length; i++) {
    const k = columnStarts[i];
    const isFree = lower[i] === -Infinity && upper[i] === Infinity;
    if (columnStarts[i + 1] === k + 1 && values[k] !== 0 && isFree && !isDense.has(i)) owners[rowIndices[k]] = i;
  }
  return owners;
}

/** The y of the form that has the same slack as a y of the reduced problem. */
export function restoreMultipliers(
  form: EigenvalueForm,
  { owners, reduced }: FixedEntries,
  y: Float64Array,
): Float64Array {
  const restored = y.slice();
  if (reduced === form) return restored;
  const { columnStarts, values } = form.coefficients;
  const sums = slackValues(form, y, 0);
  for (let p = 0; p < owners.length; p++) {
    const owner = owners[p];
    if (owner >= 0) restored[owner] = 2 * y[owner] - sums[p] / values[columnStarts[owner]];
  }
  return restored;
}
