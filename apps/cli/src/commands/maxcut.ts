import { maxCutAsync } from "@minorant/relaxations";
import { Option } from "commander";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { numberOption } from "../frame/command.js";
import { addGraphFlags, type GraphFlags, graphReader } from "../frame/inputs.js";
import { formatCount, formatValue } from "../frame/numbers.js";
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
      .argument("<graph>", "a Gset, DIMACS or Matrix Market file, or a list of edges")
      .addOption(new Option("--cuts <kind>", "tighten the bound by odd-cycle inequalities").choices(["cycles"]))
      .option("--tabu-moves <count>", "search so long for a better cut, or not at all with 0", parseMoves);
    addCheckpointFlags(command);
  },
  async solve([path], flags, session) {
    const graph = session.read(path, graphReader(flags));
    const { tolerance = 1e-5, ...options } = session.runOptions();
    const { assignment, cycles, ...result } = await checkpointed({ maxcut: graph }, flags, session, (hooks) =>
      threaded(flags, (helpers) =>
        maxCutAsync(graph, { ...options, ...hooks, helpers, tolerance, tabuMoves: flags.tabuMoves, cuts: flags.cuts }),
      ),
    );
    const share = result.objective > 0 ? (100 * result.incumbent) / result.objective : 100;
    return {
      solution: {
        kind: "maxcut",
        ...result,
        tolerance,
        extras: { assignment, cycles: cycles?.map((cycle) => ({ ...cycle })), names: graph.names },
      },
      labels: { objective: "upper bound", bound: cycles ? "value reached" : "factor value", incumbent: "best cut" },
      facts: [
        ["quality", `the cut is at least ${formatValue(Math.floor(100 * share) / 100, 4)}% of the maximum`],
        ["graph", `${formatCount(graph.nodes, "node")}, ${formatCount(graph.from.length, "edge")}`],
        ...(cycles ? [["cuts", formatCount(cycles.length, "odd cycle")] as const] : []),
      ],
    };
  },
});
