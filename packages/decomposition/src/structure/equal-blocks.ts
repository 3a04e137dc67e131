import type { SparseMatrix } from "@minorant/matrix";
import { isLinear } from "@minorant/problem";
import { range } from "../vectors.js";
import type { Block } from "./structure.js";

/** Groups the blocks that are the same linear problem, with the same entries in the linking rows. */
export function classesOfEqualBlocks(blocks: readonly Block[]): number[][] {
  const classes = new Map<string, number[]>();
  blocks.forEach((block, k) => {
    const key = block.copies.length === 0 && isLinear(block.problem) ? describe(block) : String(k);
    if (!classes.has(key)) classes.set(key, []);
    classes.get(key)?.push(k);
  });
  return [...classes.values()];
}

/** All the numbers of a block. The order of its rows does not matter. */
function describe({ problem, weight, linkingRows, linking }: Block): string {
  const { costs, lower, upper, integers, rows } = problem;
  const ownRows = linesOf(rows.matrix.transpose()).map((line, i) => `${rows.lower[i]} ${rows.upper[i]} ${line}`);
  return [weight, costs, lower, upper, integers, linkingRows, linking && linesOf(linking), ownRows.sort()].join("|");
}

function linesOf({ columns, columnStarts, rowIndices, values }: SparseMatrix): string[] {
  return range(0, columns).map((j) => {
    const [first, end] = [columnStarts[j], columnStarts[j + 1]];
    return `(${rowIndices.subarray(first, end)};${values.subarray(first, end)})`;
  });
}
