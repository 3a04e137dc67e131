import {
  type Graph,
  type GraphOptions,
  type ProblemOptions,
  readBoxQp,
  readGraph,
  readProblem,
  smpsPartOfName,
} from "@minorant/formats";
import { type ConicProblem, deterministicEquivalent } from "@minorant/problem";
import { type Command, Option } from "commander";
import type { Reader } from "./files.js";
import { adviseSampling, isLoneCore, readStochastic } from "./smps.js";

export type ProblemFlags = Pick<ProblemOptions, "format" | "offDiagonal">;

/** Declares the options of a command that reads a problem. */
export function addProblemFlags(command: Command): Command {
  const formats = ["sdpa", "mps", "lp", "cbf", "qplib", "json"];
  const offDiagonal = "QPLIB: count an entry off the diagonal once (the library) or mirrored (GALAHAD)";
  return command
    .optionsGroup("Input:")
    .addOption(new Option("--format <name>", "the file's format, if not the detected one").choices(formats))
    .addOption(new Option("--off-diagonal <how>", offDiagonal).choices(["once", "mirrored"]))
    .optionsGroup("Options:");
}

/** Whether a file stands for a stochastic program. With `--format`, a core file is read alone. */
export function isStochastic(path: string, { format }: ProblemFlags): boolean {
  return format === undefined && smpsPartOfName(path) !== undefined && !isLoneCore(path);
}

/** SMPS gives its deterministic equivalent. */
export function problemReader({ format, offDiagonal }: ProblemFlags): Reader<ConicProblem> {
  return (bytes, options) => {
    const { name = "", onWarning } = options;
    if (!isStochastic(name, { format })) {
      if (format === undefined && smpsPartOfName(name)) {
        onWarning?.(`${name}: There is no time file and no stoch file beside it, so the core is read alone.`);
      }
      return readProblem(bytes, { ...options, format, offDiagonal });
    }
    try {
      return deterministicEquivalent(readStochastic(bytes, options));
    } catch (error) {
      throw adviseSampling(error, name, '"minorant decompose" and "minorant convert" draw some with --sample COUNT.');
    }
  };
}

/** For `boxqp` and `qqp`. */
export function quadraticReader(kind: string, flags: ProblemFlags): Reader<ConicProblem> {
  return kind === "boxqp" ? readBoxQp : problemReader(flags);
}

export type GraphFlags = Pick<GraphOptions, "header" | "weights" | "sumRepeats"> & {
  readonly graphFormat?: GraphOptions["format"];
};

/** Declares the options of a command that reads a graph. */
export function addGraphFlags(command: Command): Command {
  const formats = ["edges", "metis", "table", "adjacency-list"];
  return command
    .optionsGroup("Input:")
    .addOption(new Option("--graph-format <name>", "the graph's format, if not the detected one").choices(formats))
    .option("--weights", "the third column of an edge list holds weights, even if they look like times")
    .option("--no-weights", "give every edge the weight 1")
    .option("--header", "the first row of an edge list is a heading, or the counts of nodes and edges")
    .option("--no-header", "the first row is an edge, or a row of weights in a table")
    .option("--sum-repeats", "add up all the lines that join the same two nodes, in either direction")
    .optionsGroup("Options:");
}

export function graphReader({ graphFormat: format, header, weights, sumRepeats }: GraphFlags): Reader<Graph> {
  return (bytes, options) => readGraph(bytes, { ...options, format, header, weights, sumRepeats });
}
