import { checkCount, InputError } from "@minorant/core";
import {
  type BlockData,
  type DecomposeInput,
  type DecomposeOptions,
  type DecomposeResult,
  type DecomposeSnapshot,
  decomposeAsync,
} from "@minorant/decomposition";
import { type CheckpointOptions, withCheckpoints } from "../checkpoints/keeper.js";
import type { PlacementOptions } from "../minimize.js";
import { BlockQueue } from "./queue.js";
import { BlockThreads } from "./threads.js";

export type ParallelDecomposeOptions = Omit<DecomposeOptions, "resume" | "onSnapshot"> &
  PlacementOptions &
  CheckpointOptions;

/**
 * `decomposeAsync` with the blocks on threads or on the workers of a queue, and with checkpoints. The result is the
 * same wherever the blocks are solved.
 */
export async function decomposeInParallel(
  input: DecomposeInput,
  options: ParallelDecomposeOptions = {},
): Promise<DecomposeResult> {
  const { threads = 1, redis, blocks = "auto", sample, seed = 1, signal } = options;
  checkCount("threads", threads, 1);
  if (redis !== undefined && threads > 1) {
    throw new InputError("With redis, the blocks are solved on the workers. Give the threads to them.");
  }
  let placed: BlockQueue | BlockThreads | undefined;
  const workers = async (data: readonly BlockData[], usesHighs: boolean) => {
    const set = { blocks: data, usesHighs };
    if (redis !== undefined) placed = await BlockQueue.open(set, { ...options, redis });
    // A signal cannot reach a thread that is inside HiGHS, so even a single thread is then not the caller's.
    else if (threads > 1 || (signal && usesHighs)) placed = new BlockThreads(set, threads);
    return placed;
  };
  const identity = { decompose: input, blocks, ...(sample !== undefined && { sample, seed }) };
  try {
    return await withCheckpoints<DecomposeResult, DecomposeSnapshot>(identity, options, ({ resume, onSnapshot }) =>
      decomposeAsync(input, { ...options, resume, onSnapshot, workers }),
    );
  } finally {
    await placed?.close();
  }
}
