import { LimitError } from "@minorant/core";
import {
  DENSE_WORK_BYTES,
  Heap,
  type KernelHelpers,
  SemidefiniteRecord as Record,
  SCHUR_LANES,
  type SemidefiniteKernels,
  STRIP_ROWS,
  SemidefiniteSweep as SweepRecord,
  schurWorkBytes,
  semidefiniteModule,
  Team,
} from "@minorant/kernels";
import { svecLength } from "@minorant/matrix";
import type { SchurPlan } from "./schur-plan.js";
import type { SlackPattern } from "./sweeps.js";

/** A block's place in the kernels' memory. All numbers but the order are pointers, or offsets in bytes. */
export interface Block {
  readonly order: number;
  readonly record: number;
  readonly offset: number;
  readonly square: number;
  readonly dualFactor: number;
}

/** Consecutive blocks or strips for one call of a kernel. */
export interface Batch {
  readonly pointer: number;
  readonly count: number;
  readonly flops: number;
}

/** A call has about this much work: enough to hide its cost, and little enough to share out evenly. */
export const FLOPS_PER_CALL = 1e6;
/** With less work in an iteration, a run is over before a thread has started and warmed up. */
const SHARED_FLOPS = 1e8;
/** A pass over an entry of a matrix takes as long as this many flops of a product. */
const FLOPS_PER_ENTRY = 30;
/** The results of Schur columns that are held at once. They fit the second cache, unless the columns are very long. */
const COLUMN_DOUBLES = 2 ** 16;
const GROUPS_PER_THREAD = 8;
const RECORD_BYTES = 4 * Record.fields;
const SCHUR_ARRAYS = [
  "positions",
  "needed",
  "entryStarts",
  "places",
  "weights",
  "termStarts",
  "vectorStarts",
  "indices",
  "values",
] as const;

/** The kernels' memory for all semidefinite blocks, and the threads that work on it. */
export class BlockMemory {
  readonly heap: Heap<SemidefiniteKernels>;
  readonly team: Team<SemidefiniteKernels>;
  readonly blocks: Block[] = [];
  readonly blockBatches: Batch[];
  readonly stripBatches: Batch[];
  /** The doubles in a vector with the `svec` of every block. */
  readonly length: number;
  /** Six such vectors: the point, S⁻¹, a step, and a result. */
  readonly s: number;
  readonly z: number;
  readonly inverse: number;
  readonly ds: number;
  readonly dz: number;
  readonly result: number;
  /** The work area of this thread, three vectors of the largest order, and an integer. */
  readonly work: number;
  readonly lanczos: readonly number[];
  readonly failure: number;
  /** Room for `columnDoubles` entries of the Schur complement. */
  readonly columns: number;
  readonly columnDoubles: number;
  private readonly stored = new Map<Int32Array, number>();

  constructor(plans: readonly SchurPlan[], patterns: readonly SlackPattern[], helpers?: KernelHelpers) {
    const most = (size: (plan: SchurPlan) => number) => plans.reduce((top, plan) => Math.max(top, size(plan)), 0);
    const flops = plans.reduce((sum, plan) => sum + plan.order ** 3 + plan.variables.length * plan.places.length, 0);
    const threads = helpers?.startTeam && flops >= SHARED_FLOPS ? helpers.count + 1 : 1;
    this.heap = new Heap(semidefiniteModule, { shared: threads > 1 });
    this.length = plans.reduce((sum, { order }) => sum + svecLength(order), 0);
    const vector = () => this.allocate(8 * this.length);
    this.s = vector();
    this.z = vector();
    this.inverse = vector();
    this.ds = vector();
    this.dz = vector();
    this.result = vector();
    const schurBytes = most((plan) => schurWorkBytes(plan.order) + 4 * SCHUR_LANES * plan.positions.length);
    const areas = Array.from({ length: threads }, () => this.allocate(Math.max(DENSE_WORK_BYTES, schurBytes)));
    this.work = areas[0];
    this.lanczos = [0, 1, 2].map(() => this.allocate(8 * most((plan) => plan.order)));
    this.failure = this.allocate(4);
    const groupDoubles = SCHUR_LANES * most((plan) => plan.variables.length);
    this.columnDoubles = Math.max(COLUMN_DOUBLES, GROUPS_PER_THREAD * threads * groupDoubles);
    this.columns = this.allocate(8 * this.columnDoubles);
    const records = this.allocate(RECORD_BYTES * plans.length);
    for (let b = 0, offset = 0; b < plans.length; offset += 8 * svecLength(plans[b++].order)) {
      this.blocks.push(this.writeRecord(records + RECORD_BYTES * b, offset, plans[b], patterns[b]));
    }
    this.stored.clear();
    const blockFlops = plans.map(({ order }) => order * order * (order + FLOPS_PER_ENTRY));
    this.blockBatches = batchesOf(records, RECORD_BYTES, blockFlops);
    this.stripBatches = this.listStrips(patterns);
    this.team = new Team(this.heap, areas, helpers);
  }

  private writeRecord(record: number, offset: number, plan: SchurPlan, pattern: SlackPattern): Block {
    const { order } = plan;
    // It also holds Z and S⁻¹ side by side for the Schur complement, of which one more double may be read.
    const square = this.allocate(8 * (order * Math.max(2 * order, order + STRIP_ROWS) + 1));
    const dualFactor = this.allocate(8 * order * order);
    const set = (field: number, value: number) => {
      this.heap.i32[record / 4 + field] = value;
    };
    set(Record.order, order);
    set(Record.offset, offset);
    set(Record.square, square);
    set(Record.dualFactor, dualFactor);
    set(Record.pivots, this.storeOnce(pattern.pivots));
    set(Record.variables, plan.variables.length);
    for (const name of ["product", "forward", "backward"] as const) {
      const { targets, starts, indices } = pattern[name];
      set(Record[name] + SweepRecord.targets, this.storeOnce(targets));
      set(Record[name] + SweepRecord.starts, this.storeOnce(starts));
      set(Record[name] + SweepRecord.indices, this.storeOnce(indices));
      set(Record[name] + SweepRecord.values, this.allocate(8 * indices.length));
    }
    for (const name of SCHUR_ARRAYS) set(Record[name], this.store(plan[name]));
    return { order, record, offset, square, dualFactor };
  }

  private listStrips(patterns: readonly SlackPattern[]): Batch[] {
    const pairs: number[] = [];
    const flops: number[] = [];
    this.blocks.forEach(({ order, record }, b) => {
      const { product, forward } = patterns[b];
      for (let first = 0; first < order; first += STRIP_ROWS) {
        pairs.push(record, first);
        flops.push(STRIP_ROWS * (2 * product.indices.length + 4 * forward.indices.length + FLOPS_PER_ENTRY * order));
      }
    });
    return batchesOf(this.store(new Int32Array(pairs)), 8, flops);
  }

  private storeOnce(array: Int32Array): number {
    const pointer = this.stored.get(array) ?? this.store(array);
    this.stored.set(array, pointer);
    return pointer;
  }

  private store(array: Int32Array | Float64Array): number {
    const pointer = this.allocate(array.byteLength);
    if (array instanceof Int32Array) this.heap.i32.set(array, pointer / 4);
    else this.heap.f64.set(array, pointer / 8);
    return pointer;
  }

  private allocate(bytes: number): number {
    try {
      return this.heap.allocate(bytes);
    } catch (cause) {
      throw new LimitError("The semidefinite blocks do not fit the kernels' memory, which is at most 4 GiB.", {
        cause,
      });
    }
  }
}

/** Groups items that lie `bytes` apart. An item that has the work of a whole call stays alone. */
function batchesOf(first: number, bytes: number, itemFlops: readonly number[]): Batch[] {
  const batches: Batch[] = [];
  for (let from = 0, to = 1; from < itemFlops.length; from = to++) {
    let flops = itemFlops[from];
    while (to < itemFlops.length && flops + itemFlops[to] <= FLOPS_PER_CALL) flops += itemFlops[to++];
    batches.push({ pointer: first + bytes * from, count: to - from, flops });
  }
  return batches;
}
