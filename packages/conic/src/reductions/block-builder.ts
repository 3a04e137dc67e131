import { GrowableArray } from "@minorant/matrix";
import type { SemidefiniteBlock } from "@minorant/problem";

/** Collects the entries of a linear matrix inequality. */
export class BlockBuilder {
  private readonly variables = new GrowableArray(Int32Array);
  private readonly rows = new GrowableArray(Int32Array);
  private readonly columns = new GrowableArray(Int32Array);
  private readonly values = new GrowableArray(Float64Array);

  constructor(private readonly order: number) {}

  /** Adds to the matrix of a variable, or for −1 to F₀. */
  add(variable: number, row: number, column: number, value: number): void {
    if (value === 0) return;
    this.variables.push(variable);
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  build(): SemidefiniteBlock {
    const { order, variables, rows, columns, values } = this;
    return { order, variables: variables.view(), rows: rows.view(), columns: columns.view(), values: values.view() };
  }
}
