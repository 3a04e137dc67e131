import type { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";

/** Makes one node of the names that are the same text in other bytes, as é is in Latin-1, UTF-8 and decomposed UTF-8. */
export function mergeSpellings(spellings: readonly string[], { count, rows, columns }: Entries): string[] {
  const names = spellings.map((name) => name.replaceAll('""', '"').normalize());
  const nodes = new Map<string, number>();
  for (const name of names) if (!nodes.has(name)) nodes.set(name, nodes.size);
  if (nodes.size === names.length) return names;
  const nodeOf = names.map((name) => nodes.get(name) ?? 0);
  for (let k = 0; k < count; k++) {
    rows[k] = nodeOf[rows[k]];
    columns[k] = nodeOf[columns[k]];
  }
  return [...nodes.keys()];
}

/** Any word is a valid name, so a slip of the hand or an unknown heading can only be pointed out. */
export function warnOfOddNames(scanner: Scanner, names: string[], entries: Entries, mayHaveHeading: boolean): void {
  const words = names.filter((name) => !/^\d+$/.test(name));
  if (words.length > 0 && 2 * words.length < names.length) {
    scanner.warn(`Most nodes are numbers, but ${quote(words[0])} is not. All are taken as names.`);
  }
  const seen = new Map<string, string>();
  for (const name of names) {
    const key = name.normalize("NFKC").toLowerCase().trim().replace(/\.$/, "");
    const similar = seen.get(key);
    seen.set(key, name);
    if (similar === undefined) continue;
    scanner.warn(`${quote(similar)} and ${quote(name)} look alike, but are taken as two nodes.`);
    break;
  }
  const { count, rows, columns } = entries;
  const recur = (ends: Int32Array) => ends.subarray(1, count).some((node) => node < 2);
  if (mayHaveHeading && count > 2 && words[0] === names[0] && !recur(rows) && !recur(columns)) {
    scanner.warn("The nodes of the first line come up in no other. If it is a heading, set header (--header).", 0);
  }
}
