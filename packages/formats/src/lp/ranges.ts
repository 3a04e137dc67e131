import type { Draft } from "../draft.js";
import type { Entries } from "../input/entries.js";

/** Most LP readers have no ranges, so a range is written as two rows. The second has this at the end of its name. */
export const UPPER_HALF = "~upper";

/** Makes the last row part of the one before, if the two are the halves of a range. */
export function joinRange(draft: Draft, names: string[]): void {
  const row = names.length - 1;
  if (!names[row].endsWith(UPPER_HALF) || names[row] !== names[row - 1] + UPPER_HALF) return;
  if (draft.rowUpper[row - 1] < Infinity || draft.rowLower[row] > -Infinity) return;
  const [first, second] = [draft.indicators.get(row - 1), draft.indicators.get(row)];
  if (first?.variable !== second?.variable || first?.value !== second?.value) return;
  const { linear, rowQuadratic } = draft;
  const linearCount = repeatedTerms(linear, linear.rows, row);
  const quadraticCount = repeatedTerms(rowQuadratic, rowQuadratic.owners, row);
  if (linearCount < 0 || quadraticCount < 0) return;
  linear.count -= linearCount;
  rowQuadratic.count -= quadraticCount;
  draft.rowUpper.splice(row - 1, 1);
  draft.rowLower.pop();
  draft.indicators.delete(row);
  names.pop();
}

/** The number of terms in the last row if they are just those of the row before, and otherwise −1. */
function repeatedTerms({ count, rows, columns, values }: Entries, rowOf: Int32Array, row: number): number {
  let start = count;
  while (start > 0 && rowOf[start - 1] === row) start--;
  const length = count - start;
  if (rowOf[start - length - 1] === row - 1) return -1;
  for (let k = start, earlier = start - length; k < count; k++, earlier++) {
    const isSamePlace = columns[k] === columns[earlier] && (rowOf === rows || rows[k] === rows[earlier]);
    if (rowOf[earlier] !== row - 1 || !isSamePlace || values[k] !== values[earlier]) return -1;
  }
  return length;
}
