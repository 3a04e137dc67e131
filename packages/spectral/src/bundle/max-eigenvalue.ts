import type { BundleSettings, ModelContext, StructuredFunction } from "@minorant/bundle";
import { checkChoice, DimensionError } from "@minorant/core";
import { createBlock, type SpectralChange } from "./change.js";
import { curvatureTerm } from "./curvature.js";
import type { MatrixBlock } from "./data/coefficients.js";
import type { SpectralOracle } from "./data/oracle-block.js";
import type { PrimalKind, PrimalMatrix } from "./data/primal.js";
import { checkSubspaceSize } from "./size.js";
import { SpectralModel } from "./spectral-model.js";
import { spectralWeightRule } from "./weight.js";

export interface MaxEigenvalueOptions {
  /** How the primal matrix of each block is kept and returned. `gramSparse` by default. */
  readonly primal?: PrimalKind;
  /** The most vectors in a block's subspace, 2 or more. The size adapts below it. By default 80, or what memory allows. */
  readonly maxSubspaceSize?: number;
  readonly seed?: number;
}

/** A function for `BundleSolver.addFunction`. Its primal has one matrix for each block, and their traces sum to 1. */
export interface MaxEigenvalue extends StructuredFunction<readonly PrimalMatrix[], SpectralChange> {
  /**
   * A metric from the eigenvalue's curvature, and a weight rule for semidefinite models. They suit a solver in which
   * this function dominates the objective and has no transform. They follow the solver that it was last added to.
   */
  solverSettings(): Required<Pick<BundleSettings, "proximalTerm" | "weightRule">>;
}

const PRIMAL_KINDS: readonly PrimalKind[] = ["dense", "sparse", "gramSparse"];

/** y ↦ λmax of the block-diagonal matrix with these blocks. The data are read when the function is added to a solver. */
export function maxEigenvalue(
  blocks: readonly (MatrixBlock | SpectralOracle)[],
  options: MaxEigenvalueOptions = {},
): MaxEigenvalue {
  const { primal = "gramSparse", maxSubspaceSize, seed = 0 } = options;
  if (!Array.isArray(blocks) || blocks.length === 0)
    throw new DimensionError("A largest eigenvalue needs an array of at least one block.");
  checkChoice("primal", primal, PRIMAL_KINDS);
  checkSubspaceSize(maxSubspaceSize);
  let model: SpectralModel | undefined;
  return {
    createModel({ dimension }: ModelContext) {
      const magnitude = (eigenvalue: number) => 1 + Math.abs(eigenvalue);
      model = new SpectralModel(
        blocks.map((block) => createBlock(block, dimension, seed)),
        { primal, maxSubspaceSize, seed, magnitude },
      );
      return model;
    },
    solverSettings: () => ({ proximalTerm: curvatureTerm(() => model), weightRule: spectralWeightRule }),
  };
}
