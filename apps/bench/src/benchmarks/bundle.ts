import { Random } from "@minorant/matrix";
import { type BundleSettings, createBundleSolver, type MinimizeProblem, minimize } from "@minorant/solver";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { chain, coveringDual, distance, polyhedron, resourceDual } from "../instances/oracles.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { timed } from "../timing.js";

/** One row for each problem, with the calls and the time under each of the settings. */
function compare(
  title: string,
  problems: Record<string, MinimizeProblem>,
  variants: Record<string, BundleSettings>,
): void {
  const rows = Object.entries(problems).map(([name, problem]) => [
    name,
    ...Object.values(variants).map((settings) => {
      const { result, seconds } = timed(() => minimize(problem, { ...settings, maxOracleCalls: 5000 }));
      const note = result.status === "optimal" ? "" : ` (${result.status})`;
      return `${result.oracleCalls} calls, ${formatSeconds(seconds)}${note}`;
    }),
  ]);
  printTable(title, ["Function", ...Object.keys(variants)], rows);
}

export const weights: Benchmark = {
  name: "weights",
  summary: "the bundle method's weight rules on Lagrangian duals [variables…]",
  quick: ["200"],
  run(args) {
    const problems = sizesFrom(args, [200, 400]).flatMap((dimension) => [
      [`covering, ${dimension}`, { dimension, lower: 0, ...coveringDual(new Random(1), dimension) }],
      [`resources, ${dimension}`, { dimension, lower: 0, ...resourceDual(new Random(1), dimension, 2000, 1) }],
    ]);
    compare("Weight rules, to a tolerance of 1e-6", Object.fromEntries(problems), {
      "descentRate (default)": {},
      helmbergKiwiel: { weightRule: "helmbergKiwiel" },
      reversalQuasiNewton: { weightRule: "reversalQuasiNewton" },
    });
  },
};

export const metrics: Benchmark = {
  name: "metrics",
  summary: "proximal terms on functions whose variables are scaled by 1e-2 to 1e2 [variables]",
  quick: ["30"],
  run(args) {
    const [dimension] = sizesFrom(args, [50]);
    const random = new Random(1);
    const scales = new Float64Array(dimension).map(() => 10 ** random.uniform(-2, 2));
    const sum = (count: number) => ({
      dimension,
      functions: Array.from({ length: count }, () => distance(random, scales)),
    });
    compare(
      `Metrics in ${dimension} badly scaled variables`,
      { "one distance": sum(1), "three distances": sum(3) },
      {
        identity: { proximalTerm: "identity" },
        "diagonal (default)": {},
        diagonalPlusLowRank: { proximalTerm: "diagonalPlusLowRank" },
        dense: { proximalTerm: "dense" },
      },
    );
  },
};

export const sums: Benchmark = {
  name: "sums",
  summary: "a sum of many functions with and without the sum bundle [functions]",
  run(args) {
    const [length] = sizesFrom(args, [1000]);
    const random = new Random(1);
    const distances = Array.from({ length }, () =>
      distance(
        random,
        new Float64Array(50).map(() => random.uniform(0.5, 2)),
      ),
    );
    const polyhedra = Array.from({ length }, () => ({
      ...polyhedron(random, 5),
      transform: { indices: random.permutation(200).slice(0, 5) },
    }));
    const problems = {
      "distances in 50 variables": { dimension: 50, functions: distances },
      "polyhedra in 5 of 200 variables": { dimension: 200, functions: polyhedra },
    };
    compare(`A sum of ${length} functions`, problems, {
      "local models": { sumBundle: false },
      "sum bundle": { sumBundle: true },
      "auto (default)": {},
    });
  },
};

export const warmStart: Benchmark = {
  name: "warm-start",
  summary: "oracle calls to solve again after 5% more variables are appended, beside a cold start [variables]",
  run(args) {
    const [dimension] = sizesFrom(args, [200]);
    const count = Math.ceil(dimension / 20);
    const all = dimension + count;
    const kinds = {
      "resources, some scarce": (random: Random) => [resourceDual(random, all, 2000, 1)],
      "resources of five firms": (random: Random) =>
        Array.from({ length: 5 }, () => resourceDual(random, all, 400, 0.3)),
      covering: (random: Random) => [coveringDual(random, all)],
    };
    const rows = Object.entries(kinds).map(([name, make]) => {
      let [warm, cold] = [0, 0];
      for (const seed of [1, 2, 3]) {
        const functions = make(new Random(seed));
        const solver = createBundleSolver({ dimension, lower: 0, functions });
        solver.solve();
        solver.modify((change) => change.appendVariables({ count, lower: 0 }));
        warm += solver.solve().oracleCalls;
        cold += minimize({ dimension: all, lower: 0, functions }).oracleCalls;
      }
      return [name, warm, cold, formatRatio(warm / cold)];
    });
    printTable(
      `Calls over three seeds, from ${dimension} to ${all} variables`,
      ["Dual", "Warm", "Cold", "Ratio"],
      rows,
    );
  },
};

export const dimensions: Benchmark = {
  name: "dimensions",
  summary: "the cost of 200 bundle iterations with bounds, against the dimension [variables…]",
  run(args) {
    const rows = sizesFrom(args, [12_500, 25_000, 50_000, 100_000]).map((dimension) => {
      const problem = { dimension, lower: -0.5, upper: 0.5, ...chain(new Random(1), dimension) };
      const { result, seconds } = timed(() => minimize(problem, { maxIterations: 200, tolerance: 1e-12 }));
      const each = seconds / result.iterations;
      const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
      return [dimension, result.iterations, formatSeconds(each), formatSeconds(each / dimension), `${megabytes} MB`];
    });
    printTable("Bounded variables", ["Variables", "Iterations", "Each", "For each variable", "Peak memory"], rows);
  },
};
