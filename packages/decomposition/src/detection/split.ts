import { LINKING, NO_BLOCK } from "@minorant/problem";
import { Components, lengthOf, type Side, type Structure } from "./structure.js";

/** The rows and columns to take out, each marked by 1. */
export type Border = Readonly<Record<Side, Uint8Array>>;

/** The label of each row and column, as in a `Partition`. */
export interface Split extends Readonly<Record<Side, Int32Array>> {
  readonly blockCount: number;
}

/** The blocks are the components that remain without the border. What turns out to link nothing joins its block. */
export function splitWithout(structure: Structure, border: Border): Split {
  const { rows, columns, problem } = structure;
  const components = new Components(columns.count);
  const someColumn = new Int32Array(rows.count).fill(-1);
  for (let i = 0; i < rows.count; i++) {
    if (border.rows[i]) continue;
    let root = -1;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      if (border.columns[rows.indices[k]]) continue;
      const other = components.find(rows.indices[k]);
      root = root < 0 ? other : components.join(root, other);
    }
    // A row with one variable is only a bound, and makes no block.
    if (lengthOf(rows, i) > 1) someColumn[i] = root;
  }
  problem.quadratic?.forEach((value, i, j) => {
    if (value !== 0 && !border.columns[i] && !border.columns[j])
      components.join(components.find(i), components.find(j));
  });
  const blockOfRoot = new Int32Array(columns.count).fill(NO_BLOCK);
  const split = {
    blockCount: 0,
    rows: new Int32Array(rows.count).fill(LINKING),
    columns: new Int32Array(columns.count),
  };
  for (let i = 0; i < rows.count; i++) {
    if (someColumn[i] < 0) continue;
    const root = components.find(someColumn[i]);
    if (blockOfRoot[root] === NO_BLOCK) blockOfRoot[root] = split.blockCount++;
    split.rows[i] = blockOfRoot[root];
  }
  for (let j = 0; j < columns.count; j++)
    split.columns[j] = border.columns[j] ? LINKING : blockOfRoot[components.find(j)];
  if (!problem.quadratic) absorbColumns(structure, split);
  absorbRows(structure, split);
  return split;
}

/** A column of the border that the rows of at most one block have is not linking. */
function absorbColumns({ columns }: Structure, split: Split): void {
  for (let j = 0; j < columns.count; j++) {
    if (split.columns[j] !== LINKING) continue;
    let label = NO_BLOCK;
    for (let k = columns.starts[j]; k < columns.starts[j + 1] && label !== LINKING; k++) {
      const block = split.rows[columns.indices[k]];
      if (block !== LINKING && block !== label) label = label === NO_BLOCK ? block : LINKING;
    }
    split.columns[j] = label;
  }
}

/** A row of the border that has the columns of one block, and perhaps slacks of its own, only makes that block tighter. */
function absorbRows({ rows, columns, problem }: Structure, split: Split): void {
  for (let i = 0; i < rows.count; i++) {
    if (split.rows[i] !== LINKING) continue;
    let label = NO_BLOCK;
    for (let k = rows.starts[i]; k < rows.starts[i + 1] && label !== LINKING; k++) {
      const block = split.columns[rows.indices[k]];
      if (block === NO_BLOCK) {
        if (lengthOf(columns, rows.indices[k]) > 1 || problem.quadratic) label = LINKING;
      } else if (block !== LINKING && block !== label) label = label === NO_BLOCK ? block : LINKING;
    }
    if (label < 0) continue;
    split.rows[i] = label;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      if (split.columns[rows.indices[k]] === NO_BLOCK) split.columns[rows.indices[k]] = label;
    }
  }
}
