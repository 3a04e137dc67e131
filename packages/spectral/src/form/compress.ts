import { SparseMatrix } from "@minorant/matrix";
import type { SemidefiniteBlock } from "@minorant/problem";
import type { LinearMatrixProblem } from "./form.js";
import { splitRankOne } from "./rank-one.js";

export type Matrices = Pick<
  LinearMatrixProblem,
  "order" | "constant" | "entryColumns" | "coefficients" | "rankOneTerms"
>;

/** Puts the matrices of a block on their common pattern, in time and memory proportional to their entries. */
export function compress(whole: SemidefiniteBlock, costs: Float64Array): Matrices {
  const dimension = costs.length;
  const { block, terms } = splitRankOne(whole, costs);
  const { order, variables, rows, columns, values } = block;
  const sorted = sortBy(columns, order, sortBy(rows, order).entries);
  const columnStarts = new Int32Array(order + 1);
  const rowIndices = new Int32Array(values.length + order);
  const entryColumns = new Int32Array(rowIndices.length);
  const constant = new Float64Array(rowIndices.length);
  const variableStarts = startsOf(variables, dimension);
  const next = variableStarts.slice();
  const places = new Int32Array(variableStarts[dimension]);
  const coefficients = new Float64Array(places.length);
  let place = -1;
  for (let j = 0; j < order; j++) {
    rowIndices[++place] = j;
    entryColumns[place] = j;
    for (let at = sorted.starts[j]; at < sorted.starts[j + 1]; at++) {
      const k = sorted.entries[at];
      if (rows[k] !== rowIndices[place]) {
        rowIndices[++place] = rows[k];
        entryColumns[place] = j;
      }
      if (variables[k] < 0) constant[place] = values[k];
      else {
        places[next[variables[k]]] = place;
        coefficients[next[variables[k]]++] = values[k];
      }
    }
    columnStarts[j + 1] = place + 1;
  }
  const count = place + 1;
  return {
    order,
    constant: new SparseMatrix(order, order, columnStarts, rowIndices.slice(0, count), constant.slice(0, count)),
    entryColumns: entryColumns.slice(0, count),
    coefficients: new SparseMatrix(count, dimension, variableStarts, places, coefficients),
    rankOneTerms: terms,
  };
}

/** Where the entries of each key from 0 to `count` − 1 start, once sorted. The key −1 is not counted. */
function startsOf(keys: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < keys.length; k++) starts[keys[k] + 1]++;
  starts[0] = 0;
  for (let i = 0; i < count; i++) starts[i + 1] += starts[i];
  return starts;
}

/** A stable counting sort of the entries, which come in the order `given`. */
function sortBy(keys: Int32Array, count: number, given?: Int32Array): { starts: Int32Array; entries: Int32Array } {
  const starts = startsOf(keys, count);
  const next = starts.slice();
  const entries = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) {
    const k = given ? given[at] : at;
    entries[next[keys[k]]++] = k;
  }
  return { starts, entries };
}
