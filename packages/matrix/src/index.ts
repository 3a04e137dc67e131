export { GrowableArray } from "./buffers.js";
export { DenseMatrix } from "./dense-matrix.js";
export { DimensionError, InputError, LimitError, MinorantError, NumericalError, PivotError } from "./errors.js";
export { Random } from "./random.js";
export { SparseBuilder } from "./sparse-builder.js";
export { SparseMatrix } from "./sparse-matrix.js";
export { smat, svec, svecIndex, svecLength } from "./svec.js";
export { SymmetricMatrix } from "./symmetric-matrix.js";
