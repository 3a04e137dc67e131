import type { SparseMatrix } from "@minorant/matrix";

/** The term `weight · vv'` of the matrix of one variable, or of C for the variable −1. */
export interface RankOneTerm {
  readonly variable: number;
  readonly weight: number;
  readonly vector: Float64Array;
}

/**
 * Minimise b'y + offset over lower ≤ y ≤ upper, subject to Σ yᵢAᵢ − C ⪰ 0. Its primal, for free y, is to maximise
 * ⟨C, X⟩ + offset over X ⪰ 0 with ⟨Aᵢ, X⟩ = bᵢ. Several blocks lie along one diagonal. Each matrix is a sparse part
 * on the common pattern, plus its rank-one terms.
 */
export interface LinearMatrixProblem {
  readonly order: number;
  /** b. Its length is the number of variables. */
  readonly costs: Float64Array;
  readonly offset: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The sparse part of C, as a lower triangle on the common pattern. Every column starts with its diagonal entry. */
  readonly constant: SparseMatrix;
  /** The column of each entry of `constant`. */
  readonly entryColumns: Int32Array;
  /** Column i is the sparse part of Aᵢ. Row p stands for entry p of `constant`. */
  readonly coefficients: SparseMatrix;
  readonly rankOneTerms: readonly RankOneTerm[];
}

/** What is known of trace(X), and so which function f of λ = λmax(C − Σ yᵢAᵢ) bounds the optimum at every y in the box. */
export type Trace =
  /** Σ uᵢAᵢ = I for the `direction` u, which is 0 on bounded variables. f = b'y + offset + value · λ, at y + λu. */
  | { readonly kind: "constant"; readonly value: number; readonly direction: Float64Array }
  /** Σ uᵢAᵢ ⪰ I, and y + tu stays in the box for t ≥ 0. f = b'y + offset + value · max(λ, 0), at y + max(λ, 0)·u. */
  | { readonly kind: "bounded"; readonly value: number; readonly direction: Float64Array }
  /**
   * The user's word that trace(X) ≤ value at an optimum. f is as for `bounded`, but no feasible point comes with it.
   * `hasInterior` says that no equation on y is known to keep the slack singular.
   */
  | { readonly kind: "stated"; readonly value: number; readonly hasInterior?: boolean }
  /**
   * Nothing bounds the trace, and `value` is only its likely size. The method keeps a far larger bound, which it raises
   * before it becomes active. A point `inside` the cone makes every y feasible after a step towards it.
   */
  | {
      readonly kind: "guessed";
      readonly value: number;
      readonly hasInterior: boolean;
      readonly inside?: InteriorPoint;
    };

/** A point of the box whose slack is at least `margin` · I. */
export interface InteriorPoint {
  readonly point: Float64Array;
  readonly margin: number;
}

/** Whether the bound on the trace is a constraint of its own, as it does not follow from the others. */
export function isImposed(trace: Trace): trace is Trace & { readonly kind: "stated" | "guessed" } {
  return trace.kind === "stated" || trace.kind === "guessed";
}

/** A semidefinite program as the minimisation of a largest eigenvalue. */
export interface EigenvalueForm extends LinearMatrixProblem {
  readonly trace: Trace;
}

/** A primal matrix X = VV'. The entries of V are in column-major order. */
export interface Factor {
  readonly rank: number;
  readonly values: Float64Array;
}

/** A factor in a method's own layout, which copies out the rows that are asked for. The index −1 gives a row of zeros. */
export type FactorRows = (indices: Int32Array) => Factor;

export function rowsOf(factor: Factor | FactorRows): FactorRows {
  if (typeof factor === "function") return factor;
  const { rank, values } = factor;
  return (indices) => {
    const picked = new Float64Array(indices.length * rank);
    for (let c = 0, order = values.length / rank, at = 0; c < rank; c++) {
      for (const i of indices) picked[at++] = i < 0 ? 0 : values[i + c * order];
    }
    return { rank, values: picked };
  };
}

export function wholeFactor(factor: Factor | FactorRows, order: number): Factor {
  return typeof factor === "function" ? factor(new Int32Array(order).map((_, i) => i)) : factor;
}

/** The sparse part of the slack Σ yᵢAᵢ − `constantWeight` · C, on the common pattern. */
export function slackValues(form: LinearMatrixProblem, y: Float64Array, constantWeight = 1): Float64Array {
  const { columnStarts, rowIndices, values } = form.coefficients;
  const constant = form.constant.values;
  const slack = new Float64Array(constant.length);
  for (let p = 0; p < slack.length; p++) slack[p] = -constantWeight * constant[p];
  for (let i = 0; i < y.length; i++) {
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) slack[rowIndices[k]] += y[i] * values[k];
  }
  return slack;
}

/** The multiple of vv' that a rank-one term adds to that slack. */
export function slackWeight({ variable, weight }: RankOneTerm, y: Float64Array, constantWeight = 1): number {
  return weight * (variable < 0 ? -constantWeight : y[variable]);
}

/** The point of the box nearest to 0, except that a variable with no matrix is at its best bound. */
export function restingPoint({ costs, lower, upper, coefficients, rankOneTerms }: LinearMatrixProblem): Float64Array {
  const isDense = new Set(rankOneTerms.map((term) => term.variable));
  const point = new Float64Array(costs.length);
  for (let i = 0; i < point.length; i++) {
    const isLoose = coefficients.columnStarts[i] === coefficients.columnStarts[i + 1] && !isDense.has(i);
    point[i] = Math.min(upper[i], Math.max(lower[i], isLoose && costs[i] !== 0 ? -costs[i] * Infinity : 0));
  }
  return point;
}
