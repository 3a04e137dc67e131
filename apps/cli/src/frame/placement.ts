// Where `solve` runs: here, on a thread, or on another machine.

import { InputError, type Progress } from "@minorant/core";
import { type OptimizeOptions, type OptimizeResult, withSimplexFallback } from "@minorant/integer";
import { type ConicProblem, hasLogic, type Solution } from "@minorant/problem";
import { type SolveOptions, solveAsync } from "@minorant/solver";
import { checkpointed } from "./checkpoints.js";
import type { QueueFlags } from "./queue.js";
import type { Session, SolvingFlags } from "./session.js";
import { threaded } from "./threads.js";

export async function placeSolve(
  problem: ConicProblem,
  options: OptimizeOptions & Pick<SolveOptions, "start">,
  flags: SolvingFlags & QueueFlags,
  session: Session,
): Promise<Solution> {
  const { method = "auto" } = options;
  const { redis, patience, threads = 1 } = flags;
  const isHere = problem.integers.length === 0 && !hasLogic(problem) && isSolversOwn(method);
  if ((flags.checkpoint ?? flags.resume) !== undefined) {
    if (redis !== undefined) throw new InputError("A solve with --redis keeps no checkpoints.");
    if (!isHere || isDense(method) || problem.semidefinite.length === 0) {
      throw new InputError("Only the methods lowrank and bundle, for semidefinite programs, keep checkpoints.");
    }
  }
  if (redis !== undefined && threads > 1) throw new InputError("With --redis, give the threads to the workers.");
  if (redis !== undefined) return withoutBasis(await solveRemotely(problem, options, { redis, patience }, session));
  if (!isHere) return solveOnThread(problem, options);
  const first = await solveHere(problem, { ...options, method }, flags, session);
  if (method !== "auto" || first.status === "optimal") return first;
  return withSimplexFallback(problem, first, options, (remaining) =>
    solveOnThread(problem, { ...remaining, method: "simplex" }),
  );
}

/** HiGHS holds its thread until it is done, and this one has to stay free to see Ctrl-C. */
async function solveOnThread(problem: ConicProblem, options: OptimizeOptions): Promise<Solution> {
  const { optimizeOnThread } = await import("@minorant/parallel");
  return withoutBasis(await optimizeOnThread(problem, options));
}

function withoutBasis({ basis: _, ...solution }: OptimizeResult): Solution {
  return solution;
}

function isSolversOwn(method: string): method is NonNullable<SolveOptions["method"]> {
  return ["auto", "interior", "augmented", "lowrank", "bundle"].includes(method);
}

function isDense(method: string): boolean {
  return method === "interior" || method === "augmented";
}

function solveHere(problem: ConicProblem, options: SolveOptions, flags: SolvingFlags, session: Session) {
  const { method, traceBound, adaptiveTrace } = options;
  let isWatching = (flags.checkpoint ?? flags.resume) !== undefined;
  const onProgress = (progress: Progress) => {
    if (isWatching && isDense(progress.method)) {
      isWatching = false;
      const name = progress.method === "interior" ? "interior-point" : "augmented Lagrangian";
      session.warn(`The ${name} method is running, which keeps no checkpoints. --method lowrank does.`);
    }
    return options.onProgress?.(progress);
  };
  const identity = { [method === "bundle" ? "bundle" : "lowrank"]: problem, traceBound, adaptiveTrace };
  return checkpointed(identity, flags, session, (hooks) =>
    threaded(flags, (helpers) => solveAsync(problem, { ...options, ...hooks, helpers, onProgress })),
  );
}

async function solveRemotely(
  problem: ConicProblem,
  options: OptimizeOptions,
  queue: QueueFlags & { readonly redis: string },
  session: Session,
) {
  const { QueueError, submitSolve } = await import("@minorant/parallel");
  const solve = await submitSolve(problem, { ...options, ...queue, onWarning: (message) => session.warn(message) });
  // Nobody will ask for the result again, so a worker that comes later must not find the job.
  const withdraw = async () => {
    await solve.stop();
    if ((await solve.poll()).state === "finished") await solve.result();
  };
  try {
    return await solve.result(options);
  } catch (error) {
    if (error instanceof QueueError) await withdraw().catch(() => {});
    throw error;
  }
}
