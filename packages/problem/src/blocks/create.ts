import { InputError } from "@minorant/core";
import type { ConicProblem } from "../problem.js";
import { CONSTRAINT_KINDS, forEachIncidence, labelConstraints } from "./incidence.js";
import { LINKING, NO_BLOCK, type Partition, validatePartition } from "./partition.js";
import { directoriesOf, type Reference } from "./references.js";

/**
 * A block is stated by its constraints, by its variables, or by both. One that names only variables takes every
 * constraint that has some of them and no others, linking variables apart.
 */
export interface BlockInput {
  readonly name?: string;
  readonly rows?: ArrayLike<Reference>;
  /** Indices into the problem's `conic.cones`. */
  readonly cones?: ArrayLike<number>;
  /** Indices into the problem's `semidefinite`. */
  readonly semidefinite?: ArrayLike<number>;
  readonly variables?: ArrayLike<Reference>;
}

export interface PartitionInput {
  readonly blocks: readonly BlockInput[];
  /** Variables that the blocks share. One that constraints of two blocks have is found without being named. */
  readonly linkingVariables?: ArrayLike<Reference>;
}

/** Completes and validates a partition. Every constraint that no block takes is linking. */
export function createPartition(problem: ConicProblem, input: PartitionInput | readonly BlockInput[]): Partition {
  const { blocks, linkingVariables } = "blocks" in Object(input) ? (input as PartitionInput) : asInput(input);
  if (!Array.isArray(blocks as unknown)) throw new InputError("A partition needs an array of blocks.");
  const blockNames = blocks.map((block, k) => block?.name ?? String(k));
  const partition: Partition = {
    blockCount: blocks.length,
    ...labelConstraints(problem, LINKING),
    variables: new Int32Array(problem.costs.length).fill(NO_BLOCK),
    ...(blocks.some((block) => block?.name !== undefined) && { blockNames }),
  };
  const directories = directoriesOf(problem);
  blocks.forEach((block, k) => {
    let members = 0;
    for (const kind of [...CONSTRAINT_KINDS, "variables"] as const) {
      for (const index of directories[kind].indicesOf(block?.[kind], `Block ${blockNames[k]}`)) {
        const other = partition[kind][index];
        if (other >= 0 && other !== k && kind !== "variables") {
          const both = `block ${blockNames[other]} and in block ${blockNames[k]}`;
          throw new InputError(`The ${directories[kind].label(index)} is in ${both}.`);
        }
        partition[kind][index] = kind === "variables" ? share(other, k) : k;
        members++;
      }
    }
    if (members === 0) throw new InputError(`Block ${blockNames[k]} has neither constraints nor variables.`);
  });
  for (const j of directories.variables.indicesOf(linkingVariables, "The partition")) partition.variables[j] = LINKING;
  placeVariables(problem, partition);
  const takesConstraints = blocks.map((block) => CONSTRAINT_KINDS.every((kind) => block[kind] === undefined));
  if (takesConstraints.includes(true)) placeConstraints(problem, partition, takesConstraints);
  validatePartition(problem, partition);
  return partition;
}

function asInput(blocks: unknown): PartitionInput {
  return { blocks: blocks as readonly BlockInput[] };
}

/** The label of something that had `label`, once `block` has it too. */
function share(label: number, block: number): number {
  return label === NO_BLOCK || label === block ? block : LINKING;
}

/** A variable that was not named follows its constraints, or else the variables by which the objective multiplies it. */
function placeVariables(problem: ConicProblem, partition: Partition): void {
  const { variables } = partition;
  const named = variables.map((label) => Number(label !== NO_BLOCK));
  forEachIncidence(problem, (kind, constraint, j) => {
    const block = partition[kind][constraint];
    if (block !== LINKING && !named[j]) variables[j] = share(variables[j], block);
  });
  for (let moved = true; moved; ) {
    moved = false;
    problem.quadratic?.forEach((value, i, j) => {
      const block = Math.max(variables[i], variables[j]);
      if (value === 0 || block < 0 || Math.min(variables[i], variables[j]) !== NO_BLOCK) return;
      variables[i] = variables[j] = block;
      moved = true;
    });
  }
}

function placeConstraints(problem: ConicProblem, partition: Partition, takesConstraints: readonly boolean[]): void {
  const owners = labelConstraints(problem, NO_BLOCK);
  forEachIncidence(problem, (kind, constraint, j) => {
    const block = partition.variables[j];
    if (block === LINKING) return;
    owners[kind][constraint] = block === NO_BLOCK ? LINKING : share(owners[kind][constraint], block);
  });
  for (const kind of CONSTRAINT_KINDS) {
    owners[kind].forEach((block, constraint) => {
      if (takesConstraints[block] && partition[kind][constraint] === LINKING) partition[kind][constraint] = block;
    });
  }
}
