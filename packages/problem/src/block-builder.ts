import { GrowableArray } from "@minorant/matrix";
import type { SemidefiniteBlock } from "./problem.js";

/** Collects the entries of a linear matrix inequality. Zeros are left out, unless `keepsZeros` is set. */
export class BlockBuilder {
  private readonly variables = new GrowableArray(Int32Array);
  private readonly rows = new GrowableArray(Int32Array);
  private readonly columns = new GrowableArray(Int32Array);
  private readonly values = new GrowableArray(Float64Array);

  constructor(private readonly options: { readonly keepsZeros?: boolean } = {}) {}

  /** Adds to the matrix of a variable, or for −1 to F₀. */
  add(variable: number, row: number, column: number, value: number): void {
    if (value === 0 && !this.options.keepsZeros) return;
    this.variables.push(variable);
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  /** The block shares the builder's arrays. */
  build(order: number): SemidefiniteBlock {
    const { variables, rows, columns, values } = this;
    return { order, variables: variables.view(), rows: rows.view(), columns: columns.view(), values: values.view() };
  }
}
