export { DimensionError, InputError, LimitError, MinorantError, NumericalError, PivotError } from "@minorant/core";
export { add, mapEntries, multiplyEntries, scale, subtract } from "./arithmetic.js";
export { GrowableArray } from "./buffers.js";
export { type Complex, ComplexMatrix } from "./complex-matrix.js";
export { DenseMatrix } from "./dense-matrix.js";
export type { RealMatrix } from "./entries.js";
export { type FormatOptions, formatMatrix } from "./format.js";
export { kronecker, symmetricKronecker } from "./kronecker.js";
export { fromMlMatrix, toMlMatrix } from "./ml-matrix.js";
export { svecIndex, svecLength } from "./packed.js";
export { Random } from "./random.js";
export {
  concatenate,
  insertColumns,
  insertRows,
  type Lines,
  lowerTriangle,
  mirrorLower,
  pickLines,
  removeLines,
  upperTriangle,
} from "./rearrange.js";
export {
  columnSums,
  entryRange,
  innerProduct,
  matrixNorm,
  type NormKind,
  reduceEntries,
  rowSums,
  sumEntries,
  trace,
} from "./reductions.js";
export { sortTogether } from "./sort.js";
export { SparseBuilder } from "./sparse-builder.js";
export { SparseMatrix } from "./sparse-matrix.js";
export { smat, svec } from "./svec.js";
export { SymmetricMatrix } from "./symmetric-matrix.js";
