import { reducedCostsOf } from "../master/dual-function.js";
import type { SolveTask } from "../oracles/tasks.js";
import type { Multipliers } from "../result.js";
import { range } from "../vectors.js";
import { ownRowsOfMaster } from "./master-rows.js";
import { Cutter } from "./restrict.js";
import type { Structure } from "./structure.js";

/**
 * The master's share of the bound at given multipliers is `constant` plus the bound of `task`. The master keeps the rows
 * that are its own, and earns what the blocks pay for their copies.
 */
export function masterShare(
  structure: Structure,
  { rows, copies }: Multipliers,
): { constant: number; task: SolveTask } {
  const { master, blocks } = structure;
  const { reduced, sizes } = reducedCostsOf({ matrix: master.rows.matrix, costs: master.costs }, rows);
  let costSize = sizes.reduce((sum, size) => sum + size, 0);
  blocks.forEach((block, k) => {
    for (let j = 0; j < block.copies.length; j++) {
      reduced[block.copies[j]] -= copies[k][j];
      costSize += Math.abs(copies[k][j]);
    }
  });
  const side = (i: number) => (rows[i] > 0 ? master.rows.lower[i] : master.rows.upper[i]);
  const constant = rows.reduce((sum, y, i) => (y === 0 ? sum : sum + y * side(i)), master.offset);
  const columns = range(0, reduced.length);
  const target = new Cutter(master).cut({
    columns,
    rows: ownRowsOfMaster(structure),
    cones: [],
    semidefinite: [],
    products: [],
  });
  return { constant, task: { kind: "solve", target, costs: reduced, costSize, relax: true, gap: 0, effort: 1 } };
}
