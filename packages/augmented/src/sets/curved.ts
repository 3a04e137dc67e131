import { addScaled, norm } from "@minorant/linalg";
import { type ConeSpec, projectOntoCones } from "@minorant/problem";
import type { CurvedCone } from "../form/stacked-form.js";
import type { Projector } from "./projector.js";

/** The relative step of a difference quotient: near the root of the error of a projection that is found by a search. */
const DIFFERENCE_STEP = 1e-7;
/** What a rotation into the upright cone and back may change, relative to the point. */
const ROUNDING = 4 * Number.EPSILON;

/**
 * A second-order, exponential or power cone. Newton's equations are solved to a few digits only, so a difference
 * quotient serves as the derivative, and a cone needs nothing but its projection.
 */
export class ConeProjector implements Projector {
  private readonly cones: readonly ConeSpec[];
  private readonly start: number;
  private readonly end: number;
  private nearest: Float64Array = new Float64Array(0);

  constructor({ start, cone }: CurvedCone) {
    this.cones = [cone];
    this.start = start;
    this.end = start + cone.dimension;
  }

  project(v: Float64Array, into: Float64Array): void {
    const point = v.slice(this.start, this.end);
    const nearest = projectOntoCones(this.cones, point, false);
    // A point of the cone must stay exactly as it is, or rounding would give the cone a multiplier.
    const distance = norm(addScaled(-1, point, nearest.slice()));
    this.nearest = distance <= ROUNDING * norm(point) ? point : nearest;
    into.set(this.nearest, this.start);
  }

  differentiate(v: Float64Array, d: Float64Array, into: Float64Array): void {
    const { start, end, nearest } = this;
    const point = v.slice(start, end);
    const direction = d.subarray(start, end);
    const step = (DIFFERENCE_STEP * norm(point)) / norm(direction);
    into.set(direction, start);
    if (!(step > 0 && step < Infinity)) return;
    const moved = projectOntoCones(this.cones, addScaled(step, direction, point), false);
    for (let i = 0; i < moved.length; i++) into[start + i] -= (moved[i] - nearest[i]) / step;
  }
}
