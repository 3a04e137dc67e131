import { lovaszThetaAsync } from "@minorant/relaxations";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { addGraphFlags, type GraphFlags, graphReader } from "../frame/inputs.js";
import { formatCount } from "../frame/numbers.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags extends GraphFlags {
  readonly complement?: boolean;
}

export default solvingCommand<Flags>({
  examples: ["theta graph.col", "theta graph.clq --complement --tol 1e-6"],
  setup(command) {
    addGraphFlags(command)
      .argument("<graph>", "a DIMACS, Gset or Matrix Market file, or a list of edges")
      .option("--complement", "take the complement first, and so bound the largest clique");
    addCheckpointFlags(command);
  },
  async solve([path], flags, session) {
    const { complement = false } = flags;
    const graph = session.read(path, graphReader(flags));
    const { tolerance = 1e-5, ...options } = session.runOptions();
    const result = await checkpointed({ theta: graph, complement }, flags, session, (hooks) =>
      lovaszThetaAsync(graph, { ...options, ...hooks, tolerance, complement }),
    );
    const largest = formatCount(Math.floor(result.objective), "node");
    return {
      solution: { kind: "theta", ...result, tolerance, extras: { complement } },
      labels: { objective: "theta, at most", bound: "factor value" },
      facts: [
        [complement ? "largest clique" : "largest stable set", `at most ${largest}`],
        ["graph", `${formatCount(graph.nodes, "node")}, ${formatCount(graph.from.length, "edge")}`],
      ],
    };
  },
});
