import { checkLimit } from "@minorant/core";
import { type Shaped, shapeOf } from "./checks.js";
import type { Complex } from "./complex-matrix.js";

export interface FormatOptions {
  /** Significant digits. The default is 6. */
  readonly digits?: number;
  /** Beyond this many, the middle rows are left out. The default is 20. */
  readonly maxRows?: number;
  /** Beyond this many, the middle columns are left out. The default is 10. */
  readonly maxColumns?: number;
}

/** Marks the place of the rows or columns that are left out. */
const GAP = -1;

/** Any kind of matrix as aligned text for people, under a line with its shape. */
export function formatMatrix(
  matrix: Shaped & { get(row: number, column: number): number | Complex },
  options: FormatOptions = {},
): string {
  const { digits = 6, maxRows = 20, maxColumns = 10 } = options;
  for (const [name, value] of Object.entries({ digits, maxRows, maxColumns })) checkLimit(name, value, 1);
  const columns = shown(matrix.columns, maxColumns);
  const cells = shown(columns.length > 0 ? matrix.rows : 0, maxRows).map((i) =>
    columns.map((j) => (i === GAP ? "⋮" : j === GAP ? "…" : formatEntry(matrix.get(i, j), digits))),
  );
  const widths = columns.map((_, j) => cells.reduce((width, row) => Math.max(width, row[j].length), 0));
  return [shapeOf(matrix), ...cells.map((row) => row.map((cell, j) => cell.padStart(widths[j])).join("  "))].join("\n");
}

function shown(count: number, limit: number): number[] {
  if (count <= limit) return Array.from({ length: count }, (_, i) => i);
  const head = Math.ceil(limit / 2);
  return Array.from({ length: limit + 1 }, (_, i) => (i < head ? i : i === head ? GAP : count - 1 - limit + i));
}

/** This many digits identify any double. */
const ALL_DIGITS = 17;

function formatEntry(value: number | Complex, digits: number): string {
  if (typeof value === "number") return String(Number(value.toPrecision(Math.min(digits, ALL_DIGITS))));
  const { real, imaginary } = value;
  return `${formatEntry(real, digits)}${imaginary < 0 ? "-" : "+"}${formatEntry(Math.abs(imaginary), digits)}i`;
}
