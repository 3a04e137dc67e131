import { addScaled, dot, norm } from "../dense/vector.js";
import {
  identity,
  type KrylovMethod,
  type KrylovOptions,
  type KrylovResult,
  type Product,
  requireNumber,
  solveKrylov,
} from "./krylov.js";
import { minimalResidualSteps } from "./minres.js";
import type { SymmetricOperator } from "./operator.js";

/**
 * Solves A x = b for positive definite A and preconditioner (Hestenes and Stiefel, 1952). At a direction whose
 * curvature is not positive it stops as `indefinite`, with the iterate before that direction.
 */
export function conjugateGradient(
  operator: SymmetricOperator,
  b: Float64Array,
  options: KrylovOptions = {},
): KrylovResult {
  return solveKrylov(
    (multiply, precondition, r, x) => conjugateSteps(multiply, precondition, r, x, true),
    operator,
    b,
    options,
  );
}

/**
 * Solves A x = b for symmetric A and preconditioner, which may both be indefinite, by the symmetric quasi-minimal
 * residual method (Freund and Nachtigal, 1994). If it breaks down, MINRES carries on, without the preconditioner if
 * that is indefinite.
 */
export function psqmr(operator: SymmetricOperator, b: Float64Array, options: KrylovOptions = {}): KrylovResult {
  return solveKrylov(quasiMinimalSteps, operator, b, options);
}

/** A cosine below this makes a step so long that it keeps under four digits of the iterate. */
const BREAKDOWN = 1e-12;

function* conjugateSteps(
  multiply: Product,
  precondition: Product,
  r: Float64Array,
  x: Float64Array,
  definite: boolean,
): ReturnType<KrylovMethod> {
  const direction = new Float64Array(r.length);
  const image = new Float64Array(r.length);
  // Without definiteness, an inner product that is a divisor can vanish though neither of its vectors does.
  const fails = (product: number, u: Float64Array, v: Float64Array) =>
    requireNumber(definite ? product : Math.abs(product) - BREAKDOWN * norm(u) * norm(v)) <= 0;
  for (let previous = Infinity; ; ) {
    precondition(r, image);
    const rho = dot(r, image);
    if (fails(rho, r, image)) break;
    const beta = rho / previous;
    for (let i = 0; i < r.length; i++) direction[i] = image[i] + beta * direction[i];
    multiply(direction, image);
    const curvature = dot(direction, image);
    if (fails(curvature, direction, image)) break;
    addScaled(rho / curvature, direction, x);
    addScaled(-rho / curvature, image, r);
    previous = rho;
    yield norm(r);
  }
  return definite ? "indefinite" : "stalled";
}

/** QMR's iterates are averages of the conjugate-gradient ones, with the weights 1/‖rₖ‖² (Zhou and Walker, 1994). */
function* quasiMinimalSteps(
  multiply: Product,
  precondition: Product,
  r: Float64Array,
  x: Float64Array,
): ReturnType<KrylovMethod> {
  const [raw, rawResidual] = [x.slice(), r.slice()];
  let tau = norm(r);
  for (const size of conjugateSteps(multiply, precondition, rawResidual, raw, false)) {
    const cosine = tau / Math.hypot(tau, size);
    const weight = cosine * cosine;
    tau = size * cosine;
    for (let i = 0; i < r.length; i++) {
      x[i] += weight * (raw[i] - x[i]);
      r[i] += weight * (rawResidual[i] - r[i]);
    }
    yield norm(r);
  }
  // A breakdown comes from structure, as in a saddle point, and so would recur after a restart. MINRES has none.
  const outcome = yield* minimalResidualSteps(multiply, precondition, r, x);
  return outcome === "indefinite" ? yield* minimalResidualSteps(multiply, identity, r, x) : outcome;
}
