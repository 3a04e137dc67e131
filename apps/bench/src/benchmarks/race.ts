import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@minorant/matrix";
import type { Benchmark } from "../benchmark.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";

const SUFFIX = ".dat-s";
const DEFAULT_LIMIT = 120;
/** Every solver aims at 1e-6. Objectives that differ by more than this are not the same answer. */
const AGREEMENT = 1e-4;
/** The built command line, seen from the built benchmark. */
const MAIN = fileURLToPath(new URL("../../cli/dist/main.js", import.meta.url));

interface Solver {
  readonly name: string;
  readonly program: string;
  args(file: string): string[];
  /** Finds the objective in the output, which is `sign` times the file's. */
  readonly objective: RegExp;
  readonly sign?: number;
}

const OURS: Solver = {
  name: "Minorant",
  program: process.execPath,
  args: (file) => [MAIN, "solve", file, "--tol", "1e-6", "--threads", "1", "--json"],
  objective: /"status": ?"(?:near_)?optimal".*?"objective": ?([^,\s]+)/s,
};

const PEERS: readonly Solver[] = [
  { name: "CSDP", program: "csdp", args: (file) => [file], objective: /Dual objective value: (\S+)/ },
  {
    name: "DSDP",
    program: "dsdp5",
    args: (file) => [file, "-gaptol", "1e-6"],
    objective: /DSDP Solution: +(\S+)/,
    sign: -1,
  },
];

/** CSDP reads its tolerances from this file in the working folder. */
const CSDP_PARAMETERS = ["param.csdp", "axtol=1e-6\natytol=1e-6\nobjtol=1e-6\n"] as const;

interface Lap {
  readonly seconds: number;
  /** NaN if there was no answer. */
  readonly objective: number;
  readonly isStopped: boolean;
  /** Whether the solver said that it ended short of its tolerance. */
  readonly isRough: boolean;
}

function isOnPath({ program }: Solver): boolean {
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));
}

/** Times a whole process on one thread. */
export function lap(solver: Solver, file: string, cwd: string, limit: number): Lap {
  // These two would pin OpenBLAS to slower kernels than it picks by itself.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
  const env = { ...inherited, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  const options = { cwd, env, encoding: "utf8", timeout: Math.ceil(1000 * limit), killSignal: "SIGKILL" } as const;
  // By the wall clock, as this process's CPU time leaves out the child's.
  const began = performance.now();
  const result = spawnSync(solver.program, solver.args(file), options);
  const seconds = (performance.now() - began) / 1000;
  const objective = (solver.sign ?? 1) * Number(solver.objective.exec(result.stdout ?? "")?.[1]);
  return {
    seconds,
    objective,
    isStopped: seconds >= limit,
    isRough: /near_optimal|Partial Success/.test(result.stdout),
  };
}

/** The cells of one problem, and the faster peer's time over ours. A peer that is stopped counts as the limit. */
function compare(ours: Lap, peers: Lap[], limit: number): { cells: string[]; ratio: number } {
  const agrees = ({ objective }: Lap) => Math.abs(objective - ours.objective) <= AGREEMENT * (1 + Math.abs(objective));
  const isSolved = !Number.isNaN(ours.objective);
  const cell = (run: Lap) => {
    if (run.isStopped) return `> ${formatSeconds(limit)}`;
    if (Number.isNaN(run.objective)) return "not solved";
    const time = formatSeconds(run.seconds) + (run.isRough ? " (rough)" : "");
    return agrees(run) || !isSolved ? time : `differs: ${run.objective}`;
  };
  const rivals = peers.filter((run) => run.isStopped || agrees(run));
  const fastest = Math.min(...rivals.map((run) => Math.min(run.seconds, limit)));
  const ratio = isSolved && rivals.length > 0 ? fastest / ours.seconds : Number.NaN;
  const verdict = Number.isNaN(ratio) ? "" : `${rivals.every((run) => run.isStopped) ? "> " : ""}${formatRatio(ratio)}`;
  return { cells: [...[ours, ...peers].map(cell), verdict], ratio };
}

function parse([folder, ...rest]: readonly string[]): { folder: string; names: string[]; limit: number } {
  if (!folder || !existsSync(folder) || !statSync(folder).isDirectory())
    throw new InputError("The race needs a folder of SDPA files.");
  const all = readdirSync(folder).flatMap((file) => (file.endsWith(SUFFIX) ? [file.slice(0, -SUFFIX.length)] : []));
  const limit = Number(rest.find((arg) => Number(arg) > 0) ?? DEFAULT_LIMIT);
  const given = rest.filter((arg) => !(Number(arg) > 0)).flatMap((arg) => arg.split(","));
  const missing = given.find((name) => !all.includes(name)) ?? (all.length === 0 ? "*" : undefined);
  if (missing !== undefined) throw new InputError(`There is no file ${missing}${SUFFIX} in ${folder}.`);
  return { folder: resolve(folder), names: given.length > 0 ? given : all.sort(), limit };
}

export const race: Benchmark = {
  name: "race",
  summary:
    "Whole processes beside csdp and dsdp5, if on the PATH. Arguments: a folder of SDPA files, names, seconds (120)",
  run(args) {
    const { folder, names, limit } = parse(args);
    if (!existsSync(MAIN)) throw new InputError("The race needs the built command line: run npm run setup.");
    const peers = PEERS.filter(isOnPath);
    const cwd = mkdtempSync(join(tmpdir(), "minorant-race-"));
    try {
      writeFileSync(join(cwd, CSDP_PARAMETERS[0]), CSDP_PARAMETERS[1]);
      const results = names.map((name) => {
        console.error(`Racing on ${name}`);
        const [ours, ...others] = [OURS, ...peers].map((solver) =>
          lap(solver, join(folder, name + SUFFIX), cwd, limit),
        );
        return compare(ours, others, limit);
      });
      const header = ["Problem", OURS.name, ...peers.map(({ name }) => name), "Speed-up"];
      printTable(
        "Semidefinite programs at 1e-6, on one thread",
        header,
        results.map(({ cells }, k) => [names[k], ...cells]),
      );
      const logs = results.map(({ ratio }) => Math.log(ratio)).filter(Number.isFinite);
      const mean = formatRatio(Math.exp(logs.reduce((sum, value) => sum + value, 0) / logs.length));
      if (peers.length === 0) console.log("\nNo peer is on the PATH. Debian has them as coinor-csdp and dsdp.");
      else if (logs.length > 0)
        console.log(`\nGeometric mean over ${logs.length} of ${names.length}: ${mean} the faster peer's speed`);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  },
};
