/**
 * The Newton system of the subproblem, for the step Δd, the columns' multipliers Δx and the models' values Δt:
 *
 *     D·Δd + C·Δx = stationarity,    Θ⁻¹(Δx + target) − C'Δd + E·Δt = columns,    E'Δx = traces.
 *
 * Column b of E is the e of block b. Θ is the cones' scaling, and diagonal for the rows and the metric's factor.
 */
export interface KktSolver {
  /** Takes the cones' current scaling, and what else the system depends on. Returns false if precision is used up. */
  factorize(scaling: KktScaling): boolean;
  solve(right: KktRightSide): KktStep;
}

/** The target stays apart from `columns`, since a round trip through Θ⁻¹ and Θ would wipe out its small eigenvalues. */
export interface KktRightSide {
  readonly stationarity: Float64Array;
  readonly columns: Float64Array;
  readonly traces: Float64Array;
  /** It is 0 beyond the models' columns. */
  readonly target: Float64Array;
}

export interface KktScaling {
  /** D. */
  readonly diagonal: Float64Array;
  /** Θ for the columns that follow the models'. */
  readonly stiffness: Float64Array;
  readonly x: Float64Array;
  readonly z: Float64Array;
}

export interface KktStep {
  readonly d: Float64Array;
  readonly x: Float64Array;
  readonly t: Float64Array;
}
