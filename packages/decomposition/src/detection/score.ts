import { LINKING, NO_BLOCK } from "@minorant/problem";
import type { Split } from "./split.js";
import { lengthOf, type Structure } from "./structure.js";

/** With this many variables for each multiplier, the work of the bundle method halves a partition's worth. */
const VARIABLES_PER_MULTIPLIER = 3;

/** What blocks are worth whose bound is no better than that of the LP relaxation. */
const WEAK_BOUND = 0.3;

/** A block with more of the variables is about as hard as the whole problem. */
const LARGEST_SHARE = 0.75;

/** Below this `shape`, most of the problem is in no block, or there are about as many multipliers as variables. */
const LEAST_SHAPE = 0.25;

/** Any matrix has a few rows that share no column. In an assignment, the blocks hold half of the entries. */
const LEAST_ENTRIES_IN_BLOCKS = 0.3;

export interface Score {
  /** From 0 to 1. Of two partitions, the one with the higher value is expected to do better. */
  readonly value: number;
  readonly isUseful: boolean;
}

/**
 * How well blocks of the sizes nₖ divide a problem: the chance that two random variables lie in different blocks,
 * (Σ nₖ)² − Σ nₖ² over n², reduced for the number of multipliers.
 */
export function shapeOf(inBlocks: number, sumOfSquares: number, total: number, multipliers: number): number {
  if (inBlocks === 0) return 0;
  // The square root keeps a few large blocks, with their stronger bound, ahead of many small ones with more multipliers.
  const apart = Math.sqrt((inBlocks * inBlocks - sumOfSquares) / (total * total));
  return apart / (1 + (VARIABLES_PER_MULTIPLIER * multipliers) / total);
}

export function scoreOf(structure: Structure, split: Split): Score {
  const { rows, columns, isInteger, problem } = structure;
  const sizes = new Int32Array(split.blockCount);
  const hasIntegers = new Uint8Array(split.blockCount);
  let [slacks, linkingColumns] = [0, 0];
  for (let j = 0; j < columns.count; j++) {
    const block = split.columns[j];
    if (block === LINKING) linkingColumns++;
    else if (block === NO_BLOCK) slacks += Number(lengthOf(columns, j) <= 1);
    else {
      sizes[block]++;
      hasIntegers[block] |= isInteger[j];
    }
  }
  let [linkingRows, entriesInBlocks] = [0, 0];
  for (let i = 0; i < rows.count; i++) {
    if (split.rows[i] !== LINKING) entriesInBlocks += lengthOf(rows, i);
    else if (lengthOf(rows, i) > 1) linkingRows++;
  }
  const inBlocks = sizes.reduce((sum, size) => sum + size, 0);
  const squares = sizes.reduce((sum, size) => sum + size * size, 0);
  // Continuous blocks share one value of a linking column. Integer blocks each get a copy, with its own multiplier.
  const shared = linkingColumns > 0 && hasIntegers.includes(1) ? countCopies(structure, split) : linkingColumns;
  const shape = shapeOf(inBlocks, squares, columns.count - slacks, linkingRows + Math.sqrt(shared * linkingColumns));
  const share = entriesInBlocks / rows.starts[rows.count];
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const isUseful = shape >= LEAST_SHAPE && share >= LEAST_ENTRIES_IN_BLOCKS && largest <= LARGEST_SHARE * inBlocks;
  if (shape === 0) return { value: 0, isUseful };
  let strength = 1;
  if (problem.integers.length > 0) {
    const isIntegral = findIntegralBlocks(structure, split);
    const strong = sizes.reduce((sum, size, k) => (hasIntegers[k] && !isIntegral[k] ? sum + size : sum), 0);
    strength = WEAK_BOUND + ((1 - WEAK_BOUND) * strong) / inBlocks;
  }
  return { value: shape * Math.sqrt(share) * strength, isUseful };
}

function countCopies({ columns }: Structure, split: Split): number {
  const latest = new Int32Array(split.blockCount).fill(-1);
  let copies = 0;
  for (let j = 0; j < columns.count; j++) {
    for (let k = columns.starts[j]; split.columns[j] === LINKING && k < columns.starts[j + 1]; k++) {
      const block = split.rows[columns.indices[k]];
      if (block === LINKING || latest[block] === j) continue;
      latest[block] = j;
      copies++;
    }
  }
  return copies;
}

/**
 * The blocks whose matrix is that of a network, or its transpose: every column, or every row, has at most one +1 and one
 * −1. Their LP has integer vertices, so they cannot improve on the LP relaxation (Geoffrion, 1974).
 */
function findIntegralBlocks({ rows, columns, values }: Structure, split: Split): Uint8Array {
  const [byRows, byColumns] = [0, 0].map(() => new Uint8Array(split.blockCount).fill(1));
  const signsInColumn = new Uint8Array(columns.count);
  for (let i = 0; i < rows.count; i++) {
    const block = split.rows[i];
    if (block === LINKING || !(byRows[block] || byColumns[block])) continue;
    let own = 0;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) own += Number(split.columns[rows.indices[k]] === block);
    let signsInRow = 0;
    for (let k = rows.starts[i]; k < rows.starts[i + 1] && lengthOf(rows, i) > 1; k++) {
      const j = rows.indices[k];
      const sign = values[k] > 0 ? 1 : 2;
      if (Math.abs(values[k]) !== 1) byRows[block] = byColumns[block] = 0;
      if (own === 1 || split.columns[j] !== block) continue;
      if (signsInRow & sign) byRows[block] = 0;
      if (signsInColumn[j] & sign) byColumns[block] = 0;
      signsInRow |= sign;
      signsInColumn[j] |= sign;
    }
  }
  return byRows.map((holds, block) => holds | byColumns[block]);
}
