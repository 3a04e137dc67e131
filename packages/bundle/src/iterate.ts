import type { Subproblem, SubproblemSolution } from "@minorant/qp";
import type { Cut } from "./interfaces.js";

/** A point with the objective's value there, and the relative precision that the value was asked for. */
export interface Evaluated {
  readonly point: Float64Array;
  readonly value: number;
  readonly precision: number;
}

/** The whole objective at a point. Outside its domain, the value is infinite and the cut means nothing. */
export interface ObjectiveValue {
  readonly point: Float64Array;
  readonly precision: number;
  readonly value: number;
  readonly cut: Cut & { readonly subgradient: Float64Array };
}

/** The solution of a subproblem, and what follows from it. */
export interface Trial {
  readonly subproblem: Subproblem;
  readonly solution: SubproblemSolution;
  readonly weight: number;
  /** −weight · H · step, the aggregate subgradient with the ground set's multipliers. */
  readonly aggregate: Float64Array;
  /** The model's value at the candidate, and its distance from the centre's value. */
  readonly modelValue: number;
  readonly predictedDescent: number;
  /** The step's length in the metric. */
  readonly length: number;
}
