import type { ModelChange } from "@minorant/bundle";
import { DimensionError, InputError } from "@minorant/core";
import { IndexChange } from "@minorant/modifications";
import { AffineBlock } from "./data/affine-block.js";
import type { SpectralBlock } from "./data/block.js";
import { CONSTANT, type Coefficients, EntryList, type MatrixBlock } from "./data/coefficients.js";
import { OracleBlock, type SpectralOracle } from "./data/oracle-block.js";
import { Subspace } from "./subspace.js";

/** What a largest eigenvalue needs to know of a change, besides how its variables are renumbered. */
export interface SpectralChange {
  /** For each old block, the matrices of the appended variables, in the order of their appending. */
  readonly coefficients?: readonly (Coefficients | undefined)[];
  /** New blocks, whose coefficients go by the variables' indices after the change. */
  readonly appendedBlocks?: readonly (MatrixBlock | SpectralOracle)[];
  /** How the blocks are appended, deleted and reordered. By default the new ones go at the end. */
  readonly blocks?: IndexChange;
}

export function createBlock(input: MatrixBlock | SpectralOracle, dimension: number, seed: number): SpectralBlock {
  if (typeof input !== "object" || input === null) throw new InputError("A block must be an object with an order.");
  if ("eigenpairs" in input) return new OracleBlock(input, dimension);
  const entries = new EntryList(input.order);
  if (input.constant) entries.add(CONSTANT, input.constant);
  entries.addCoefficients(input.coefficients, { length: dimension, at: (index) => index });
  return new AffineBlock(entries, dimension, seed);
}

/** The subspaces after a change. Those of the blocks that stay keep their vectors. */
export function changeSubspaces(
  old: readonly Subspace[],
  { arguments: variables, data = {} }: ModelChange<SpectralChange>,
  seed: number,
): { subspaces: Subspace[]; keepsValues: boolean } {
  const {
    coefficients = [],
    appendedBlocks = [],
    blocks = IndexChange.none(old.length).append(appendedBlocks.length),
  } = data;
  if (coefficients.length > old.length) {
    throw new DimensionError(`There are coefficients for ${coefficients.length} blocks, but there are ${old.length}.`);
  }
  const subspaces = blocks.apply(
    old.map((subspace, b) => subspace.carriedTo(subspace.block.changed(variables, coefficients[b]), variables)),
    appendedBlocks.map((input) => Subspace.empty(createBlock(input, variables.newCount, seed))),
  );
  if (subspaces.length === 0) throw new DimensionError("A largest eigenvalue needs at least one block.");
  return { subspaces, keepsValues: blocks.newCount === blocks.oldCount && blocks.appendedIndices().length === 0 };
}
