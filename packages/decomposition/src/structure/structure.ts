import type { SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";

/**
 * A problem as a minimisation over blocks and a master. The master has the columns that several blocks share or that no
 * block has, and the linking rows. Models with a partition and stochastic programs both come to this.
 */
export interface Structure {
  /** 1 for a minimisation and −1 for a maximisation. The objective here is this times the problem's. */
  readonly sign: number;
  /** The number of the problem's columns. */
  readonly dimension: number;
  /** It is linear, and holds the whole offset. Its rows lack their entries in the blocks' own columns. */
  readonly master: ConicProblem;
  /** The problem's index of each column of the master. */
  readonly masterColumns: Int32Array;
  readonly blocks: readonly Block[];
  /** Where the input was a model: that model as a minimisation, and its index of each row of the master. */
  readonly whole?: { readonly problem: ConicProblem; readonly masterRows: Int32Array };
}

export interface Block {
  /** Its first columns are copies of the master's, with no linear cost. Then come its own. */
  readonly problem: ConicProblem;
  /** The factor of its objective, such as a probability. */
  readonly weight: number;
  /** The master's index of each copy. */
  readonly copies: Int32Array;
  /** The problem's index of each of its own columns. */
  readonly columns: Int32Array;
  /** The rows of the master that its own columns meet, and the entries there of all its columns. */
  readonly linkingRows: Int32Array;
  readonly linking?: SparseMatrix;
}

export function hasIntegers({ master, blocks }: Structure): boolean {
  return master.integers.length > 0 || blocks.some(({ problem }) => problem.integers.length > 0);
}

/** A point of the problem, from the master's columns and from a point of each block. */
export function assemble(
  structure: Structure,
  master: Float64Array,
  pointOf: (block: number) => Float64Array,
): Float64Array {
  const x = new Float64Array(structure.dimension);
  for (let j = 0; j < master.length; j++) x[structure.masterColumns[j]] = master[j];
  structure.blocks.forEach(({ columns, copies }, k) => {
    const point = pointOf(k);
    for (let j = 0; j < columns.length; j++) x[columns[j]] = point[copies.length + j];
  });
  return x;
}

/** A block's part of a point of the problem. */
export function pointOfBlock({ masterColumns }: Structure, { copies, columns }: Block, x: Float64Array): Float64Array {
  const point = new Float64Array(copies.length + columns.length);
  for (let j = 0; j < copies.length; j++) point[j] = x[masterColumns[copies[j]]];
  for (let j = 0; j < columns.length; j++) point[copies.length + j] = x[columns[j]];
  return point;
}
