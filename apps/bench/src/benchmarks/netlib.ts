import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { interiorPoint } from "@minorant/conic";
import { InputError, runSteps } from "@minorant/core";
import { readMps } from "@minorant/formats";
import loadHighs from "highs";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { timed } from "../timing.js";

/** Each solver gets the better of this many runs on each problem, so that neither pays for its first compilation. */
const RUNS = 2;
/** The objectives must agree to this, or the times are not comparable. */
const AGREEMENT = 1e-6;

type Highs = Awaited<ReturnType<typeof loadHighs>>;

/** HiGHS with its default method. As for Minorant, reading the file is not timed. */
function timeHighs(highs: Highs, data: Uint8Array): { result: number; seconds: number } {
  const model = highs.createModel({ format: "mps", data });
  try {
    model.options.set("output_flag", false);
    const { seconds } = timed(() => model.run());
    return { result: model.getObjectiveValue(), seconds };
  } finally {
    model.dispose();
  }
}

function best<Run extends { seconds: number }>(run: () => Run): Run {
  return Array.from({ length: RUNS }, run).reduce((first, second) => (second.seconds < first.seconds ? second : first));
}

export const netlib: Benchmark = {
  name: "netlib",
  summary: "The interior-point method beside HiGHS. Arguments: a folder of MPS files, and a row count to exceed (500)",
  async run([folder, ...rest]) {
    if (!folder || !existsSync(folder) || !statSync(folder).isDirectory()) {
      throw new InputError("The netlib benchmark needs a folder of MPS files.");
    }
    const [smallest] = sizesFrom(rest, [500]);
    const highs = await loadHighs();
    const logRatios: number[] = [];
    const files = readdirSync(folder).filter((name) => /\.mps$/i.test(name));
    const table = files.sort().flatMap((file) => {
      const data = readFileSync(join(folder, file));
      const problem = readMps(data);
      if (problem.rows.matrix.rows <= smallest) return [];
      const ours = best(() => timed(() => runSteps(interiorPoint(problem))));
      const theirs = best(() => timeHighs(highs, data));
      const { status, objective, iterations } = ours.result;
      const agrees = Math.abs(objective - theirs.result) <= AGREEMENT * (1 + Math.abs(objective));
      if (agrees) logRatios.push(Math.log(ours.seconds / theirs.seconds));
      const ratio = agrees ? formatRatio(ours.seconds / theirs.seconds) : "no common optimum";
      const times = [ours, theirs].map(({ seconds }) => formatSeconds(seconds));
      return [[file.slice(0, -4), problem.rows.matrix.rows, status, iterations, ...times, ratio]];
    });
    if (table.length === 0) throw new InputError(`No MPS file in ${folder} has more than ${smallest} rows.`);
    const header = ["Problem", "Rows", "Status", "Iterations", "Minorant", "HiGHS", "Time ratio"];
    printTable(`Linear programs of more than ${smallest} rows`, header, table);
    const mean = Math.exp(logRatios.reduce((sum, value) => sum + value, 0) / logRatios.length);
    console.log(`\nGeometric mean over ${logRatios.length} of ${table.length}: ${formatRatio(mean)} the time of HiGHS`);
  },
};
