// Sweeps on several threads. A chunk of rows begins once the earlier chunks with its neighbours are done, so each row
// sees just what it would see on one thread, and the result is the same to the last bit.

import { NumericalError } from "@minorant/core";
import type { KernelHelpers, LowRankKernels, SharedKernels } from "@minorant/kernels";
import type { LowRankHeap } from "../factor/rows.js";
import { idealSpeedup, REACH, type SweepPlan, sweepChunk } from "./chunks.js";

/** Threads that a run may call on. `withSweepThreads` of `@minorant/parallel` provides them. */
export interface SweepHelpers extends KernelHelpers {
  /** Posts `share` to one more thread, which calls `helpSweeps` with it until the caller ends that thread. */
  start(share: SweepShare): void;
}

/** @internal What the threads of one run have in common. */
export interface SweepShare extends SharedKernels {
  readonly control: SharedArrayBuffer;
  readonly waits: Int32Array;
  /** The number of the thread that it is for. The run's own is 0. */
  readonly seat: number;
}

/** Below this order a whole run is over before a thread has started and warmed up. */
export const SMALLEST_SHARED_ORDER = 10_000;
/** A further thread must promise this share of a whole one, as it also costs traffic between the caches. */
const LEAST_GAIN = 0.3;
/** Each thread has a row of doubles to itself in the work area, with a gap against false sharing. */
const SEAT_ROWS = 2;
const MOST_THREADS = 32;
/** Polls before a thread sleeps: longer than a chunk takes, so that it sleeps only if another has lost its core. */
const SPINS = 50_000;

/** Words of the control block: the chunks not yet taken, and the number of the sweep. */
const LEFT = 0;
const SWEEP = 1;
/** The chunks' states follow, on a cache line of their own. */
const STATES = 16;
const [DONE, FAILED] = [1, 2];
const PLAN_FIELDS = ["order", "size", "matrix", "weights", "rank", "v", "work", "omega", "isScattered"] as const;

/** Sweeps with helpers, if the order of the rows leaves them enough to do. Returns the sum of the squared moves. */
export function sharedSweep(
  heap: LowRankHeap,
  waits: Int32Array | undefined,
  helpers: SweepHelpers,
): ((plan: SweepPlan) => number) | undefined {
  if (!heap.shared || !waits) return undefined;
  const most = Math.min(helpers.count + 1, MOST_THREADS);
  let threads = 1;
  while (threads < most && idealSpeedup(waits, threads + 1) >= idealSpeedup(waits, threads) + LEAST_GAIN) threads++;
  if (threads === 1) return undefined;
  const control = new SharedArrayBuffer(8 * (PLAN_FIELDS.length + waits.length) + 4 * (STATES + waits.length));
  const share = { ...heap.shared, control, waits, seat: 0 };
  for (let seat = 1; seat < threads; seat++) helpers.start({ ...share, seat });
  const leader = new Member(heap.kernels, share);
  return (plan) => leader.lead(plan);
}

/** @internal Takes part in the sweeps of a run on another thread. It never returns. */
export function helpSweeps(share: SweepShare): never {
  const { exports } = new WebAssembly.Instance(share.code, { env: { memory: share.memory } });
  const helper = new Member(exports as unknown as LowRankKernels, share);
  for (;;) helper.help();
}

class Member {
  private readonly fields: Float64Array;
  private readonly moves: Float64Array;
  private readonly words: Int32Array;
  private readonly count: number;
  private sweep = 0;
  private plan: SweepPlan | undefined;
  /** All chunks before this one are known to be done. */
  private settled = 0;

  constructor(
    private readonly kernels: LowRankKernels,
    private readonly share: SweepShare,
  ) {
    this.count = share.waits.length;
    this.fields = new Float64Array(share.control, 0, PLAN_FIELDS.length);
    this.moves = new Float64Array(share.control, this.fields.byteLength, this.count);
    this.words = new Int32Array(share.control, this.fields.byteLength + this.moves.byteLength);
  }

  /** The leader takes chunks like the others, so it never waits for a helper that has not started. */
  lead(plan: SweepPlan): number {
    const { words, count } = this;
    this.fields.set(PLAN_FIELDS.map((name) => Number(plan[name])));
    words.fill(0, STATES);
    words[SWEEP]++;
    Atomics.store(words, LEFT, count);
    Atomics.notify(words, LEFT);
    this.takeChunks();
    let moved = 0;
    for (let chunk = 0; chunk < count; chunk++) {
      if (this.awaitChange(STATES + chunk) === FAILED) throw new NumericalError("A thread failed in a sweep.");
      moved += this.moves[chunk];
    }
    return moved;
  }

  help(): void {
    this.awaitChange(LEFT);
    this.takeChunks();
  }

  private takeChunks(): void {
    const { words } = this;
    for (let left = Atomics.load(words, LEFT); left > 0; left = Atomics.load(words, LEFT)) {
      if (Atomics.compareExchange(words, LEFT, left, left - 1) === left) this.run(this.count - left);
    }
  }

  private run(chunk: number): void {
    let state = FAILED;
    try {
      const plan = this.currentPlan();
      for (; this.settled < chunk - REACH; this.settled++) this.awaitChange(STATES + this.settled);
      for (let waits = this.share.waits[chunk], before = chunk - 1; waits !== 0; waits >>>= 1, before--) {
        if (waits & 1) this.awaitChange(STATES + before);
      }
      this.moves[chunk] = sweepChunk(this.kernels, plan, chunk);
      state = DONE;
    } finally {
      Atomics.store(this.words, STATES + chunk, state);
      Atomics.notify(this.words, STATES + chunk);
    }
  }

  /** The plan cannot change while this thread holds a chunk. */
  private currentPlan(): SweepPlan {
    if (this.plan && this.sweep === this.words[SWEEP]) return this.plan;
    const [order, size, matrix, weights, rank, v, area, omega, scattered] = this.fields;
    const work = area + 8 * SEAT_ROWS * rank * this.share.seat;
    this.plan = { order, size, matrix, weights, rank, v, work, omega, isScattered: scattered === 1 };
    this.sweep = this.words[SWEEP];
    this.settled = 0;
    return this.plan;
  }

  /** Waits until a word is not 0, and returns it. */
  private awaitChange(index: number): number {
    for (let spins = 0; ; spins++) {
      const value = Atomics.load(this.words, index);
      if (value !== 0) return value;
      if (spins >= SPINS) Atomics.wait(this.words, index, 0);
    }
  }
}
