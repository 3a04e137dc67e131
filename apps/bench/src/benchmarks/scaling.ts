import { Random } from "@minorant/matrix";
import { createBundleSolver, minimize } from "@minorant/solver";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { type AgentDual, agentDual } from "../instances/agents.js";
import { liveBytes } from "../memory.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { timed } from "../timing.js";
import { minimizeByVolume } from "../volume.js";

const TOLERANCE = 1e-5;

/** The number of resources for a number of agents. */
const FAMILIES: Record<string, (agents: number) => number> = {
  "50 variables": () => 50,
  "half as many variables as functions": (agents) => Math.max(agents >> 1, 10),
};

function measure(problem: AgentDual) {
  const before = liveBytes();
  const solver = createBundleSolver(problem);
  const { result, seconds } = timed(() => solver.solve({ tolerance: TOLERANCE }));
  const bytes = liveBytes() - before;
  // This use keeps the solver alive until its memory has been counted.
  const { timings } = solver.report();
  return { result, each: seconds / result.oracleCalls, bytes, inOracles: timings.oracle / result.seconds };
}

const percent = (share: number): string => `${Math.round(100 * share)}%`;

export const scaling: Benchmark = {
  name: "scaling",
  summary:
    "time and memory of the bundle method against the number of functions, beside the volume algorithm [functions…]",
  run(args) {
    const counts = sizesFrom(args, [100, 1000, 10_000]);
    for (const [family, resources] of Object.entries(FAMILIES)) {
      // Code that is not yet compiled would flatter the ratios.
      for (const count of [100, 1000]) minimize(agentDual(new Random(2), count, resources(count)), { tolerance: 1e-3 });
      let last: ReturnType<typeof measure> | undefined;
      const rows = counts.map((count) => {
        const problem = agentDual(new Random(1), count, resources(count));
        const now = measure(problem);
        const { status, value, oracleCalls, seconds } = now.result;
        const volume = minimizeByVolume(problem, seconds);
        const growth = last ? [formatRatio(now.each / last.each), formatRatio(now.bytes / last.bytes)] : ["", ""];
        last = now;
        return [
          ...[count, status, oracleCalls, formatSeconds(now.each), growth[0]],
          ...[`${(now.bytes / 2 ** 20).toFixed(1)} MiB`, growth[1], percent(1 - now.inOracles)],
          ...[volume.oracleCalls, percent(1 - volume.inOracles), ((volume.value - value) / value).toExponential(0)],
        ];
      });
      printTable(
        `A sum in ${family}, to ${TOLERANCE}. The volume algorithm gets the same time, and its value is above by the last column.`,
        [
          "Functions",
          "Status",
          "Calls",
          "Each",
          "Growth",
          "Memory",
          "Growth",
          "Outside",
          "Volume: calls",
          "Outside",
          "Above",
        ],
        rows,
      );
    }
  },
};
