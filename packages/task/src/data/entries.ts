import { DimensionError, InputError } from "@minorant/core";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import type { MatrixInput } from "@minorant/problem";

/** Entry k of a matrix is `values[k]`, at (`rows[k]`, `columns[k]`). Repeated entries are summed. */
export interface Entries {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** A symmetric matrix is given whole or as its lower triangle. */
export type MatrixLike = MatrixInput | Entries;

/** Entries that the task owns: sorted by column and row, with no repeat and no zero. They never change. */
export interface StoredEntries extends Entries {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export const NO_ENTRIES: StoredEntries = pickEntries({ rows: [], columns: [], values: [] }, []);

/** Mirror images may differ by the rounding of the product that made them. */
const SYMMETRY_TOLERANCE = 1e-12;

/** The entries of a matrix, checked against the given shape, which a matrix with a shape of its own may not exceed. */
export function entriesOf(what: string, input: MatrixLike, rows: number, columns: number): Entries {
  const entries = listEntries(what, input);
  const { length } = entries.values;
  if (entries.rows.length !== length || entries.columns.length !== length) {
    throw new DimensionError(
      `${what} has ${entries.rows.length} row indices, ${entries.columns.length} column indices and ${length} values.`,
    );
  }
  for (let k = 0; k < length; k++) {
    const [i, j, value] = [entries.rows[k], entries.columns[k], entries.values[k]];
    if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && i < rows && j >= 0 && j < columns)) {
      throw new DimensionError(`${what} is ${rows}×${columns}, and has no entry (${i}, ${j}).`);
    }
    if (!Number.isFinite(value)) throw new InputError(`${what} has ${value} at (${i}, ${j}).`);
  }
  return entries;
}

function listEntries(what: string, input: MatrixLike): Entries {
  if (input instanceof SparseMatrix) {
    input.validate();
    const columns = new Int32Array(input.nonzeros);
    for (let j = 0; j < input.columns; j++) columns.fill(j, input.columnStarts[j], input.columnStarts[j + 1]);
    return {
      rows: input.rowIndices.subarray(0, columns.length),
      columns,
      values: input.values.subarray(0, columns.length),
    };
  }
  if (input instanceof DenseMatrix) return listEntries(what, SparseMatrix.fromDense(input));
  if (Array.isArray(input)) return listEntries(what, DenseMatrix.fromRows(input));
  const { rows, columns, values } = (input ?? {}) as Partial<Entries>;
  if (rows && columns && values) return { rows, columns, values };
  throw new InputError(`${what} must be a matrix, an array of rows or { rows, columns, values }.`);
}

/** A private copy. Its cost does not depend on the shape, so many small matrices over many variables are cheap. */
export function store({ rows, columns, values }: Entries): StoredEntries {
  const order = Array.from(values, (_, k) => k).sort((a, b) => columns[a] - columns[b] || rows[a] - rows[b]);
  const sums = Float64Array.from(values);
  const kept = order.filter((k, at) => {
    const next = order[at + 1];
    if (next === undefined || rows[next] !== rows[k] || columns[next] !== columns[k]) return sums[k] !== 0;
    sums[next] += sums[k];
    return false;
  });
  return pickEntries({ rows, columns, values: sums }, kept);
}

/** The lower triangle of a symmetric matrix. */
export function storeTriangle(what: string, input: MatrixLike, order: number): StoredEntries {
  const all = store(entriesOf(what, input, order, order));
  const { rows, columns, values } = all;
  if (rows.every((i, k) => i >= columns[k])) return all;
  const slack = SYMMETRY_TOLERANCE * values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  const difference = store({
    rows: rows.map((i, k) => Math.max(i, columns[k])),
    columns: rows.map((i, k) => Math.min(i, columns[k])),
    values: values.map((value, k) => Math.sign(rows[k] - columns[k]) * value),
  });
  const at = difference.values.findIndex((value) => Math.abs(value) > slack);
  if (at >= 0) {
    const [i, j] = [difference.rows[at], difference.columns[at]];
    throw new InputError(`${what} must be symmetric or a lower triangle, but (${i}, ${j}) and (${j}, ${i}) differ.`);
  }
  return filterEntries(all, (k) => rows[k] >= columns[k]);
}

export function copyEntries({ rows, columns, values }: StoredEntries): StoredEntries {
  return { rows: rows.slice(), columns: columns.slice(), values: values.slice() };
}

/** Moves the columns, and with `rowPlaces` the rows. An entry whose place is −1 is dropped. */
export function renumberEntries(
  entries: StoredEntries,
  columnPlaces: Int32Array,
  rowPlaces?: Int32Array,
): StoredEntries {
  const rows = rowPlaces ? entries.rows.map((i) => rowPlaces[i]) : entries.rows;
  const columns = entries.columns.map((j) => columnPlaces[j]);
  return filterEntries({ rows, columns, values: entries.values }, (k) => rows[k] >= 0 && columns[k] >= 0);
}

function filterEntries(entries: StoredEntries, keep: (k: number) => boolean): StoredEntries {
  return pickEntries(entries, Array.from(entries.values.keys()).filter(keep));
}

function pickEntries({ rows, columns, values }: Entries, chosen: readonly number[]): StoredEntries {
  return {
    rows: Int32Array.from(chosen, (k) => rows[k]),
    columns: Int32Array.from(chosen, (k) => columns[k]),
    values: Float64Array.from(chosen, (k) => values[k]),
  };
}
