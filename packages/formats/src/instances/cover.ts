import type { SparseMatrix } from "@minorant/matrix";
import { toMatrix } from "../assemble.js";
import { Entries } from "../input/entries.js";
import { ParseError } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import type { Scanner } from "../input/scanner.js";
import { scanNumbers } from "./numbers.js";

/** Choose columns of least total cost, so that each row has a 1 in a chosen column. */
export interface CoverInstance {
  readonly costs: Float64Array;
  /** Every entry is 1. */
  readonly matrix: SparseMatrix;
}

export interface CoverOptions extends ReadOptions {
  /** Whether the file lists each row's columns (`scp`) or each column's cost and rows (`rail`). Detected by default. */
  readonly layout?: "rows" | "columns";
}

/** Reads an OR-Library set-covering file. Its layout is the one under which the numbers add up. */
export function readCover(source: Source, options: CoverOptions = {}): CoverInstance {
  const scanner = scanNumbers(source, options);
  const rows = scanner.size("rows", 1);
  const columns = scanner.size("columns", 1);
  const start = scanner.position;
  const readings: CoverInstance[] = [];
  let furthest = { position: -1, error: undefined as unknown };
  for (const layout of options.layout ? [options.layout] : ["rows", "columns"]) {
    scanner.position = start;
    try {
      readings.push(readLayout(scanner, rows, columns, layout === "rows"));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      if (scanner.position > furthest.position) furthest = { position: scanner.position, error };
    }
  }
  if (readings.length === 0) throw furthest.error;
  const coverable = readings.filter(({ matrix }) => new Set(matrix.rowIndices).size === rows);
  if (coverable.length === 2 && !haveSameNumbers(coverable[0], coverable[1])) {
    scanner.fail("The file can be read by rows or by columns. Set layout (--layout) to say which.", start);
  }
  return coverable[0] ?? readings[0];
}

function haveSameNumbers(...instances: CoverInstance[]): boolean {
  const [a, b] = instances.map(({ costs, matrix }) => `${costs};${matrix.columnStarts};${matrix.rowIndices}`);
  return a === b;
}

function readLayout(scanner: Scanner, rows: number, columns: number, byRows: boolean): CoverInstance {
  const costs = new Float64Array(columns);
  const entries = new Entries(scanner);
  const readCost = () => scanner.seek("the last cost").number("a cost");
  const [lists, members] = byRows ? [rows, columns] : [columns, rows];
  const [end, member] = byRows ? ["the last row", "a column"] : ["the last column", "a row"];
  if (byRows) for (let j = 0; j < columns; j++) costs[j] = readCost();
  for (let list = 0; list < lists; list++) {
    if (!byRows) costs[list] = readCost();
    for (let left = scanner.seek(end).integer("the length of a list", 0, members); left > 0; left--) {
      const index = scanner.seek(end).integer(member, 1, members) - 1;
      entries.add(byRows ? list : index, byRows ? index : list, 1);
    }
  }
  scanner.endFile(end);
  const matrix = toMatrix(entries, rows, columns);
  matrix.values.fill(1);
  return { costs, matrix };
}
