import { DenseMatrix, GrowableArray } from "@minorant/matrix";
import type { Scanner } from "../input/scanner.js";

/** Collects the entries of a table row by row, and refuses rows of unequal length. */
export class TableBuilder {
  private readonly values = new GrowableArray(Float64Array);
  private rows = 0;
  private columns = 0;
  private heading: number | undefined;

  constructor(private readonly scanner: Scanner) {}

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  add(value: number): void {
    this.values.push(value);
    this.scanner.limit("entries", this.values.length, "entries or more");
  }

  skipHeading(position: number): void {
    this.heading ??= position;
  }

  /** An empty row is passed over. */
  endRow(): void {
    const length = this.values.length - this.rows * this.columns;
    if (length === 0) return;
    this.columns ||= length;
    if (length !== this.columns)
      this.scanner.fail(`The row has ${length} entries, but those above have ${this.columns}.`);
    this.rows++;
  }

  finish(): DenseMatrix {
    const { scanner, heading, rows, columns } = this;
    if (rows === 0) scanner.fail("The file holds no table: it has no numbers.", heading);
    if (heading !== undefined) scanner.warn("The text above the numbers is taken as a heading.", heading);
    return new DenseMatrix(columns, rows, this.values.toArray()).transpose().clone();
  }
}
