import type { RunSummary } from "./status.js";

const RUN_OPTIONS = ["tolerance", "timeLimit", "maxIterations", "seed", "signal", "onProgress"];
/** A name may be missed by one edit for this many of its letters, or be cut down to `SHORTEST_PREFIX` of them. */
const LETTERS_PER_EDIT = 4;
const SHORTEST_PREFIX = 3;

/**
 * The result, with a warning for each key of `options` that is nearly one of `names` or of the options of every run.
 * A key that resembles none gets no warning, since a program may keep data of its own in the same object.
 * @internal
 */
export function warnOfMistypes<Result extends Pick<RunSummary, "warnings">>(
  result: Result,
  options: object,
  names: readonly string[] = [],
): Result {
  const known = [...RUN_OPTIONS, ...names];
  const warnings = Object.keys(options).flatMap((key) => {
    const name = known.includes(key) ? undefined : nearestName(key, known);
    return name ? [`The option ${key} is unknown, and was ignored. Did you mean ${name}?`] : [];
  });
  if (warnings.length === 0) return result;
  return { ...result, warnings: [...new Set([...warnings, ...(result.warnings ?? [])])] };
}

function nearestName(key: string, names: readonly string[]): string | undefined {
  const plain = (name: string) => name.toLowerCase().replace(/[-_ ]/g, "");
  const typed = plain(key);
  let nearest: { name?: string; edits: number } = { edits: Infinity };
  for (const name of names) {
    const meant = plain(name);
    const allowed = Math.floor(meant.length / LETTERS_PER_EDIT);
    const isPrefix = typed.length >= SHORTEST_PREFIX && meant.startsWith(typed);
    if (!isPrefix && Math.abs(typed.length - meant.length) > allowed) continue;
    const edits = editDistance(typed, meant);
    if ((isPrefix || edits <= allowed) && edits < nearest.edits) nearest = { name, edits };
  }
  return nearest.name;
}

/** The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b. */
function editDistance(a: string, b: string): number {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [[i], table[i - 1]];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
    }
    table.push(row);
  }
  return table[a.length][b.length];
}
