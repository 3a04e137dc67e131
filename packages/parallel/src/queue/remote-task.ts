import type { OptimizeOptions, OptimizeResult } from "@minorant/integer";
import type { Task, TaskRunOptions, TaskSolution } from "@minorant/task";
import type { QueueOptions } from "./options.js";
import { type RemoteSolve, submitSolve } from "./remote-solve.js";

/** The task's run, held at the point where it waits for its solver. */
interface Handover {
  readonly solve: RemoteSolve;
  /** They pass the progress to the task's callbacks. */
  readonly hooks: OptimizeOptions;
  deliver(result: OptimizeResult): void;
}

/**
 * Queues a task's problem, as it is now, with the task's parameters. The result becomes `task.solution` unless the task
 * has changed by then. The signal and the callbacks are heeded while `result` waits.
 */
export async function submitTask(
  task: Task,
  { redis, patience, onWarning, ...options }: QueueOptions & TaskRunOptions,
): Promise<RemoteSolve<TaskSolution>> {
  let solution: Promise<TaskSolution>;
  const { solve, hooks, deliver } = await new Promise<Handover>((handOver, fail) => {
    solution = task.optimizeAsync({
      ...options,
      async solver(problem, hooks) {
        const solve = await submitSolve(problem, { ...hooks, redis, patience, onWarning });
        return new Promise((deliver) => handOver({ solve, hooks, deliver }));
      },
    });
    solution.catch(fail);
  });
  return {
    id: solve.id,
    poll: () => solve.poll(),
    stop: () => solve.stop(),
    async result({ signal, onProgress } = {}) {
      const signals = [signal, hooks.signal].filter((given) => given !== undefined);
      const result = await solve.result({
        signal: AbortSignal.any(signals),
        onProgress: (progress) =>
          [onProgress, hooks.onProgress].map((call) => call?.(progress)).includes("stop") && "stop",
      });
      deliver(result);
      return solution;
    },
  };
}
