import type { Work } from "@minorant/core";
import { FLOPS_PER_STEP } from "../work.js";
import type { BlockMemory } from "./memory.js";

/** The columns that are eliminated together, and the rows that one call updates. */
const PANEL = 128;

/** Cholesky's factorisation of a large dense matrix, by panels whose rows the threads share. Returns whether it exists. */
export function* choleskyInSteps({ heap, team, work }: BlockMemory, order: number, matrix: number): Work<boolean> {
  const at = (row: number, column: number) => matrix + 8 * (row + column * order);
  let flops = 0;
  for (let first = 0; first < order; first += PANEL) {
    const width = Math.min(PANEL, order - first);
    const rest = first + width;
    if (heap.kernels.cholesky(width, at(first, first), order, work) < width) return false;
    for (let i = rest; i < order; i += PANEL) {
      const rows = Math.min(PANEL, order - i);
      team.add("solveTriangular", rows, width, at(first, first), 1, order, false, false, at(i, first), 1, order);
    }
    team.finish();
    for (let j = rest; j < order; j += PANEL) {
      const columns = Math.min(PANEL, order - j);
      const panel = at(j, first);
      team.add("multiply", order - j, columns, width, -1, panel, 1, order, panel, order, 1, at(j, j), order, true);
      flops += 2 * (order - j) * columns * width;
      if (flops < FLOPS_PER_STEP * team.threads) continue;
      team.finish();
      flops = 0;
      yield;
    }
    team.finish();
  }
  return true;
}
