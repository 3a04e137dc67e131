export {
  outlinePartition,
  outlineProgram,
  type PartitionOutline,
  type ProgramOutline,
  partitionFacts,
  programFacts,
  scenarioPartition,
} from "./blocks/outline.js";
export type { BlockPattern } from "./blocks/pattern.js";
export { describeError, locateError } from "./errors.js";
export { History } from "./history.js";
export { conicJob } from "./jobs/conic.js";
export { functionJob, problemOfModule } from "./jobs/function.js";
export { concluded, type Fact, type Job, type Labels, type Outcome, runningLabels } from "./jobs/job.js";
export { formatCount, formatError, formatSeconds, formatValue, negligibleSize } from "./numbers.js";
export { describeStatus, resultFacts, variableFacts } from "./summary.js";
