// This reads the wall clock, so it needs a machine that is otherwise idle.

import { relativeGap } from "@minorant/core";
import { optimizeAsync } from "@minorant/integer";
import { deterministicEquivalent, listScenarios } from "@minorant/problem";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { serverLocation } from "../instances/server-location.js";
import { type Cell, formatRatio, formatSeconds, printTable } from "../table.js";

const [SERVERS, CLIENTS] = [6, 30];
/** Evaluations of all scenarios. Both runs take the same steps, so they do the same work. */
const ROUNDS = 5;

export const decomposition: Benchmark = {
  name: "decomposition",
  summary: "Integer scenarios on one and two threads, and solve on the whole model for as long: [scenarios…]",
  async run(args) {
    const { decomposeInParallel } = await import("@minorant/parallel");
    const rows: Cell[][] = [];
    for (const scenarios of sizesFrom(args, [200])) {
      const program = serverLocation(SERVERS, CLIENTS, scenarios);
      const cells = (bound: number, incumbent: number, seconds: number) => [
        ...[bound, incumbent].map((value) => (Number.isFinite(value) ? value.toFixed(3) : "none")),
        Number.isFinite(incumbent - bound) ? `${(100 * relativeGap(incumbent, bound)).toFixed(2)}%` : "",
        formatSeconds(seconds),
      ];
      let alone: number | undefined;
      for (const threads of [1, 2]) {
        const { objective, incumbent, seconds } = await decomposeInParallel(program, {
          threads,
          maxIterations: ROUNDS,
        });
        alone ??= seconds;
        const figures = cells(objective, incumbent, seconds);
        rows.push([`decompose --threads ${threads}`, scenarios, ...figures, formatRatio(alone / seconds)]);
      }
      const whole = await optimizeAsync(deterministicEquivalent(program, listScenarios(program)), { timeLimit: alone });
      rows.push(["solve", scenarios, ...cells(whole.bound, whole.objective, whole.seconds)]);
    }
    const header = ["Command", "Scenarios", "Bound", "Incumbent", "Gap", "Time", "Speed-up"];
    printTable(`Server location with ${SERVERS} servers and ${CLIENTS} clients`, header, rows);
  },
};
