import { SparseBuilder } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { range } from "../vectors.js";
import type { Block, Structure } from "./structure.js";

/** The master's rows that have no entry in a block's own columns. */
export function ownRowsOfMaster({ master, blocks }: Structure): number[] {
  const isLinking = new Uint8Array(master.rows.lower.length);
  for (const { linkingRows } of blocks) for (const i of linkingRows) isLinking[i] = 1;
  return range(0, isLinking.length).filter((i) => !isLinking[i]);
}

/**
 * Gives each block those rows of the master that have only columns of which it has copies. A block that chooses its
 * copies freely then chooses feasible ones. `given` lists the rows that some block has got.
 */
export function withMasterRows(
  structure: Structure,
  blocks = structure.blocks,
): { blocks: Block[]; given: Set<number> } {
  const { rows } = structure.master;
  const candidates = ownRowsOfMaster(structure);
  const { columnStarts, rowIndices, values } = rows.matrix.transpose();
  const entriesOf = (i: number) => range(columnStarts[i], columnStarts[i + 1]);
  const given = new Set<number>();
  const extend = ({ problem, copies }: Block) => {
    const places = new Map(Array.from(copies, (j, place) => [j, place]));
    const fits = (i: number) => copies.length > 0 && entriesOf(i).every((k) => places.has(rowIndices[k]));
    const added = candidates.filter(fits);
    const { matrix } = problem.rows;
    if (added.length === 0) return { added, matrix };
    const builder = new SparseBuilder();
    builder.addMatrix(0, 0, matrix);
    added.forEach((i, row) => {
      given.add(i);
      for (const k of entriesOf(i)) builder.add(matrix.rows + row, places.get(rowIndices[k]) as number, values[k]);
    });
    return { added, matrix: builder.build(matrix.rows + added.length, matrix.columns) };
  };
  let last: { block: Block; extension: ReturnType<typeof extend> } | undefined;
  const extended = blocks.map((block): Block => {
    const own = block.problem.rows;
    if (last?.block.copies !== block.copies || last.block.problem.rows.matrix !== own.matrix) {
      last = { block, extension: extend(block) };
    }
    const { added, matrix } = last.extension;
    const sides = (side: "lower" | "upper") => Float64Array.from([...own[side], ...added.map((i) => rows[side][i])]);
    const problem: ConicProblem = {
      ...block.problem,
      rows: { ...own, matrix, lower: sides("lower"), upper: sides("upper") },
    };
    return { ...block, problem };
  });
  return { blocks: extended, given };
}
