import { conicJob, locateError } from "@minorant/app-common";
import { InputError } from "@minorant/core";
import { readSolution } from "@minorant/formats";
import type { Method } from "@minorant/integer";
import { NonconvexError } from "@minorant/problem";
import type { SolveOptions } from "@minorant/solver";
import { Option } from "commander";
import { addCheckpointFlags } from "../frame/checkpoints.js";
import { parseCount, parsePositive } from "../frame/command.js";
import { nameOf } from "../frame/files.js";
import { allowFusedMultiplyAdd, denseOrderOf } from "../frame/fused.js";
import { addProblemFlags, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { placeSolve } from "../frame/placement.js";
import { addQueueFlags, checkQueueFlags, type QueueFlags } from "../frame/queue.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags
  extends ProblemFlags,
    QueueFlags,
    Pick<SolveOptions, "traceBound" | "rank" | "adaptiveTrace" | "maxSubspaceSize"> {
  readonly method?: Method;
  readonly relax?: boolean;
  readonly start?: string;
  readonly memoryLimit?: number;
}

/** An option that the method would pass over is a mistake. */
const METHOD_FLAGS: readonly (readonly [keyof Flags, string, string[]])[] = [
  ["traceBound", "--trace-bound", ["auto", "lowrank", "bundle"]],
  ["rank", "--rank", ["auto", "lowrank"]],
  ["adaptiveTrace", "--adaptive-trace", ["bundle"]],
  ["maxSubspaceSize", "--max-subspace-size", ["bundle"]],
  ["memoryLimit", "--memory-limit", ["auto", "interior", "augmented"]],
];

export default solvingCommand<Flags>({
  examples: [
    "solve model.mps",
    "solve theta.dat-s.gz --method lowrank --tol 1e-5 --solution x.json",
    "solve design.cbf --relax --report run.html",
  ],
  setup(command) {
    const methods = [
      "auto",
      "interior",
      "augmented",
      "lowrank",
      "bundle",
      "simplex",
      "branch-and-bound",
      "outer-approximation",
    ];
    command
      .argument("<file>", "an SDPA, MPS, QPS, LP, CBF, QPLIB or JSON file")
      .addOption(new Option("--method <name>", "the method").choices(methods).default("auto"))
      .option("--relax", "drop the integrality of the variables")
      .option("--start <file>", "start from this stored solution of a problem with the same variables and rows")
      .option("--trace-bound <number>", "lowrank, bundle: a bound on the trace of X, where none follows", parsePositive)
      .option("--rank <count>", "lowrank: the rank to start with", parseCount)
      .option("--adaptive-trace", "bundle: raise the bound on the trace while it is active")
      .option("--max-subspace-size <count>", "bundle: the largest subspace of the model", parseCount)
      .option("--memory-limit <GiB>", "interior: refuse a problem that needs more (default: 4)", parsePositive);
    addQueueFlags(addCheckpointFlags(addProblemFlags(command)), "solve");
  },
  async solve([path], flags, session) {
    const { method, traceBound, rank, adaptiveTrace, maxSubspaceSize, relax = false, memoryLimit } = flags;
    checkQueueFlags(flags);
    for (const [key, flag, methods] of METHOD_FLAGS) {
      if (flags[key] === undefined || methods.includes(method ?? "auto")) continue;
      throw new InputError(`${flag} applies only to --method ${methods.join(" or ")}.`);
    }
    const quadraticLines = new Map<number | undefined, number>();
    const onQuadratic = (row: number | undefined, line: number) => quadraticLines.set(row, line);
    const read = session.read(path, (bytes, options) => problemReader(flags)(bytes, { ...options, onQuadratic }));
    await allowFusedMultiplyAdd(denseOrderOf(read));
    const start = flags.start === undefined ? undefined : session.read(flags.start, readSolution);
    if (start && start.x?.length !== read.costs.length) {
      throw new InputError(`${nameOf(flags.start ?? "")}: The start has no point of ${read.costs.length} numbers.`);
    }
    const settings = {
      start: start && { x: start.x, duals: start.duals },
      method,
      traceBound,
      rank,
      adaptiveTrace,
      maxSubspaceSize,
      memoryLimit: memoryLimit && memoryLimit * 2 ** 30,
    };
    const job = conicJob(read, relax, (problem, options) =>
      placeSolve(problem, { ...options, ...settings }, flags, session),
    );
    return session.run(job, {}).catch((error) => {
      if (error instanceof NonconvexError) error.message += ' "minorant relax qqp" bounds such a problem.';
      throw locateError(error, nameOf(path), quadraticLines);
    });
  },
});
