import { Entries } from "../input/entries.js";
import type { Scanner } from "../input/scanner.js";

const LAYOUTS = ["coordinate", "array"] as const;
const FIELDS = ["real", "double", "integer", "pattern", "complex"] as const;
const SYMMETRIES = ["general", "symmetric", "skew-symmetric", "hermitian"] as const;

/** A Matrix Market file as it stands: a symmetric matrix has only its stored triangle. */
export interface MarketEntries {
  readonly layout: (typeof LAYOUTS)[number];
  readonly field: (typeof FIELDS)[number];
  readonly symmetry: (typeof SYMMETRIES)[number];
  readonly rows: number;
  readonly columns: number;
  readonly entries: Entries;
  /** One for each entry of a complex matrix. */
  readonly imaginary: number[];
}

/** Passes the first word of the banner, if the file has one. */
export function isMatrixMarket(scanner: Scanner): boolean {
  scanner.restart("");
  if (!scanner.more() || scanner.peek() !== "%".charCodeAt(0) || scanner.wordEnd() > scanner.position + 14)
    return false;
  return /^%%?MatrixMarket$/i.test(scanner.word());
}

export function parseMarketEntries(scanner: Scanner): MarketEntries {
  if (!isMatrixMarket(scanner)) scanner.fail("Expected the banner %%MatrixMarket.");
  choose(scanner, ["matrix"]);
  const [layout, field, symmetry] = [choose(scanner, LAYOUTS), choose(scanner, FIELDS), choose(scanner, SYMMETRIES)];
  if (layout === "array" && field === "pattern") scanner.fail("A pattern has the coordinate layout, not array.");
  scanner.restart("%");
  const rows = scanner.size("rows");
  const columns = scanner.size("columns");
  if (symmetry !== "general" && rows !== columns) scanner.fail(`A ${symmetry} matrix must be square.`);
  const stored =
    layout === "array" ? scanner.claim(rows * columns, "entries", "entries") : scanner.size("entries", 0, "entries");
  scanner.endLine();

  const entries = new Entries(scanner, Math.min(stored, scanner.bytes.length));
  const imaginary: number[] = [];
  const read = (i: number, j: number) => {
    entries.add(i, j, field === "pattern" ? 1 : scanner.number("a value"));
    if (field === "complex") imaginary.push(scanner.number("an imaginary part"));
  };
  if (layout === "coordinate") {
    const last = `entry ${stored}`;
    for (let k = 0; k < stored; k++) {
      read(scanner.seek(last).integer("a row", 1, rows) - 1, scanner.integer("a column", 1, columns) - 1);
      scanner.endLine();
    }
  } else {
    for (let j = 0; j < columns; j++) {
      for (let i = symmetry === "general" ? 0 : symmetry === "skew-symmetric" ? j + 1 : j; i < rows; i++) {
        scanner.seek("the last entry");
        read(i, j);
      }
    }
  }
  scanner.endFile(`the ${entries.count} declared entries`);
  return { layout, field, symmetry, rows, columns, entries, imaginary };
}

function choose<Word extends string>(scanner: Scanner, words: readonly Word[]): Word {
  const { position } = scanner;
  const found = scanner.word().toLowerCase();
  const word = words.find((candidate) => candidate === found);
  if (word) return word;
  scanner.position = position;
  return scanner.expected(`${words.join(" or ")} in the banner`);
}
