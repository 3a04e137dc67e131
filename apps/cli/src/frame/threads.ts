import type { SolveOptions } from "@minorant/solver";
import type { SolvingFlags } from "./session.js";

/** Runs a method that takes `helpers`: the threads of `--threads`, for the dense kernels and the low-rank sweeps. */
export async function threaded<Result>(
  { threads = 1 }: SolvingFlags,
  run: (helpers: SolveOptions["helpers"]) => Promise<Result>,
): Promise<Result> {
  if (threads === 1) return run(undefined);
  const { withSweepThreads } = await import("@minorant/parallel");
  return withSweepThreads(threads, run);
}
