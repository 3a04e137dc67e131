// The differences of the iterates tend to the boundary of the curved cones, where the last rounding error decides whether
// they are a proof. Alternating projections, onto the cones moved inwards and onto the linear conditions, give them room.

import type { Work } from "@minorant/core";
import { addScaled, multiplySymmetric, norm } from "@minorant/linalg";
import type { StackedForm } from "../form/stacked-form.js";
import type { Iterate } from "../method/iterate.js";
import type { NormalMatrix } from "../method/normal-matrix.js";
import { ProductProjector } from "../sets/product.js";

const MOST_ROUNDS = 40;
/** A vector has room once it lies within this share of the margin from the moved cones. */
const CLOSE_ENOUGH = 0.3;
/** A step beyond the projection, short of the reflection, crosses a narrow wedge in fewer rounds. */
const OVERSHOOT = 1.8;

/** Moves near-rays of the scaled form into the interior of its curved cones and blocks. */
export class InwardMover {
  /** Its own, since Newton's method needs the last eigenvectors of the iterate's. */
  private readonly projector: ProductProjector;
  private readonly center: Float64Array;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
  ) {
    this.projector = new ProductProjector(point.form);
    this.center = centerOf(point.form.stacked);
  }

  /** How far y is from the dual cones. */
  dualDistance(y: Float64Array): number {
    return norm(this.projectDirection(y.map((value) => -value)));
  }

  /** How far Ad is from the cones. */
  distance(d: Float64Array): number {
    const image = new Float64Array(this.center.length);
    this.point.form.addProduct(d, image);
    return norm(addScaled(-1, image, this.projectDirection(image)));
  }

  /** Seeks y with A'y = 0 inside the dual cones, by a margin of `share` of its mean entry. */
  *moveDualRay(near: Float64Array, share: number): Work<Float64Array> {
    const { form } = this.point;
    const y = near.slice();
    const margin = (share * norm(y)) / Math.sqrt(y.length);
    const [remainder, solved] = [0, 1].map(() => new Float64Array(form.costs.length));
    for (let round = 0; ; round++) {
      form.addTransposedProduct(-1, y, remainder.fill(0));
      yield* this.normal.solve(remainder, solved);
      form.addProduct(solved, y);
      // By Moreau's decomposition, the way from w to the dual cone is the projection of −w.
      const way = this.projectDirection(y.map((value, i) => margin * this.center[i] - value));
      if (round === MOST_ROUNDS || norm(way) <= CLOSE_ENOUGH * margin) return y;
      addScaled(OVERSHOOT, way, y);
      yield;
    }
  }

  /** Seeks d with Pd = 0 and Ad inside the cones, by a margin of `share` of the mean entry of Ad. */
  *moveRay(near: Float64Array, share: number): Work<Float64Array> {
    const { form, penalty } = this.point;
    const d = near.slice();
    const image = new Float64Array(form.constants.length);
    const solved = new Float64Array(d.length);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      form.addProduct(d, image.fill(0));
      const margin = (share * norm(image)) / Math.sqrt(image.length);
      addScaled(-margin, this.center, image);
      const way = addScaled(-1, image, this.projectDirection(image));
      if (norm(way) <= CLOSE_ENOUGH * margin) break;
      const rightSide = multiplySymmetric(form.quadratic, d, { alpha: -1 / penalty });
      form.addTransposedProduct(OVERSHOOT, way, rightSide);
      yield* this.normal.solve(rightSide, solved);
      addScaled(1, solved, d);
      yield;
    }
    return d;
  }

  /** The projection onto the cone of the directions that C allows for ever. */
  private projectDirection(w: Float64Array): Float64Array {
    const { lower, upper } = this.point.form;
    const nearest = new Float64Array(w.length);
    this.projector.project(w, nearest, true);
    this.point.effort.projections++;
    for (let i = 0; i < lower.length; i++) {
      const [hasLower, hasUpper] = [lower[i] > -Infinity, upper[i] < Infinity];
      if (hasLower || hasUpper) nearest[i] = (w[i] < 0 ? hasLower : hasUpper) ? 0 : w[i];
    }
    return nearest;
  }
}

/** A direction inside each curved cone and block, and inside its dual too. It is zero in the intervals. */
function centerOf({ constants, cones, blocks }: StackedForm): Float64Array {
  const center = new Float64Array(constants.length);
  for (const { start, cone } of cones) {
    if (cone.kind === "exponential" || cone.kind === "dualExponential") center.set([1, 1, -1], start);
    else if ("exponents" in cone) center.fill(1, start, start + cone.exponents.length);
    else center.fill(1, start, start + (cone.kind === "secondOrder" ? 1 : 2));
  }
  for (const { start, order } of blocks) {
    for (let j = 0, at = start; j < order; at += order - j++) center[at] = 1;
  }
  return center;
}
