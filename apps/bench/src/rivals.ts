// Times whole processes of the command line beside those of CSDP and DSDP.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@minorant/core";
import { formatRatio, formatSeconds, printTable } from "./table.js";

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
  /** The methods that ran, if the solver names them. */
  readonly method?: string;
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
    method: /"method": ?"([^"]+)"/.exec(result.stdout)?.[1],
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
  // A problem that only a peer solves is a loss, and counts with the limit as our time.
  const answers = peers.filter((run) => !Number.isNaN(run.objective)).map((run) => run.seconds);
  if (!isSolved && answers.length > 0) {
    const ratio = Math.min(...answers) / limit;
    return { cells: [...[ours, ...peers].map(cell), `< ${formatRatio(ratio)}`], ratio };
  }
  const ratio = isSolved && rivals.length > 0 ? fastest / ours.seconds : Number.NaN;
  const verdict = Number.isNaN(ratio) ? "" : `${rivals.every((run) => run.isStopped) ? "> " : ""}${formatRatio(ratio)}`;
  return { cells: [...[ours, ...peers].map(cell), verdict], ratio };
}

export interface Entrant {
  readonly name: string;
  /** Gives the path of the SDPA file, and of another file if Minorant is to read that. It may write them to `folder`. */
  files(folder: string): readonly [sdpa: string, own?: string];
}

/** One line for each method that `auto` chose, so that no method's mean gains from the runs of another. */
export function meansByMethod(results: readonly { method: string; ratio: number }[]): string[] {
  const counted = results.filter(({ ratio }) => Number.isFinite(ratio));
  return [...new Set(counted.map(({ method }) => method))].map((method) => {
    const logs = counted.filter((result) => result.method === method).map(({ ratio }) => Math.log(ratio));
    const mean = Math.exp(logs.reduce((sum, value) => sum + value) / logs.length);
    return `Geometric mean for ${method}, over ${logs.length}: ${formatRatio(mean)} the faster peer's speed`;
  });
}

/** Runs every solver on every problem for at most `limit` seconds, and prints the table and the means. */
export function runRace(entrants: readonly Entrant[], limit: number): void {
  if (!existsSync(MAIN)) throw new InputError("The race needs the built command line: run npm run setup.");
  const peers = PEERS.filter(isOnPath);
  const cwd = mkdtempSync(join(tmpdir(), "minorant-race-"));
  try {
    writeFileSync(join(cwd, CSDP_PARAMETERS[0]), CSDP_PARAMETERS[1]);
    const results = entrants.map(({ name, files }) => {
      console.error(`Racing on ${name}`);
      const [sdpa, own = sdpa] = files(cwd);
      const ours = lap(OURS, own, cwd, limit);
      const others = peers.map((peer) => lap(peer, sdpa, cwd, limit));
      return { name, method: ours.method ?? "unfinished", ...compare(ours, others, limit) };
    });
    printTable(
      "Semidefinite programs at 1e-6, on one thread",
      ["Problem", "Method", OURS.name, ...peers.map(({ name }) => name), "Speed-up"],
      results.map(({ name, method, cells }) => [name, method, ...cells]),
    );
    const absent = "No peer is on the PATH. Debian has them as coinor-csdp and dsdp.";
    console.log(`\n${peers.length > 0 ? meansByMethod(results).join("\n") : absent}`);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
