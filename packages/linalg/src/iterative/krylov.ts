// What the Krylov solvers share: their options, and the loop that checks a method's claim on the true residual.

import { checkLimit, DimensionError, InputError, NumericalError } from "@minorant/core";
import { DenseMatrix } from "@minorant/matrix";
import { requireTolerance } from "../dense/checks.js";
import { addScaled, norm } from "../dense/vector.js";
import type { SymmetricOperator } from "./operator.js";

export interface KrylovOptions {
  /** Applies M⁻¹, for some M near A. */
  readonly preconditioner?: SymmetricOperator;
  /** The first guess. The default is zero. */
  readonly start?: Float64Array;
  /** `converged` means ‖b − A x‖ ≤ tolerance · ‖b‖. The default is 1e-10. */
  readonly tolerance?: number;
  /** The default is ten times the order. */
  readonly maxIterations?: number;
  /** Called after each iteration with an estimate of `residual`. Returning `"stop"` gives the status `interrupted`. */
  readonly onProgress?: (progress: { readonly iterations: number; readonly residual: number }) => unknown;
}

export interface KrylovResult {
  /**
   * `stalled`: rounding, a breakdown or an inconsistent system keeps the residual above the tolerance.
   * `indefinite`: a matrix or preconditioner that the method needs to be positive definite is not.
   */
  readonly status: "converged" | "iteration_limit" | "interrupted" | "stalled" | "indefinite";
  readonly solution: Float64Array;
  readonly iterations: number;
  /** ‖b − A x‖ / ‖b‖, computed from the solution. */
  readonly residual: number;
}

/** into = (a fixed matrix) · x. */
export type Product = (x: Float64Array, into: Float64Array) => void;

export const identity: Product = (x, into) => into.set(x);

/**
 * Improves x and its residual r, which start as zero and as a right-hand side of length 1. It yields the norm of r
 * after each iteration, and returns only when it cannot go on.
 */
export type KrylovMethod = (
  multiply: Product,
  precondition: Product,
  r: Float64Array,
  x: Float64Array,
) => Generator<number, "stalled" | "indefinite">;

/** A restart has to shrink the true residual by this factor to be followed by another. */
const USEFUL_RESTART = 0.9;

/** Runs `method`, and restarts it from the true residual where its recurrence has drifted from that or has broken down. */
export function solveKrylov(
  method: KrylovMethod,
  operator: SymmetricOperator,
  b: Float64Array,
  options: KrylovOptions,
): KrylovResult {
  const { order } = operator;
  const { preconditioner, start, tolerance = 1e-10, maxIterations = 10 * order, onProgress } = options;
  validate(order, b, options);
  const size = norm(b);
  if (size === 0) return { status: "converged", solution: new Float64Array(order), iterations: 0, residual: 0 };
  const multiply = productOf(operator);
  const precondition: Product = preconditioner ? productOf(preconditioner) : identity;
  const r = b.slice();
  const residualOf = (x: Float64Array) => {
    multiply(x, r);
    for (let i = 0; i < order; i++) r[i] = b[i] - r[i];
    return requireNumber(norm(r) / size);
  };
  let solution: Float64Array = start?.slice() ?? new Float64Array(order);
  let residual = start ? residualOf(solution) : 1;
  let iterations = 0;
  let status: KrylovResult["status"] | undefined = maxIterations === 0 ? "iteration_limit" : undefined;
  while (residual > tolerance && !status) {
    const length = residual * size;
    const correction = new Float64Array(order);
    const steps = method(
      multiply,
      precondition,
      r.map((entry) => entry / length),
      correction,
    );
    for (let estimate = residual; estimate > tolerance && !status; ) {
      const step = steps.next();
      if (step.done) {
        if (step.value === "indefinite") status = step.value;
        break;
      }
      estimate = residual * requireNumber(step.value);
      if (++iterations >= maxIterations) status = "iteration_limit";
      if (onProgress?.({ iterations, residual: estimate }) === "stop") status = "interrupted";
    }
    const candidate = addScaled(length, correction, solution.slice());
    const reached = residualOf(candidate);
    if (reached > USEFUL_RESTART * residual) status ??= "stalled";
    if (status !== "stalled" || reached < residual) [solution, residual] = [candidate, reached];
  }
  return { status: residual <= tolerance || !status ? "converged" : status, solution, iterations, residual };
}

function productOf(operator: SymmetricOperator): Product {
  return (x, into) => operator.apply(new DenseMatrix(x.length, 1, x), new DenseMatrix(x.length, 1, into));
}

export function requireNumber(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new NumericalError("The operator or the preconditioner gave a product that is not finite.");
}

function validate(
  order: number,
  b: Float64Array,
  { preconditioner, start, tolerance, maxIterations }: KrylovOptions,
): void {
  if (tolerance !== undefined) requireTolerance(tolerance);
  checkLimit("maxIterations", maxIterations, 0);
  if (preconditioner && preconditioner.order !== order) {
    throw new DimensionError(
      `The operator has order ${order}, but the preconditioner has order ${preconditioner.order}.`,
    );
  }
  for (const [name, vector] of [
    ["right-hand side", b],
    ["start", start ?? b],
  ] as const) {
    if (vector.length !== order)
      throw new DimensionError(`The operator has order ${order}, but the ${name} has ${vector.length} entries.`);
    if (!Number.isFinite(norm(vector))) throw new InputError(`The ${name} must be finite.`);
  }
}
