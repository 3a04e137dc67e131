export { DimensionError, InputError, LimitError, MinorantError, NumericalError, PivotError } from "./errors.js";
export { SparseMatrix } from "./sparse-matrix.js";
