import { addScaled, dot, norm } from "../dense/vector.js";
import {
  type KrylovMethod,
  type KrylovOptions,
  type KrylovResult,
  type Product,
  requireNumber,
  solveKrylov,
} from "./krylov.js";
import type { SymmetricOperator } from "./operator.js";

/**
 * Solves A x = b for symmetric A, which may be indefinite or singular, and a positive definite preconditioner M
 * (Paige and Saunders, 1975). Each iterate minimises r'M⁻¹r over the Krylov space.
 */
export function minres(operator: SymmetricOperator, b: Float64Array, options: KrylovOptions = {}): KrylovResult {
  return solveKrylov(minimalResidualSteps, operator, b, options);
}

/** At ‖A r‖ below this times ‖A‖ ‖r‖, x is a least-squares solution, and further steps only add noise in the null space. */
const LEAST_SQUARES = 1e-14;

/** The Lanczos recurrence gives a tridiagonal T, one column at a time, and plane reflections keep its QR factorisation. */
export function* minimalResidualSteps(
  multiply: Product,
  precondition: Product,
  r: Float64Array,
  x: Float64Array,
): ReturnType<KrylovMethod> {
  const order = r.length;
  const vector = () => new Float64Array(order);
  // `current` and `previous` are β times the last two Lanczos vectors, before preconditioning.
  let [current, previous, next] = [r.slice(), vector(), vector()];
  let [direction, older] = [vector(), vector()];
  const v = vector();
  precondition(current, next);
  let beta = Math.sqrt(requireNumber(dot(current, next)));
  if (!(beta > 0)) return "indefinite";
  let [previousBeta, remaining, size] = [Infinity, beta, 0];
  // The last reflection, and what those before it have made of the next column above its diagonal.
  let [cosine, sine, pending, farthest] = [-1, 0, 0, 0];
  for (;;) {
    for (let i = 0; i < order; i++) v[i] = next[i] / beta;
    multiply(v, next);
    addScaled(-beta / previousBeta, previous, next);
    const alpha = dot(v, next);
    addScaled(-alpha / beta, current, next);
    [previous, current, next] = [current, next, previous];
    precondition(current, next);
    [previousBeta, beta] = [beta, Math.sqrt(requireNumber(dot(current, next)))];
    if (Number.isNaN(beta)) return "indefinite";

    const [epsilon, delta, diagonal] = [farthest, cosine * pending + sine * alpha, sine * pending - cosine * alpha];
    [farthest, pending] = [sine * beta, -cosine * beta];
    size = Math.max(size, Math.hypot(alpha, beta));
    if (Math.hypot(diagonal, pending) <= LEAST_SQUARES * size) return "stalled";
    const gamma = Math.hypot(diagonal, beta);
    [cosine, sine] = [diagonal / gamma, beta / gamma];
    const step = cosine * remaining;
    remaining *= sine;
    for (let i = 0; i < order; i++) {
      older[i] = (v[i] - epsilon * older[i] - delta * direction[i]) / gamma;
      x[i] += step * older[i];
      r[i] = sine * sine * r[i] - (step / gamma) * current[i];
    }
    [direction, older] = [older, direction];
    yield norm(r);
    if (beta === 0) return "stalled";
  }
}
