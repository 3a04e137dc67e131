import { InputError } from "@minorant/core";
import type { ConicProblem } from "../problem.js";
import { requireLength } from "../validate.js";
import { CONSTRAINT_KINDS, forEachIncidence } from "./incidence.js";
import { directoriesOf } from "./references.js";

/** Marks a constraint that is in no block, or a variable that several blocks share. */
export const LINKING = -1;

/** Marks a variable that no constraint of a block has. It appears in linking constraints alone, or in none. */
export const NO_BLOCK = -2;

/**
 * The blocks of a `ConicProblem`, numbered from 0. A constraint of a block has only variables of that block and linking
 * variables. The objective multiplies two variables only if they have the same label, or if one of them is linking.
 */
export interface Partition {
  readonly blockCount: number;
  /** The block of each ranged row, or `LINKING`. */
  readonly rows: Int32Array;
  /** The block of each cone of the conic rows, or `LINKING`. */
  readonly cones: Int32Array;
  /** The block of each matrix inequality, or `LINKING`. */
  readonly semidefinite: Int32Array;
  /** The block of each variable, or `LINKING`, or `NO_BLOCK`. */
  readonly variables: Int32Array;
  readonly blockNames?: readonly string[];
}

/** Throws an `InputError` that names the first place where a partition does not fit its problem. */
export function validatePartition(problem: ConicProblem, partition: Partition): void {
  const { blockCount, blockNames, variables } = partition;
  if (!(Number.isInteger(blockCount) && blockCount > 0)) throw new InputError("A partition needs at least one block.");
  if (blockNames) requireLength("names of blocks", blockNames, blockCount);
  const directories = directoriesOf(problem);
  for (const kind of [...CONSTRAINT_KINDS, "variables"] as const) {
    requireLength(`labels in the partition's ${kind}`, partition[kind], directories[kind].count);
    const least = kind === "variables" ? NO_BLOCK : LINKING;
    partition[kind].forEach((block, index) => {
      if (block >= least && block < blockCount) return;
      throw new InputError(`The ${directories[kind].label(index)} is in block ${block}, but there are ${blockCount}.`);
    });
  }
  const place = (block: number) => (block === NO_BLOCK ? "no block" : `block ${blockNames?.[block] ?? block}`);
  const variable = (j: number) => `${directories.variables.label(j)} of ${place(variables[j])}`;
  forEachIncidence(problem, (kind, constraint, j) => {
    const block = partition[kind][constraint];
    if (block === LINKING || variables[j] === LINKING || variables[j] === block) return;
    throw new InputError(`The ${directories[kind].label(constraint)} of ${place(block)} has the ${variable(j)}.`);
  });
  problem.quadratic?.forEach((value, i, j) => {
    if (value === 0 || variables[i] === variables[j] || variables[i] === LINKING || variables[j] === LINKING) return;
    throw new InputError(`The objective multiplies the ${variable(i)} by the ${variable(j)}.`);
  });
}
