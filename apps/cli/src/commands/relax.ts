import type { CoverOptions } from "@minorant/formats";
import { InputError } from "@minorant/matrix";
import { Argument, Option } from "commander";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { addProblemFlags, type ProblemFlags } from "../frame/inputs.js";
import type { Session, SolvingFlags } from "../frame/session.js";
import { solvingCommand } from "../frame/solving.js";
import type { Outcome } from "../frame/summary.js";
import { LAGRANGIAN_READERS } from "../relaxations/lagrangian.js";

import { relaxQuadraticFile } from "../relaxations/quadratic.js";

type Flags = Pick<CoverOptions, "layout"> & ProblemFlags & SolvingFlags;

/** What each kind does with its file. */
const KINDS: Readonly<
  Record<string, (kind: string, path: string, session: Session, flags: Flags) => Promise<Outcome>>
> = {
  cover: relaxLagrangian,
  gap: relaxLagrangian,
  tsp: relaxLagrangian,
  boxqp: relaxQuadraticFile,
  qqp: relaxQuadraticFile,
};

export default solvingCommand<Flags>({
  examples: [
    "relax cover crews.txt",
    "relax gap jobs.txt --time-limit 10",
    "relax tsp cities.tsp --solution tour.json",
    "relax qqp nonconvex.qplib",
  ],
  setup(command) {
    addCheckpointFlags(addProblemFlags(command))
      .addArgument(new Argument("<kind>", "the kind of problem").choices(Object.keys(KINDS)))
      .argument(
        "<file>",
        "set covering (cover) or generalised assignment (gap) as in OR-Library; TSPLIB (tsp); n, c and Q (boxqp); QPLIB, QPS or LP (qqp)",
      )
      .addOption(
        new Option("--layout <how>", "cover: what the file lists, if both readings fit").choices(["rows", "columns"]),
      );
  },
  solve([kind, path], flags, session) {
    if (flags.layout && kind !== "cover") throw new InputError("The option --layout is only for relax cover.");
    if ((flags.format || flags.offDiagonal) && kind !== "qqp")
      throw new InputError("The options --format and --off-diagonal are only for relax qqp.");
    return KINDS[kind](kind, path, session, flags);
  },
});

async function relaxLagrangian(kind: string, path: string, session: Session, flags: Flags): Promise<Outcome> {
  const { layout } = flags;
  const { size, label, key, relax, bytes } = session.read(path, (bytes, options) => ({
    bytes,
    ...LAGRANGIAN_READERS[kind](bytes, { ...options, layout }),
  }));
  const { bound, multipliers, solution, ...summary } = await checkpointed(
    { [kind]: bytes, layout },
    flags,
    session,
    (hooks) => relax({ ...session.runOptions(), ...hooks }),
  );
  return {
    solution: { kind, ...summary, objective: bound, bound: NaN, x: multipliers, extras: { [key]: solution, layout } },
    facts: [["problem", size]],
    labels: { objective: "lower bound", incumbent: label },
  };
}
