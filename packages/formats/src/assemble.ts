import { SparseMatrix } from "@minorant/matrix";
import type { ConicRows, QuadraticTerm, SemidefiniteBlock } from "@minorant/problem";
import type { Entries } from "./input/entries.js";

export function toMatrix(entries: Entries, rows: number, columns: number): SparseMatrix {
  const { count } = entries;
  return SparseMatrix.fromTriplets(
    rows,
    columns,
    entries.rows.subarray(0, count),
    entries.columns.subarray(0, count),
    entries.values.subarray(0, count),
  );
}

/** The owner of each entry is its variable. */
export function toBlock({ count, owners, rows, columns, values }: Entries, order: number): SemidefiniteBlock {
  return {
    order,
    variables: owners.slice(0, count),
    rows: rows.slice(0, count),
    columns: columns.slice(0, count),
    values: values.slice(0, count),
  };
}

/** The owner of each entry is its row. */
export function toQuadraticTerms({ count, owners, rows, columns, values }: Entries): QuadraticTerm[] {
  const byRow: number[][] = [];
  for (let k = 0; k < count; k++) {
    byRow[owners[k]] ??= [];
    byRow[owners[k]].push(k);
  }
  return Object.values(byRow).map((members) => ({
    row: owners[members[0]],
    first: Int32Array.from(members, (k) => rows[k]),
    second: Int32Array.from(members, (k) => columns[k]),
    values: Float64Array.from(members, (k) => values[k]),
  }));
}

export function noConicRows(variables: number): ConicRows {
  return { matrix: SparseMatrix.zeros(0, variables), offset: new Float64Array(0), cones: [] };
}
