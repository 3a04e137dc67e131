export { decomposeInParallel, type ParallelDecomposeOptions } from "./blocks/decompose.js";
export { solveWithCheckpoints } from "./checkpoints/bundle.js";
export { type CheckpointOptions, type SnapshotHooks, withCheckpoints } from "./checkpoints/keeper.js";
export type { OracleStreams } from "./commands/conversation.js";
export { type MinimizeCommandOptions, minimizeCommand } from "./commands/minimize.js";
export type { OracleCommand } from "./commands/team.js";
export { CheckpointError, QueueError } from "./errors.js";
export { type MinimizeModuleOptions, minimizeModule, type PlacementOptions, withOracles } from "./minimize.js";
export type { ModuleProblem } from "./oracles/module.js";
export type { QueueOptions } from "./queue/options.js";
export {
  attachSolve,
  type RemoteSolve,
  type RemoteSolveOptions,
  type RemoteState,
  submitSolve,
} from "./queue/remote-solve.js";
export { submitTask } from "./queue/remote-task.js";
export { runWorker, type WorkerOptions } from "./queue/worker.js";
export { optimizeOnThread } from "./solves/local.js";
export { withSweepThreads } from "./sweeps.js";
