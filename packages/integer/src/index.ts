export { toConic } from "./conic-form.js";
export { HighsError, type HighsSource, isHighsLoaded, loadHighs } from "./highs/runtime.js";
export { type Basis, type BasisStatus, solveWithBasis } from "./linear/basis.js";
export { withSimplexFallback } from "./linear/fallback.js";
export { type BoundRanges, type Range, type Sensitivity, sensitivity } from "./linear/ranging.js";
export { type RunCallbacks, type RunEvent, RunListener } from "./listener.js";
export {
  METHODS,
  type Method,
  type OptimizeOptions,
  type OptimizeResult,
  optimize,
  optimizeAsync,
} from "./optimize.js";
