import { type ConicProblem, incidenceMatrix, LINKING, NO_BLOCK, type Partition } from "@minorant/problem";

/** A rectangle of cells: its first column, its first row, its width and its height. */
type Box = readonly [number, number, number, number];

/** The matrix of a problem, sorted into its blocks and reduced to a grid of cells. Its size does not grow with the problem. */
export interface BlockPattern {
  readonly caption: string;
  readonly width: number;
  readonly height: number;
  /** Row by row: 0 for an empty cell, or else 1 + an index into `PARTS`. */
  readonly cells: Uint8Array;
  /** For each of `PARTS`, where it lies. */
  readonly boxes: readonly (readonly Box[])[];
}

export const PARTS = ["blocks", "linking rows", "linking columns"] as const;

/** Finer cells would be smaller than a pixel. */
const [MOST_COLUMNS, MOST_ROWS] = [480, 200];

export function blockPattern(problem: ConicProblem, partition: Partition, caption: string): BlockPattern {
  const { blockCount, variables } = partition;
  const constraints = Int32Array.from([...partition.rows, ...partition.cones, ...partition.semidefinite]);
  const rows = arrange(constraints, blockCount, MOST_ROWS);
  const columns = arrange(variables, blockCount, MOST_COLUMNS);
  const [width, height] = [columns.length, rows.length];
  const cells = new Uint8Array(width * height);
  incidenceMatrix(problem).forEach((_, i, j) => {
    const part = constraints[i] === LINKING ? 1 : variables[j] === LINKING ? 2 : 0;
    cells[rows.cells[i] * width + columns.cells[j]] = 1 + part;
  });
  const box = ([x, across]: readonly number[], [y, down]: readonly number[]): Box[] =>
    across > 0 && down > 0 ? [[x, y, across, down]] : [];
  const blocks = blockCount > MOST_ROWS ? [] : Array.from({ length: blockCount }, (_, k) => k);
  const borderHeight = rows.extentOf(LINKING)[1];
  const boxes = [
    blocks.flatMap((k) => box(columns.extentOf(k), rows.extentOf(k))),
    box([0, width], [0, borderHeight]),
    box(columns.extentOf(LINKING), [borderHeight, height - borderHeight]),
  ];
  return { caption, width, height, cells, boxes };
}

/** Puts what links first, then the blocks in turn, and last what is in no block. */
function arrange(labels: Int32Array, blockCount: number, most: number) {
  const groupOf = (label: number) => (label === NO_BLOCK ? blockCount + 1 : label + 1);
  const starts = new Int32Array(blockCount + 3);
  for (const label of labels) starts[groupOf(label) + 1]++;
  for (let group = 1; group < starts.length; group++) starts[group] += starts[group - 1];
  const length = Math.max(1, Math.min(most, labels.length));
  const scale = length / labels.length;
  const next = starts.slice();
  const extentOf = (label: number) => {
    const group = groupOf(label);
    return [starts[group] * scale, (starts[group + 1] - starts[group]) * scale];
  };
  return { length, extentOf, cells: labels.map((label) => Math.floor((next[groupOf(label)]++ + 0.5) * scale)) };
}
