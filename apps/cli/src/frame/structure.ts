// What `inspect` says of the blocks of a model, and of the stages of a stochastic program.
import {
  type Fact,
  outlinePartition,
  outlineProgram,
  type PartitionOutline,
  type ProgramOutline,
  partitionFacts,
  programFacts,
  scenarioPartition,
} from "@minorant/app-common";
import { InputError, LimitError } from "@minorant/core";
import { ParseError } from "@minorant/formats";
import { type ConicProblem, deterministicEquivalent, listScenarios, type StochasticProgram } from "@minorant/problem";
import { AUTO, type BlockFlags, noBlocksFound, partitionFrom, sourceOfBlocks, writeBlocks } from "./blocks.js";
import { nameOf } from "./files.js";

export interface Structure {
  /** The problem whose sizes are shown. */
  readonly problem: ConicProblem;
  readonly json: {
    readonly partition?: (PartitionOutline & { readonly source: string }) | null;
    readonly stochastic?: ProgramOutline;
  };
  readonly facts: readonly Fact[];
}

/** Beyond this many coefficients the search takes several seconds, so it has to be asked for. */
const MOST_SEARCHED = 500_000;

type Warn = (message: string) => void;

export function structureOfModel(path: string, problem: ConicProblem, flags: BlockFlags, warn: Warn): Structure {
  const isAsked = (flags.blocks ?? flags.writeBlocks) !== undefined;
  const source = sourceOfBlocks(path, flags);
  if (source === AUTO && !isAsked && problem.rows.matrix.nonzeros + problem.conic.matrix.nonzeros > MOST_SEARCHED) {
    return { problem, json: {}, facts: [["blocks", "not looked for in a model of this size; --blocks auto does"]] };
  }
  try {
    const partition = partitionFrom(source, problem, warn);
    if (!partition) {
      if (flags.writeBlocks !== undefined) throw noBlocksFound(path);
      return { problem, json: { partition: null }, facts: [["blocks", 'no useful ones, so use "minorant solve"']] };
    }
    if (flags.writeBlocks !== undefined) writeBlocks(flags.writeBlocks, problem, partition);
    const outline = outlinePartition(partition);
    const origin = source === AUTO ? "found in the matrix" : nameOf(source);
    return {
      problem,
      json: { partition: { ...outline, source } },
      facts: [...partitionFacts(outline), ["partition", origin]],
    };
  } catch (error) {
    // A stale file that nobody asked for must not keep the model from being inspected.
    if (isAsked || !(error instanceof ParseError)) throw error;
    warn(error.message);
    return structureOfModel(path, problem, { blocks: AUTO }, warn);
  }
}

export function structureOfProgram(program: StochasticProgram, flags: BlockFlags, warn: Warn): Structure {
  if (flags.blocks !== undefined)
    throw new InputError("--blocks does not apply to SMPS, whose blocks are its scenarios.");
  const stochastic = outlineProgram(program);
  const described = { json: { stochastic }, facts: programFacts(stochastic) };
  try {
    const tree = listScenarios(program);
    const problem = deterministicEquivalent(program, tree);
    if (flags.writeBlocks !== undefined)
      writeBlocks(flags.writeBlocks, problem, scenarioPartition(program, tree, problem));
    return { problem, ...described };
  } catch (error) {
    if (flags.writeBlocks !== undefined || !(error instanceof LimitError)) throw error;
    warn(`${error.message} The sizes are those of the core.`);
    return { problem: program.core, ...described };
  }
}
