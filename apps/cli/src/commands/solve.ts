import type { Method } from "@minorant/integer";
import { InputError } from "@minorant/matrix";
import type { SolveOptions } from "@minorant/solver";
import { Option } from "commander";
import { addCheckpointFlags } from "../frame/checkpoints.js";
import { parseCount, parsePositive } from "../frame/command.js";
import { locateError } from "../frame/failure.js";
import { allowFusedMultiplyAdd } from "../frame/fused.js";
import { addProblemFlags, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { formatCount } from "../frame/numbers.js";
import { placeSolve } from "../frame/placement.js";
import { addQueueFlags } from "../frame/queue.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags extends ProblemFlags, Pick<SolveOptions, "traceBound" | "rank" | "adaptiveTrace" | "maxSubspaceSize"> {
  readonly method?: Method;
  readonly relax?: boolean;
  readonly memoryLimit?: number;
}

/** An option that the method would pass over is a mistake. */
const METHOD_FLAGS: readonly (readonly [keyof Flags, string, string[]])[] = [
  ["traceBound", "--trace-bound", ["auto", "lowrank", "bundle"]],
  ["rank", "--rank", ["auto", "lowrank"]],
  ["adaptiveTrace", "--adaptive-trace", ["bundle"]],
  ["maxSubspaceSize", "--max-subspace-size", ["bundle"]],
  ["memoryLimit", "--memory-limit", ["auto", "interior"]],
];

export default solvingCommand<Flags>({
  examples: [
    "solve model.mps",
    "solve theta.dat-s.gz --method lowrank --tol 1e-5 --solution x.json",
    "solve design.cbf --relax --report run.html",
  ],
  setup(command) {
    const methods = ["auto", "interior", "lowrank", "bundle", "simplex", "branch-and-bound", "outer-approximation"];
    command
      .argument("<file>", "an SDPA, MPS, QPS, LP, CBF, QPLIB or JSON file")
      .addOption(new Option("--method <name>", "the method").choices(methods).default("auto"))
      .option("--relax", "drop the integrality of the variables")
      .option("--trace-bound <number>", "lowrank, bundle: a bound on the trace of X, where none follows", parsePositive)
      .option("--rank <count>", "lowrank: the rank to start with", parseCount)
      .option("--adaptive-trace", "bundle: raise the bound on the trace while it is active")
      .option("--max-subspace-size <count>", "bundle: the largest subspace of the model", parseCount)
      .option("--memory-limit <GiB>", "interior: refuse a problem that needs more (default: 4)", parsePositive);
    addQueueFlags(addCheckpointFlags(addProblemFlags(command)), "solve");
  },
  async solve([path], flags, session) {
    const { method, traceBound, rank, adaptiveTrace, maxSubspaceSize, relax, memoryLimit } = flags;
    for (const [key, flag, methods] of METHOD_FLAGS) {
      if (flags[key] === undefined || methods.includes(method ?? "auto")) continue;
      throw new InputError(`${flag} applies only to --method ${methods.join(" or ")}.`);
    }
    const quadraticLines = new Map<number | undefined, number>();
    const onQuadratic = (row: number | undefined, line: number) => quadraticLines.set(row, line);
    const read = session.read(path, (bytes, options) => problemReader(flags)(bytes, { ...options, onQuadratic }));
    const { costs, rows, conic, semidefinite, integers, variableNames } = read;
    const relaxed = Boolean(relax) && integers.length > 0;
    if (semidefinite.length > 0) await allowFusedMultiplyAdd(costs.length);
    const options = {
      ...session.runOptions(),
      traceBound,
      rank,
      adaptiveTrace,
      maxSubspaceSize,
      memoryLimit: memoryLimit && memoryLimit * 2 ** 30,
    };
    const problem = relaxed ? { ...read, integers: new Int32Array(0) } : read;
    const solution = await placeSolve(problem, { ...options, method }, flags, session).catch((error) => {
      throw locateError(error, path, quadraticLines);
    });
    const sizes = {
      variable: costs.length,
      "integer variable": problem.integers.length,
      row: rows.lower.length,
      cone: conic.cones.length,
      "semidefinite block": semidefinite.length,
    };
    const size = Object.entries(sizes).flatMap(([noun, count]) => (count > 0 ? [formatCount(count, noun)] : []));
    return {
      solution: { kind: "conic", ...solution, ...(relaxed && { extras: { relaxed } }) },
      facts: [["problem", size.join(", ") + (relaxed ? ", integrality dropped" : "")]],
      variables: solution.x && { values: solution.x, names: variableNames },
    };
  },
});
