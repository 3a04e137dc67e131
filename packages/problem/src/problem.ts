import type { SparseMatrix } from "@minorant/matrix";

/**
 * Optimise c'x + x'Qx/2 + offset over bounded variables, subject to ranged rows, conic rows and linear matrix
 * inequalities. A matrix variable is the scalars of its triangle, with one inequality over them.
 */
export interface ConicProblem {
  readonly name?: string;
  readonly sense: "minimize" | "maximize";
  /** c. Its length is the number of variables. */
  readonly costs: Float64Array;
  readonly offset: number;
  /** The lower triangle of Q. */
  readonly quadratic?: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The indices of the integer variables, ascending. */
  readonly integers: Int32Array;
  readonly variableNames?: readonly string[];
  readonly rows: RangedRows;
  readonly conic: ConicRows;
  readonly semidefinite: readonly SemidefiniteBlock[];
  /** Like integer variables, sets and indicators need a search, and the convex methods refuse them. */
  readonly sets?: readonly SpecialOrderedSet[];
  readonly indicators?: readonly Indicator[];
}

/** In a set of type 1, at most one variable differs from 0. In one of type 2 at most two do, and they are neighbours. */
export interface SpecialOrderedSet {
  readonly type: 1 | 2;
  /** The members, in the order that defines neighbours. */
  readonly variables: Int32Array;
  readonly name?: string;
}

/** The linear row `row` of the ranged rows has to hold only where the binary `variable` equals `value`. */
export interface Indicator {
  readonly row: number;
  readonly variable: number;
  readonly value: 0 | 1;
}

/** lowerᵢ ≤ aᵢ'x + x'Qᵢx/2 ≤ upperᵢ. Most rows have no Qᵢ. */
export interface RangedRows {
  readonly matrix: SparseMatrix;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly quadratic: readonly QuadraticTerm[];
  readonly names?: readonly string[];
}

/** The Qᵢ of one row, as the entries of its lower triangle: `first[k] ≥ second[k]`, and no pair twice. */
export interface QuadraticTerm {
  readonly row: number;
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly values: Float64Array;
}

/** `matrix · x + offset` lies in the product of `cones`, which take up its rows in order. */
export interface ConicRows {
  readonly matrix: SparseMatrix;
  readonly offset: Float64Array;
  readonly cones: readonly ConeSpec[];
}

export type ConeSpec =
  /** s = 0; s ≥ 0; s₀ ≥ ‖s₁…‖; 2s₀s₁ ≥ ‖s₂…‖² with s₀, s₁ ≥ 0. */
  | { readonly kind: "zero" | "nonnegative" | "secondOrder" | "rotatedSecondOrder"; readonly dimension: number }
  /** s₀ ≥ s₁·exp(s₂/s₁) with s₁ ≥ 0, and its dual. */
  | { readonly kind: "exponential" | "dualExponential"; readonly dimension: 3 }
  /** ∏ sᵢ^αᵢ ≥ ‖the other entries‖, for positive exponents α that sum to 1, and its dual. */
  | { readonly kind: "power" | "dualPower"; readonly dimension: number; readonly exponents: readonly number[] };

/** Σ xᵢFᵢ − F₀ ⪰ 0, as the entries of the lower triangles: `rows[k] ≥ columns[k]`, in any order, and none twice. */
export interface SemidefiniteBlock {
  readonly order: number;
  /** The variable whose matrix holds the entry, or −1 for F₀. */
  readonly variables: Int32Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}
