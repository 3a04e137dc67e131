import { InputError } from "@minorant/core";
import { ComplexMatrix, type DenseMatrix } from "@minorant/matrix";
import { DelimitedRows } from "../input/delimited.js";
import { UnsupportedError } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { joinText } from "../output/text.js";
import { parseBracketed } from "./bracketed.js";
import { TableBuilder } from "./table-builder.js";

const COMMENTS = "#%!/";

/**
 * Reads a table of real numbers: rows on lines with blanks, commas, semicolons, tabs or bars between the entries, or
 * rows in brackets, as JSON, NumPy, MATLAB and Mathematica print them. Lines of words above the numbers are skipped.
 */
export function readTable(source: Source, options?: ReadOptions): DenseMatrix {
  const scanner = new Scanner(source, options);
  const table = new TableBuilder(scanner);
  scanner.restart(COMMENTS);
  if (scanner.more() && "[{(".includes(String.fromCharCode(scanner.peek()))) parseBracketed(scanner, table);
  else parseDelimited(scanner, table);
  return table.finish();
}

/** Like `readTable`, with entries such as `1`, `2i`, `1+2i`, `1 - 2j` and `(1,2)`. */
export function readComplexTable(source: Source, options?: ReadOptions): ComplexMatrix {
  const scanner = new Scanner(source, options);
  const [real, imaginary] = [new TableBuilder(scanner), new TableBuilder(scanner)];
  scanner.restart(COMMENTS);
  parseBracketed(scanner, real, imaginary);
  return new ComplexMatrix(real.finish(), imaginary.finish());
}

function parseDelimited(scanner: Scanner, table: TableBuilder): void {
  // The rows look at comments too.
  scanner.position = 0;
  const rows = new DelimitedRows(scanner);
  const isNumber = (field: number) => !Number.isNaN(rows.tryNumber(field)) || /^[+-]?nan$/i.test(rows.text(field));
  while (rows.next()) {
    const isWords = () => rows.starts.slice(0, rows.count).every((_, field) => !isNumber(field));
    if (table.isEmpty && (isWords() || (!isNumber(0) && rows.delimiter === undefined))) {
      table.skipHeading(rows.starts[0]);
      continue;
    }
    for (let field = 0; field < rows.count; field++) {
      const value = rows.tryNumber(field);
      table.add(Number.isNaN(value) && !isNumber(field) ? rows.expected(field, "a number") : value);
    }
    table.endRow();
  }
  rows.refuseDoubtfulNumbers();
}

export interface TableOptions {
  /** A space by default. */
  readonly separator?: " " | "\t" | "," | ";" | "|";
  /** `sum` (the default) writes `1+2i`, and `pair` writes `(1,2)`. */
  readonly complex?: "sum" | "pair";
}

/** Writes one row on each line, with all the digits that reading it back needs. */
export function writeTable(matrix: DenseMatrix | ComplexMatrix, options: TableOptions = {}): string {
  const { separator = " ", complex = "sum" } = options;
  if (!/^[ \t,;|]$/.test(separator))
    throw new InputError("The separator must be a space, a tab, a comma, a semicolon or a bar.");
  if (complex !== "sum" && complex !== "pair") throw new InputError('The option complex must be "sum" or "pair".');
  if (matrix.rows * matrix.columns === 0) throw new UnsupportedError("A table cannot hold a matrix without entries.");
  const entry = (i: number, j: number) => {
    const value = matrix.get(i, j);
    if (typeof value === "number") return `${value}`;
    const { real, imaginary } = value;
    return complex === "pair" ? `(${real},${imaginary})` : `${real}${imaginary < 0 ? "" : "+"}${imaginary}i`;
  };
  const line = (i: number) => Array.from({ length: matrix.columns }, (_, j) => entry(i, j)).join(separator);
  return joinText(Array.from({ length: matrix.rows }, (_, i) => line(i)));
}
