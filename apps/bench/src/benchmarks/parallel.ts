// These read the wall clock, so they need a machine that is otherwise idle.
import { availableParallelism } from "node:os";
import { Random } from "@minorant/matrix";
import type { PlacementOptions } from "@minorant/parallel";
import { type GraphInput, maxCut } from "@minorant/relaxations";
import type { Oracle } from "@minorant/solver";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { withQueue, withSumModule } from "../instances/oracle-modules.js";
import { type Cell, formatRatio, formatSeconds, printTable } from "../table.js";

const parallel = () => import("@minorant/parallel");
const THREAD_COUNTS = [1, 2, 4, 8, 16].filter((count) => count <= Math.max(2, availableParallelism()));

async function wallTime<Result>(task: () => Promise<Result>): Promise<{ result: Result; seconds: number }> {
  const began = performance.now();
  const result = await task();
  return { result, seconds: (performance.now() - began) / 1000 };
}

export const threads: Benchmark = {
  name: "threads",
  summary: "A sum of 16 functions on threads and on two workers of a queue: [milliseconds of a call…]",
  quick: ["10"],
  async run(args) {
    const { minimizeModule } = await parallel();
    const rows: Cell[][] = [];
    for (const milliseconds of sizesFrom(args, [1, 10, 50])) {
      await withSumModule({ count: 16, dimension: 100, milliseconds }, async (path) => {
        let alone: number | undefined;
        const measure = async (place: string, options: PlacementOptions) => {
          const { result, seconds } = await wallTime(() => minimizeModule(path, options));
          alone ??= seconds;
          const outcome = [result.value.toPrecision(15), result.oracleCalls];
          rows.push([`${milliseconds} ms`, place, ...outcome, formatSeconds(seconds), formatRatio(alone / seconds)]);
        };
        for (const threads of THREAD_COUNTS) await measure(`--threads ${threads}`, { threads });
        await withQueue(path, 2, (redis) => measure("2 workers", { redis }));
      });
    }
    const header = ["Call", "Place", "Objective", "Calls", "Time", "Speed-up"];
    printTable("16 functions of 100 variables, with the start of the threads", header, rows);
  },
};

export const overhead: Benchmark = {
  name: "overhead",
  summary: "What an iteration costs beside its oracles, on threads, in the queue and in the master: [dimension…]",
  quick: ["20"],
  async run(args) {
    const { minimizeModule } = await parallel();
    const rows: Cell[][] = [];
    for (const dimension of sizesFrom(args, [20, 200])) {
      for (const count of [2, 16, 256]) {
        await withSumModule({ count, dimension, milliseconds: 0 }, async (path) => {
          const { seconds, timings, oracleCalls } = await minimizeModule(path, { maxIterations: 100 });
          const master = (seconds - (timings?.oracle ?? 0)) / oracleCalls;
          const onThreads = await roundTrip(path, { threads: 2 });
          const inQueue = await withQueue(path, 2, (redis) => roundTrip(path, { redis }));
          const times = [master, onThreads.first, onThreads.usual, inQueue?.usual, inQueue?.single];
          const breakEven = [onThreads, inQueue].map((trip) => trip && (2 * trip.usual) / count);
          const cells = [...times, ...breakEven].map((time) => (time === undefined ? "" : formatSeconds(time)));
          rows.push([count, dimension, ...cells]);
        });
      }
    }
    const times = ["Master M", "Thread start S", "Threads H", "Queue H", "One job J"];
    const header = ["Functions n", "Dimension", ...times, "Threads pay from", "Queue pays from"];
    printTable("Oracles that cost nothing, on 2 threads or 2 workers", header, rows);
  },
};

/** The seconds to the first answers, and the median seconds of a round of all calls and of one call alone. */
async function roundTrip(path: string, options: PlacementOptions) {
  const { withOracles } = await parallel();
  const began = performance.now();
  return withOracles(path, options, async (problem) => {
    const { functions } = problem as { functions: readonly Oracle[] };
    const point = new Float64Array(problem.dimension);
    const hint = { relativePrecision: 1e-6, nullStepBound: Infinity };
    const round = (asked: readonly Oracle[]) => Promise.all(asked.map((f) => f.evaluate(point.slice(), hint)));
    const median = async (asked: readonly Oracle[]) => {
      const times: number[] = [];
      while (times.length < 201) times.push((await wallTime(() => round(asked))).seconds);
      return times.sort((a, b) => a - b)[100];
    };
    await round(functions);
    const first = (performance.now() - began) / 1000;
    return { first, usual: await median(functions), single: await median(functions.slice(0, 1)) };
  });
}

export const sweepThreads: Benchmark = {
  name: "sweep-threads",
  summary: "Max-cut to 1e-3 with the sweeps on threads: [nodes…]",
  quick: ["20000"],
  async run(args) {
    const { withSweepThreads } = await parallel();
    const rows: Cell[][] = [];
    for (const nodes of sizesFrom(args, [20_000, 250_000])) {
      for (const kind of ["torus", "random"] as const) {
        const graph = sparseGraph(kind, nodes);
        // Otherwise the first run alone would pay for compiling.
        maxCut(graph, { maxIterations: 16, tabuMoves: 0 });
        let alone: number[] | undefined;
        for (const threads of THREAD_COUNTS) {
          const { objective, seconds, timings } = await withSweepThreads(threads, (helpers) =>
            maxCut(graph, { tolerance: 1e-3, helpers }),
          );
          const times = [timings?.factor ?? NaN, seconds];
          alone ??= times;
          const cells = alone.flatMap((base, k) => [formatSeconds(times[k]), formatRatio(base / times[k])]);
          rows.push([kind, nodes, threads, objective.toPrecision(15), ...cells]);
        }
      }
    }
    const header = ["Graph", "Nodes", "Threads", "Bound", "Factor", "Speed-up", "With proof and cut", "Speed-up"];
    printTable("Max-cut", header, rows);
  },
};

/** A twisted torus with weights ±1, or a random graph of mean degree 6. */
function sparseGraph(kind: "torus" | "random", nodes: number): GraphInput {
  const random = new Random(1);
  const degree = kind === "torus" ? 2 : 3;
  const from = Int32Array.from({ length: degree * nodes }, (_, k) => Math.floor(k / degree));
  if (kind === "random") return { nodes, from, to: from.map(() => random.integer(nodes)) };
  const side = Math.round(Math.sqrt(nodes)) | 1;
  const to = from.map((i, k) => (i + (k % 2 === 0 ? 1 : side)) % nodes);
  return { nodes, from, to, weights: Float64Array.from(from, () => 2 * random.integer(2) - 1) };
}
