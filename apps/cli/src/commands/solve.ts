import { InputError } from "@minorant/matrix";
import { type SolveOptions, solveAsync } from "@minorant/solver";
import { Option } from "commander";
import { parseCount, parsePositive } from "../frame/command.js";
import { locateError } from "../frame/failure.js";
import { allowFusedMultiplyAdd } from "../frame/fused.js";
import { addProblemFlags, type ProblemFlags, problemReader } from "../frame/inputs.js";
import { formatCount } from "../frame/numbers.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags
  extends ProblemFlags,
    Pick<SolveOptions, "method" | "traceBound" | "rank" | "adaptiveTrace" | "maxSubspaceSize"> {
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
    const methods = ["auto", "interior", "lowrank", "bundle"];
    command
      .argument("<file>", "an SDPA, MPS, QPS, LP, CBF, QPLIB or JSON file")
      .addOption(new Option("--method <name>", "the method").choices(methods).default("auto"))
      .option("--relax", "drop the integrality of the variables")
      .option("--trace-bound <number>", "lowrank, bundle: a bound on the trace of X, where none follows", parsePositive)
      .option("--rank <count>", "lowrank: the rank to start with", parseCount)
      .option("--adaptive-trace", "bundle: raise the bound on the trace while it is active")
      .option("--max-subspace-size <count>", "bundle: the largest subspace of the model", parseCount)
      .option("--memory-limit <GiB>", "interior: refuse a problem that needs more (default: 4)", parsePositive);
    addProblemFlags(command);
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
    if (integers.length > 0 && !relax)
      throw new InputError(`${path}: The problem has integer variables. --relax drops them.`);
    if (semidefinite.length > 0) await allowFusedMultiplyAdd(costs.length);
    const options = {
      ...session.runOptions(),
      method,
      traceBound,
      rank,
      adaptiveTrace,
      maxSubspaceSize,
      memoryLimit: memoryLimit && memoryLimit * 2 ** 30,
    };
    const solution = await solveAsync(relaxed ? { ...read, integers: [] } : read, options).catch((error) => {
      throw locateError(error, path, quadraticLines);
    });
    const sizes = {
      variable: costs.length,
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
