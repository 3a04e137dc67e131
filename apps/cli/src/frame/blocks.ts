// The options by which `decompose` and `inspect` get the partition of a model, and store it.
import { gzipSync } from "node:zlib";
import { InputError } from "@minorant/core";
import { findBlocks } from "@minorant/decomposition";
import { type ReadOptions, readDec, writeDec } from "@minorant/formats";
import type { ConicProblem, Partition } from "@minorant/problem";
import type { Command } from "commander";
import { nameOf, readInput, STANDARD_STREAM, writeOutput } from "./files.js";
import { findBeside } from "./smps.js";

export interface BlockFlags {
  readonly blocks?: string;
  readonly writeBlocks?: string;
}

export const AUTO = "auto";

export function addBlockFlags(command: Command): Command {
  return command
    .optionsGroup("Blocks:")
    .option("--blocks <file>", 'a .dec file, or "auto" to find them (default: the .dec of the same name, or else auto)')
    .option("--write-blocks <file>", "store the partition as a .dec file")
    .optionsGroup("Options:");
}

/** The path of the `.dec` file for the model at `path`, or `AUTO`. */
export function sourceOfBlocks(path: string, { blocks }: BlockFlags): string {
  if (blocks !== undefined || path === STANDARD_STREAM) return blocks ?? AUTO;
  return findBeside(path, (name) => /\.dec(\.(gz|bz2|xz|zip))?$/i.test(name)) ?? AUTO;
}

/** It is undefined if the blocks are to be found, and there are no useful ones. */
export function partitionFrom(
  source: string,
  problem: ConicProblem,
  onWarning: ReadOptions["onWarning"],
): Partition | undefined {
  if (source === AUTO) return findBlocks(problem);
  return readInput(source, (bytes, options) => readDec(bytes, problem, options), onWarning);
}

export function noBlocksFound(path: string): InputError {
  return new InputError(
    `${nameOf(path)}: No useful blocks were found. Use "solve" on the whole model, or the option --blocks to name them.`,
  );
}

export function writeBlocks(path: string, problem: ConicProblem, partition: Partition): void {
  const text = writeDec(problem, partition);
  writeOutput(path, [/\.gz$/i.test(path) ? gzipSync(text) : text]);
}
