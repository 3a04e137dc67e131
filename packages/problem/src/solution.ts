import type { Certificate, RunSummary } from "@minorant/core";

/** The multiplier of a semidefinite block, column-major: the whole matrix X, or a factor V with X = VVᵀ. */
export type BlockDual =
  | { readonly kind: "dense"; readonly order: number; readonly values: Float64Array }
  | { readonly kind: "factor"; readonly order: number; readonly rank: number; readonly values: Float64Array };

/**
 * Multipliers. With σ = 1 for a minimisation and −1 for a maximisation, they satisfy
 * c + Qx = bounds + Σ rowsᵢ·(aᵢ + Qᵢx) + σ·(conic matrix)'·conic + σ·(Σ ⟨Fⱼ, X⟩)ⱼ.
 * So `bounds` and `rows` are the objective's rates of change with the active bound, and the others lie in the dual cones.
 */
export interface Duals {
  readonly bounds: Float64Array;
  readonly rows: Float64Array;
  readonly conic: Float64Array;
  readonly semidefinite: readonly BlockDual[];
  /**
   * For a problem with quadratic rows: the multipliers of the second-order cones that `conicForm` makes of them.
   * They exist also where a row's gradient vanishes, and a proof of infeasibility needs them.
   */
  readonly quadratic?: Float64Array;
}

/** The outcome of solving a `ConicProblem`. A number that is not known is NaN. */
export interface Solution extends RunSummary {
  /** The value at `x`, in the problem's own sense. */
  readonly objective: number;
  /** The best value known on the other side of the optimum. */
  readonly bound: number;
  /** |objective − bound| / (1 + |objective|). */
  readonly gap: number;
  readonly x?: Float64Array;
  readonly duals?: Duals;
  /** Relative violations of the constraints by `x`, and of the multiplier equation by `duals`. */
  readonly residuals?: { readonly primal: number; readonly dual: number };
  /** For `dual_infeasible` and `unbounded`: a feasible direction along which the objective improves without end. */
  readonly ray?: Float64Array;
  /** For `infeasible`: multipliers of the minimisation of 0 whose dual value is positive. */
  readonly dualRay?: Duals;
  readonly certificate?: Certificate;
  /** Why this method was chosen, where the choice was automatic. */
  readonly reason?: string;
}

/** The outcome of checking what a solution claims. */
export interface Verification {
  readonly holds: boolean;
  /** One sentence for each claim that does not hold. */
  readonly failures: readonly string[];
  /** One sentence for each claim that holds. */
  readonly confirmed: readonly string[];
  /** One sentence for each claim for which the solution carries no evidence. They do not count against it. */
  readonly unchecked: readonly string[];
}
