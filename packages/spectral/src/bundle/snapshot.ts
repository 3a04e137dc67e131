import { DimensionError } from "@minorant/core";
import { DenseMatrix, svecLength } from "@minorant/matrix";
import type { SpectralBlock } from "./data/block.js";
import { PrimalStore } from "./data/primal.js";
import { Subspace } from "./subspace.js";

/** A subspace as plain data. The matrices are their entries by columns. */
interface SavedSubspace {
  readonly basis: Float64Array;
  readonly ritzVectors: Float64Array;
  readonly weights: Float64Array;
  readonly aggregateWeight: number;
  readonly aggregate?: { readonly offset: number; readonly subgradient: Float64Array; readonly primal: Float64Array };
}

export function saveSubspace({ state: { basis, ritzVectors, aggregate, ...rest } }: Subspace): SavedSubspace {
  return {
    ...rest,
    basis: basis.clone().data,
    ritzVectors: ritzVectors.clone().data,
    ...(aggregate && { aggregate: { ...aggregate, primal: aggregate.primal.values } }),
  };
}

/** `empty` shows how the block's primal is stored. */
export function restoreSubspace(block: SpectralBlock, empty: PrimalStore, snapshot: unknown): Subspace {
  const { order, dimension } = block;
  const { basis, ritzVectors, aggregate, weights, aggregateWeight } = (snapshot ?? {}) as SavedSubspace;
  const fits =
    !aggregate || (aggregate.subgradient.length === dimension && aggregate.primal.length === empty.values.length);
  if (!fits || !weights || weights.length !== svecLength(basis.length / order)) {
    throw new DimensionError("The snapshot is of a different matrix function.");
  }
  const matrix = (data: Float64Array) => new DenseMatrix(order, data.length / order, data);
  return new Subspace(block, {
    basis: matrix(basis),
    ritzVectors: matrix(ritzVectors),
    weights,
    aggregateWeight,
    aggregate: aggregate && { ...aggregate, primal: new PrimalStore(order, empty.support, aggregate.primal) },
  });
}
