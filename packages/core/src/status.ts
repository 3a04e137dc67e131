/** Why a run was stopped from outside. */
export type StopReason = "time_limit" | "iteration_limit" | "interrupted";

/** How a run ended. `optimal`, `infeasible`, `dual_infeasible` and `unbounded` are checked on the original data. */
export type Status =
  "optimal" | "near_optimal" | "infeasible" | "dual_infeasible" | "unbounded" | "numerical_failure" | StopReason;

/** How a spectral bound is known to hold. */
export type Certificate = "proven" | "probabilistic" | "none";

/** What every method reports at its end. */
export interface RunSummary {
  readonly status: Status;
  readonly method: string;
  readonly iterations: number;
  readonly seconds: number;
  /** Evaluations of the objective, for the methods that have an oracle. */
  readonly oracleCalls?: number;
  /** The seconds spent in each part of the method. */
  readonly timings?: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
}
