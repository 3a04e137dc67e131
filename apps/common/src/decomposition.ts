export { type Decomposable, decompositionJob, variableNamesOf } from "./jobs/decomposition.js";
