import { thetaJob } from "@minorant/app-common/relaxations";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { addGraphFlags, type GraphFlags, graphReader } from "../frame/inputs.js";
import { solvingCommand } from "../frame/solving.js";

interface Flags extends GraphFlags {
  readonly complement?: boolean;
}

export default solvingCommand<Flags>({
  examples: ["theta graph.col", "theta graph.clq --complement --tol 1e-6"],
  setup(command) {
    addGraphFlags(command)
      .argument("<graph>", "a DIMACS, Gset, METIS or Matrix Market file, a list of edges or an adjacency table")
      .option("--complement", "take the complement first, and so bound the largest clique");
    addCheckpointFlags(command);
  },
  async solve([path], flags, session) {
    const { complement = false } = flags;
    const graph = session.read(path, graphReader(flags));
    const job = thetaJob(graph, complement);
    return checkpointed({ theta: graph, complement }, flags, session, (hooks) => session.run(job, hooks));
  },
});
