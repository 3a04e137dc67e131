import type { SemidefiniteCone } from "@minorant/cones";
import { Heap, SCHUR_LANES, type SchurKernels, schurModule, schurWorkBytes } from "@minorant/kernels";
import type { KktSystem } from "@minorant/qp";
import type { SchurPlan } from "./schur-plan.js";

/** Below this many products in one complement, a WebAssembly memory costs more to set up than it saves. */
const PLAIN_BELOW = 4000;
/** Products between two yields: some tens of milliseconds. */
const WORK_PER_STEP = 5e7;

type Arrays = Exclude<keyof SchurPlan, "order" | "variables" | "needed">;

/** The Schur complement of the semidefinite blocks, Mₐᵦ = ⟨WFₐW, F_b⟩, where W is the inverse scaling point. */
export class SchurComplement {
  private readonly heap: Heap<SchurKernels>;
  private readonly pointers: Record<Arrays, number>[];
  private readonly point: number;
  private readonly work: number;
  private readonly table: number;
  private readonly columns: number;

  constructor(private readonly plans: readonly SchurPlan[]) {
    const most = (size: (plan: SchurPlan) => number) => plans.reduce((top, plan) => Math.max(top, size(plan)), 0);
    const products = plans.reduce((sum, plan) => sum + plan.variables.length * plan.places.length, 0);
    const heap = new Heap(schurModule, { plain: products < PLAIN_BELOW });
    const order = most((plan) => plan.order);
    this.heap = heap;
    this.point = heap.allocate(8 * (order * order + 1));
    this.work = heap.allocate(schurWorkBytes(order));
    this.table = heap.allocate(4 * SCHUR_LANES * most((plan) => plan.positions.length));
    this.columns = heap.allocate(8 * SCHUR_LANES * most((plan) => plan.variables.length));
    this.pointers = plans.map((plan) => ({
      positions: this.store(plan.positions),
      entryStarts: this.store(plan.entryStarts),
      places: this.store(plan.places),
      weights: this.store(plan.weights),
      termStarts: this.store(plan.termStarts),
      vectorStarts: this.store(plan.vectorStarts),
      indices: this.store(plan.indices),
      values: this.store(plan.values),
    }));
  }

  /** Adds each block's complement to the dense block of the same number in `system`. */
  *addTo(system: KktSystem, cones: readonly SemidefiniteCone[]): Generator<unknown, void, unknown> {
    let work = 0;
    for (let block = 0; block < cones.length; block++) {
      const { variables, needed, termStarts, entryStarts } = this.plans[block];
      this.heap.f64.set(cones[block].inversePoint.data, this.point / 8);
      for (let first = 0; first < variables.length; first += SCHUR_LANES) {
        this.addColumns(system, block, first);
        const terms = termStarts[first + 1] - termStarts[first];
        work += SCHUR_LANES * (terms * needed[first] + entryStarts[variables.length] - entryStarts[first]);
        if (work < WORK_PER_STEP) continue;
        work = 0;
        yield;
      }
    }
  }

  private addColumns(system: KktSystem, block: number, first: number): void {
    const { point, work, table, columns } = this;
    const { kernels, f64 } = this.heap;
    const { order, variables, needed } = this.plans[block];
    const { termStarts, vectorStarts, indices, values, positions, entryStarts, places, weights } = this.pointers[block];
    const left = variables.length - first;
    const lanes = Math.min(SCHUR_LANES, left);
    const terms = termStarts + 4 * first;
    kernels.congruences(
      order,
      point,
      lanes,
      terms,
      vectorStarts,
      indices,
      values,
      needed[first],
      positions,
      work,
      table,
    );
    kernels.innerProducts(left, entryStarts + 4 * first, places, weights, table, columns);
    for (let lane = 0; lane < lanes; lane++) {
      system.addBlockColumn(block, first + lane, f64, columns / 8 + (SCHUR_LANES + 1) * lane, SCHUR_LANES);
    }
  }

  private store(array: Int32Array | Float64Array): number {
    const pointer = this.heap.allocate(array.byteLength);
    if (array instanceof Int32Array) this.heap.i32.set(array, pointer / 4);
    else this.heap.f64.set(array, pointer / 8);
    return pointer;
  }
}
