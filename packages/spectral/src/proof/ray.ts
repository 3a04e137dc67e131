import { dot } from "@minorant/linalg";
import type { EigenvalueForm, InteriorPoint } from "../form/form.js";

/**
 * A way into the cone from a point y: if Z(y) + t·Diag(metric) ⪰ 0, then Z(y + t·direction) ⪰ 0. No metric stands for
 * the identity. A direction u with Σ uᵢAᵢ ⪰ Diag(metric) does that from every y.
 */
export interface Ray {
  /** Without one, the ray only puts a price on a negative eigenvalue. */
  readonly direction?: Float64Array;
  readonly metric?: Float64Array;
  /** What a step of length 1 adds to the value. */
  readonly price: number;
  /** The least step that is allowed: −Infinity or 0. */
  readonly leastStep: number;
  /** The point at which the ray ends, after a step of the length of its margin. */
  readonly end?: InteriorPoint;
}

/** The relative error of a ray's inequality, from its fit and from the rounding of the step. */
const RAY_ERROR = 1e-6;
/** The trace of an optimal X is taken to be at most this multiple of the present one, where nothing else is known. */
const TRACE_DOUBT = 2;

/** The ray that the form's trace gives. A guessed trace is replaced by that of the present X. */
export function traceRay({ trace, costs }: EigenvalueForm, y: Float64Array, present = trace.value): Ray {
  if (trace.kind === "stated") return { price: trace.value, leastStep: 0 };
  if (trace.kind !== "guessed")
    return { direction: trace.direction, price: trace.value, leastStep: trace.kind === "constant" ? -Infinity : 0 };
  const { inside } = trace;
  if (!inside) return { price: TRACE_DOUBT * present, leastStep: 0 };
  // With Z(y) ⪰ −tI and Z(inside) ⪰ μI, the point t/μ of the way there has a slack of at least t²/μ.
  const direction = inside.point.map((target, i) => (target - y[i]) / inside.margin);
  return { direction, price: Math.max(dot(costs, direction), present), leastStep: 0, end: inside };
}

export function stepAlong({ lower, upper }: EigenvalueForm, y: Float64Array, ray: Ray, step: number): Float64Array {
  const { direction, leastStep, end } = ray;
  const length = Math.max(leastStep, step + RAY_ERROR * Math.abs(step));
  if (end && length >= end.margin) return end.point.slice();
  const point = y.slice();
  for (let i = 0; direction && i < y.length; i++)
    point[i] = Math.min(upper[i], Math.max(lower[i], y[i] + length * direction[i]));
  return point;
}
