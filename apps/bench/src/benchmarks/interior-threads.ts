// This reads the wall clock, so it needs a machine that is otherwise idle.
import { availableParallelism } from "node:os";
import { interiorPoint } from "@minorant/conic";
import { runSteps } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, createProblem } from "@minorant/problem";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { type Cell, formatRatio, formatSeconds, printTable } from "../table.js";

const THREAD_COUNTS = [1, 2, 4, 8, 16].filter((count) => count <= Math.max(2, availableParallelism()));

export const interiorThreads: Benchmark = {
  name: "interior-threads",
  summary: "The interior-point method on threads, for Lovász's theta of a random graph: [nodes] [edges]",
  quick: ["100", "1500"],
  async run(args) {
    const { withSweepThreads } = await import("@minorant/parallel");
    const sizes = sizesFrom(args, []);
    const [nodes = 200, edges = 20 * nodes] = sizes;
    // One run spends its time on the Schur complement, and the other on the block.
    const graphs =
      sizes.length > 0
        ? [[nodes, edges]]
        : [
            [nodes, edges],
            [900, 900],
          ];
    // Otherwise the first run alone would pay for compiling.
    runSteps(interiorPoint(theta(100, 600)));
    const rows: Cell[][] = [];
    for (const [order, count] of graphs) {
      const problem = theta(order, count);
      let alone: number | undefined;
      for (const threads of THREAD_COUNTS) {
        const { objective, iterations, seconds } = await withSweepThreads(threads, (helpers) =>
          runSteps(interiorPoint(problem, { tolerance: 1e-7, helpers })),
        );
        alone ??= seconds;
        const outcome = [objective.toPrecision(17), iterations, formatSeconds(seconds), formatRatio(alone / seconds)];
        rows.push([order, problem.costs.length, threads, ...outcome]);
      }
    }
    const header = ["Order", "Variables", "Threads", "Objective", "Iterations", "Time", "Speed-up"];
    printTable("Interior point, with the start of the threads", header, rows);
  },
};

/** Minimise t subject to tI + Σ xₑEₑ ⪰ 11', for a random graph with about so many edges. */
function theta(nodes: number, edges: number): ConicProblem {
  const random = new Random(1);
  const density = edges / ((nodes * (nodes - 1)) / 2);
  const block = new BlockBuilder();
  let variables = 1;
  for (let j = 0; j < nodes; j++) {
    block.add(0, j, j, 1);
    for (let i = j; i < nodes; i++) {
      block.add(-1, i, j, 1);
      if (i > j && random.uniform() < density) block.add(variables++, i, j, 1);
    }
  }
  return createProblem({ costs: new Float64Array(variables).fill(1, 0, 1), semidefinite: [block.build(nodes)] });
}
