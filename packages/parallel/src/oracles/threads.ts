import type { MinimizeProblem } from "@minorant/solver";
import { startPool } from "../pool.js";
import type { Call, Evaluator } from "./delegate.js";
import { functionsOf, isOracle } from "./module.js";

/**
 * Deals the oracles out to the threads in turn. Each stays with its thread and sees its calls in order, so its state,
 * and with it every iterate, is the same for any number of threads. Returns nothing if one thread would have them all.
 */
export async function threadEvaluator(
  path: string,
  problem: MinimizeProblem,
  threads: number,
): Promise<Evaluator | undefined> {
  const oracles = functionsOf(problem).flatMap((f, index) => (isOracle(f) ? [index] : []));
  const count = Math.min(threads, oracles.length);
  if (count < 2) return undefined;
  const threadOf = new Map(oracles.map((index, k) => [index, k % count]));
  const home = ({ index }: Call) => threadOf.get(index) ?? 0;
  // A pool gives a task to whichever thread is free, so each thread is a pool of its own.
  const pools = await Promise.all(Array.from({ length: count }, () => startPool("oracle-thread", 1)));
  return {
    split: (calls) =>
      pools.map((_, thread) => calls.filter((call) => home(call) === thread)).filter((batch) => batch.length > 0),
    evaluate: (calls) => pools[home(calls[0])].run({ path, calls }, { name: "evaluate" }),
    async close() {
      await Promise.all(pools.map((pool) => pool.destroy()));
    },
  };
}
