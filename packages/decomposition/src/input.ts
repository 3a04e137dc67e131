import { InputError } from "@minorant/core";
import {
  type BlockInput,
  type ConicProblem,
  createPartition,
  createProblem,
  hasLogic,
  listScenarios,
  type Partition,
  type PartitionInput,
  type ProblemInput,
  requireConvex,
  type ScenarioTree,
  type StochasticProgram,
  sampleScenarios,
  validatePartition,
  validateStochasticProgram,
} from "@minorant/problem";
import { findBlocks } from "./detection/find-blocks.js";
import { structureOfModel } from "./structure/of-model.js";
import { firstStageOfBlocks, structureOfScenarios } from "./structure/of-scenarios.js";
import type { Structure } from "./structure/structure.js";

/** A model, or a stochastic program. */
export type DecomposeInput = ProblemInput | StochasticProgram;

/** The options that say which blocks a problem has. */
export interface BlockOptions {
  /** The blocks of a model. By default, and with `"auto"`, they are found by `findBlocks`. */
  readonly blocks?: Partition | PartitionInput | readonly BlockInput[] | "auto";
  /** Draws so many scenarios of a stochastic program, in place of listing them all. */
  readonly sample?: number;
  /** Seeds the sample. It is 1 by default. */
  readonly seed?: number;
}

export function isStochastic(input: DecomposeInput): input is StochasticProgram {
  return typeof input === "object" && input !== null && "core" in input;
}

/** Checks the input, and cuts it into blocks. Among many scenarios, `check` gets the chance to throw. */
export function structureOf(input: DecomposeInput, options: BlockOptions, check?: () => void): Structure {
  if (isStochastic(input)) {
    const tree = treeOf(input, options);
    return structureOfScenarios(input, tree, firstStageOfBlocks(input, tree), check);
  }
  if (options.sample !== undefined) throw new InputError("Only a stochastic program has scenarios to sample.");
  const problem = createProblem(input);
  if (hasLogic(problem))
    throw new InputError("A problem with special ordered sets or indicators cannot be decomposed. Solve it whole.");
  requireConvex(problem);
  return structureOfModel(problem, partitionOf(problem, options.blocks ?? "auto"));
}

function treeOf(program: StochasticProgram, { blocks = "auto", sample, seed }: BlockOptions): ScenarioTree {
  if (blocks !== "auto")
    throw new InputError("The blocks of a stochastic program are its scenarios, so it takes no option blocks.");
  validateStochasticProgram(program);
  requireConvex(program.core);
  return sample === undefined ? listScenarios(program) : sampleScenarios(program, sample, seed);
}

function partitionOf(problem: ConicProblem, blocks: NonNullable<BlockOptions["blocks"]>): Partition {
  if (blocks === "auto") {
    const found = findBlocks(problem);
    if (found) return found;
    throw new InputError("No useful blocks were found in the problem. Name its blocks, or solve it whole.");
  }
  if (typeof blocks !== "object" || !("blockCount" in blocks)) return createPartition(problem, blocks);
  validatePartition(problem, blocks);
  return blocks;
}
