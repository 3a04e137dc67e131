export { DimensionError, InputError, LimitError, MinorantError, NumericalError, PivotError } from "./errors.js";
export { finish, relay, type Work } from "./generators.js";
export { handOver, type Stage, type StageResult } from "./hand-over.js";
export { warnOfMistypes } from "./option-names.js";
export { checkChoice, checkCount, checkLimit, checkNumber, checkPositive } from "./options.js";
export { type Progress, RunMonitor, type RunOptions, relativeGap, runSteps, runStepsAsync, type Steps } from "./run.js";
export type { Certificate, RunSummary, Status, StopReason } from "./status.js";
