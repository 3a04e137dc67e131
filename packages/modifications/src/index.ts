export { emptyGroundData, type GroundData, type Numbers } from "./ground-data.js";
export { IndexChange } from "./index-change.js";
export { type MatrixLike, readMatrix } from "./matrix.js";
export { Modification, type NewBounds, type NewRows, type NewVariables } from "./modification.js";
export { readNumbers } from "./numbers.js";
