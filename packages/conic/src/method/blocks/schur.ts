import type { Work } from "@minorant/core";
import { SCHUR_LANES } from "@minorant/kernels";
import type { KktSystem } from "@minorant/qp";
import { FLOPS_PER_STEP } from "../work.js";
import { type BlockMemory, FLOPS_PER_CALL } from "./memory.js";
import type { SchurPlan } from "./schur-plan.js";

/** These products gather their operands, so each takes as long as this many flops of a dense product. */
const FLOPS_PER_PRODUCT = 6;

/** The columns of one block that one call computes, and the doubles in which it leaves them. */
interface Columns {
  readonly block: number;
  readonly first: number;
  readonly end: number;
  readonly doubles: number;
  readonly flops: number;
}

/** The Schur complement of the semidefinite blocks, Mₐᵦ = ⟨ZFₐS⁻¹, F_b⟩. */
export class SchurComplement {
  /** The work of one complement. */
  readonly flops: number;
  private readonly calls: Columns[] = [];
  private readonly sizes: number[];

  constructor(
    private readonly memory: BlockMemory,
    plans: readonly SchurPlan[],
  ) {
    this.sizes = plans.map(({ variables }) => variables.length);
    const room = memory.columnDoubles / (2 * memory.team.threads);
    plans.forEach((plan, block) => {
      const size = plan.variables.length;
      for (let first = 0, end = 0; first < size; first = end) {
        let doubles = 0;
        let flops = 0;
        for (
          ;
          end < size && flops < FLOPS_PER_CALL && doubles + SCHUR_LANES * (size - end) <= room;
          end += SCHUR_LANES
        ) {
          doubles += SCHUR_LANES * (size - end);
          flops += groupFlops(plan, end);
        }
        this.calls.push({ block, first, end: Math.min(end, size), doubles, flops });
      }
    });
    this.flops = this.calls.reduce((sum, { flops }) => sum + flops, 0);
  }

  /** Adds each block's complement to the dense block of the same number in `system`. S⁻¹ must be up to date. */
  *addTo(system: KktSystem): Work<void> {
    const { team, heap, blocks, z, inverse, columns, columnDoubles } = this.memory;
    const { calls } = this;
    for (const { order, offset, square } of blocks) {
      heap.kernels.expand(order, z + offset, square);
      heap.kernels.expand(order, inverse + offset, square + 8 * order * order);
    }
    const budget = FLOPS_PER_STEP * team.threads;
    for (let from = 0, to = 0, flops = 0; from < calls.length; from = to) {
      for (let used = 0; to < calls.length && used + calls[to].doubles <= columnDoubles && flops < budget; to++) {
        const { block, first, end } = calls[to];
        team.add("schurColumns", blocks[block].record, first, end, blocks[block].square, columns + 8 * used);
        used += calls[to].doubles;
        flops += calls[to].flops;
      }
      team.finish();
      for (let k = from, at = columns / 8; k < to; at += calls[k++].doubles) this.scatter(calls[k], at, system);
      if (flops < budget) continue;
      flops = 0;
      yield;
    }
  }

  private scatter({ block, first, end }: Columns, from: number, system: KktSystem): void {
    const { f64 } = this.memory.heap;
    for (let group = first, at = from; group < end; group += SCHUR_LANES) {
      for (let lane = 0; lane < SCHUR_LANES && group + lane < end; lane++) {
        system.addBlockColumn(block, group + lane, f64, at + (SCHUR_LANES + 1) * lane, SCHUR_LANES);
      }
      at += SCHUR_LANES * (this.sizes[block] - group);
    }
  }
}

/** The work of the columns from `first` on that go through the kernel together. */
function groupFlops({ order, variables, termStarts, vectorStarts, needed, entryStarts }: SchurPlan, first: number) {
  const terms = termStarts[first + 1] - termStarts[first];
  const vectorEntries = vectorStarts[2 * termStarts[first + 1]] - vectorStarts[2 * termStarts[first]];
  const laterEntries = entryStarts[variables.length] - entryStarts[first];
  return FLOPS_PER_PRODUCT * SCHUR_LANES * (order * vectorEntries + terms * needed[first] + laterEntries);
}
