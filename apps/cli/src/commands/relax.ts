import { type Job, locateError } from "@minorant/app-common";
import { LAGRANGIAN_READERS, quadraticJob } from "@minorant/app-common/relaxations";
import { InputError } from "@minorant/core";
import type { CoverOptions } from "@minorant/formats";
import { Argument, Option } from "commander";
import { addCheckpointFlags, checkpointed } from "../frame/checkpoints.js";
import { nameOf, type Reader } from "../frame/files.js";
import { addProblemFlags, type ProblemFlags, quadraticReader } from "../frame/inputs.js";
import { solvingCommand } from "../frame/solving.js";

type Flags = Pick<CoverOptions, "layout"> & ProblemFlags;

const KINDS = ["cover", "gap", "tsp", "boxqp", "qqp"];

function jobReader(kind: string, flags: Flags): Reader<Job> {
  return (bytes, options) =>
    kind === "boxqp" || kind === "qqp"
      ? quadraticJob(kind, quadraticReader(kind, flags)(bytes, options))
      : LAGRANGIAN_READERS[kind](bytes, { ...options, layout: flags.layout });
}

export default solvingCommand<Flags>({
  examples: [
    "relax cover crews.txt",
    "relax gap jobs.txt --time-limit 10",
    "relax tsp cities.tsp --solution tour.json",
    "relax qqp nonconvex.qplib",
  ],
  setup(command) {
    addProblemFlags(command)
      .addArgument(new Argument("<kind>", "the kind of problem").choices(KINDS))
      .argument(
        "<file>",
        "set covering (cover) or generalised assignment (gap) as in OR-Library; TSPLIB (tsp); n, c and Q (boxqp); QPLIB, QPS or LP (qqp)",
      )
      .addOption(
        new Option("--layout <how>", "cover: what the file lists, if both readings fit").choices(["rows", "columns"]),
      );
    addCheckpointFlags(command);
  },
  async solve([kind, path], flags, session) {
    if (flags.layout && kind !== "cover") throw new InputError("The option --layout is only for relax cover.");
    if ((flags.format || flags.offDiagonal) && kind !== "qqp")
      throw new InputError("The options --format and --off-diagonal are only for relax qqp.");
    const { job, bytes } = session.read(path, (bytes, options) => ({
      job: jobReader(kind, flags)(bytes, options),
      bytes,
    }));
    // The file stands for the instance, whose distances may be a function.
    return checkpointed(
      { [kind]: bytes, layout: flags.layout, offDiagonal: flags.offDiagonal },
      flags,
      session,
      (hooks) => session.run(job, hooks),
    ).catch((error) => {
      throw locateError(error, nameOf(path));
    });
  },
});
