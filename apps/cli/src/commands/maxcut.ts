import { maxCutJob } from "@minorant/app-common/relaxations";
import { Option } from "commander";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { numberOption } from "../frame/command.js";
import { addGraphFlags, type GraphFlags, graphReader } from "../frame/inputs.js";
import { solvingCommand } from "../frame/solving.js";
import { threaded } from "../frame/threads.js";

interface Flags extends GraphFlags {
  readonly tabuMoves?: number;
  readonly cuts?: "cycles";
}

export default solvingCommand<Flags>({
  examples: [
    "maxcut graph.txt",
    "maxcut graph.txt --cuts cycles --time-limit 60",
    "maxcut huge.mtx --tol 1e-3 --time-limit 300 --solution cut.json",
  ],
  setup(command) {
    const parseMoves = numberOption("a whole number, 0 or more", (moves) => Number.isSafeInteger(moves) && moves >= 0);
    addGraphFlags(command)
      .argument("<graph>", "a Gset, DIMACS, METIS or Matrix Market file, a list of edges or an adjacency table")
      .addOption(new Option("--cuts <kind>", "tighten the bound by odd-cycle inequalities").choices(["cycles"]))
      .option("--tabu-moves <count>", "search so long for a better cut, or not at all with 0", parseMoves);
    addCheckpointFlags(command);
  },
  async solve([path], flags, session) {
    const graph = session.read(path, graphReader(flags));
    const job = maxCutJob(graph, { tabuMoves: flags.tabuMoves, cuts: flags.cuts });
    return checkpointed({ maxcut: graph }, flags, session, (hooks) =>
      threaded(flags, (helpers) => session.run(job, { ...hooks, helpers })),
    );
  },
});
