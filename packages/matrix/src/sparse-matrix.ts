/** A matrix in compressed sparse columns. Rows ascend within a column, and none is repeated. */
export class SparseMatrix {
  /** Wraps the arrays without copying them. Column j has the entries from `columnStarts[j]` up to `columnStarts[j + 1]`. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly columnStarts: Int32Array,
    readonly rowIndices: Int32Array,
    readonly values: Float64Array,
  ) {}
}
