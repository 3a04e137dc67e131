import { Argument } from "commander";
import type { Session } from "../frame/session.js";
import { solvingCommand } from "../frame/solving.js";
import type { Outcome } from "../frame/summary.js";
import { LAGRANGIAN_READERS } from "../relaxations/lagrangian.js";

/** What each kind does with its file. */
const KINDS: Readonly<Record<string, (kind: string, path: string, session: Session) => Promise<Outcome>>> = {
  cover: relaxLagrangian,
  gap: relaxLagrangian,
  tsp: relaxLagrangian,
};

export default solvingCommand({
  examples: [
    "relax cover crews.txt",
    "relax gap jobs.txt --time-limit 10",
    "relax tsp cities.tsp --solution tour.json",
  ],
  setup(command) {
    command
      .addArgument(new Argument("<kind>", "the kind of problem").choices(Object.keys(KINDS)))
      .argument("<file>", "set covering (cover) or generalised assignment (gap) as in OR-Library, or TSPLIB (tsp)");
  },
  solve: ([kind, path], _, session) => KINDS[kind](kind, path, session),
});

async function relaxLagrangian(kind: string, path: string, session: Session): Promise<Outcome> {
  const { size, label, key, relax } = session.read(path, LAGRANGIAN_READERS[kind]);
  const { bound, multipliers, solution, ...summary } = await relax(session.runOptions());
  return {
    solution: { kind, ...summary, objective: bound, bound: NaN, x: multipliers, extras: { [key]: solution } },
    facts: [["problem", size]],
    labels: { objective: "lower bound", incumbent: label },
  };
}
