import type { LowRankKernels } from "@minorant/kernels";

/**
 * Rows in a chunk: few enough for a sum in single precision, for the compiler to step in early, and for several chunks
 * of one colour to lie side by side.
 */
export const CHUNK_ROWS = 128;
/** Rows whose neighbours are fetched together. */
const TOUCH_ROWS = 32;

/** The arguments of one sweep. `matrix`, `weights`, `v` and `work` are pointers. */
export interface SweepPlan {
  readonly order: number;
  readonly size: number;
  readonly matrix: number;
  readonly weights: number;
  readonly rank: number;
  readonly v: number;
  readonly work: number;
  readonly omega: number;
  readonly isScattered: boolean;
}

export function chunkCount(order: number): number {
  return Math.ceil(order / CHUNK_ROWS);
}

/** Moves the rows of a chunk in turn, and returns the sum of their squared moves. */
export function sweepChunk(kernels: LowRankKernels, plan: SweepPlan, chunk: number): number {
  const { size, matrix, weights, rank, v, work, omega, isScattered } = plan;
  const last = Math.min(plan.order, (chunk + 1) * CHUNK_ROWS);
  const rows = isScattered ? TOUCH_ROWS : CHUNK_ROWS;
  let moved = 0;
  for (let i = chunk * CHUNK_ROWS; i < last; i += rows) {
    const end = Math.min(last, i + rows);
    if (isScattered) kernels.touch(matrix, i, end, rank * size, v);
    moved += kernels.sweep(size, matrix, weights, i, end, rank, v, work, omega);
  }
  return moved;
}

/** So many chunks before it may still be at work when a chunk begins: the bits of one word. */
export const REACH = 32;

/** For each chunk c, the earlier ones that hold a neighbour of its rows: bit k stands for chunk c − 1 − k. */
export function findWaits(starts: Int32Array, indices: Int32Array): Int32Array {
  const order = starts.length - 1;
  const waits = new Int32Array(chunkCount(order));
  for (let chunk = 0; chunk < waits.length; chunk++) {
    const end = starts[Math.min(order, (chunk + 1) * CHUNK_ROWS)];
    for (let k = starts[chunk * CHUNK_ROWS]; k < end; k++) {
      const back = chunk - 1 - Math.floor(indices[k] / CHUNK_ROWS);
      if (back >= 0 && back < REACH) waits[chunk] |= 1 << back;
    }
  }
  return waits;
}

/** How much faster so many threads would sweep, if all chunks took the same time and were begun in order. */
export function idealSpeedup(waits: Int32Array, threads: number): number {
  const ends = new Int32Array(waits.length);
  const free = new Int32Array(threads);
  for (let chunk = 0, older = 0; chunk < waits.length; chunk++) {
    if (chunk > REACH) older = Math.max(older, ends[chunk - 1 - REACH]);
    let start = Math.max(free[0], older);
    for (let back = 0; back < REACH; back++) {
      if (waits[chunk] & (1 << back)) start = Math.max(start, ends[chunk - 1 - back]);
    }
    free[0] = ends[chunk] = start + 1;
    free.sort();
  }
  return waits.length / free[threads - 1];
}
