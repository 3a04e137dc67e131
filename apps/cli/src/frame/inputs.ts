import {
  type Graph,
  type GraphOptions,
  type ProblemOptions,
  readBoxQp,
  readGraph,
  readProblem,
} from "@minorant/formats";
import type { ConicProblem } from "@minorant/problem";
import { type Command, Option } from "commander";
import type { Reader } from "./files.js";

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

export function problemReader({ format, offDiagonal }: ProblemFlags): Reader<ConicProblem> {
  return (bytes, options) => readProblem(bytes, { ...options, format, offDiagonal });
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
    .option("--no-header", "the first row of an edge list is an edge")
    .option("--sum-repeats", "add up all the lines that join the same two nodes, in either direction")
    .optionsGroup("Options:");
}

export function graphReader({ graphFormat: format, header, weights, sumRepeats }: GraphFlags): Reader<Graph> {
  return (bytes, options) => readGraph(bytes, { ...options, format, header, weights, sumRepeats });
}
