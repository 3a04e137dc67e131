import { addScaled, dot, norm, symmetricEigenvalues } from "@minorant/linalg";
import { Random, smat, svecIndex, svecLength } from "@minorant/matrix";
import { describe, expect, it } from "vitest";
import { BlockProjector } from "../src/sets/semidefinite.js";
import { SMALL_ORDER, SmallBlockProjector } from "../src/sets/small-block.js";

describe.each([1, 2, 3, SMALL_ORDER, SMALL_ORDER + 1, 40, 70])("the projection of a block of order %i", (order) => {
  // The shifts make the negative side empty, the smaller one, the larger one, and the whole.
  it.each([100, 2, -2, -100])("meets Moreau's conditions and its difference quotient, at a shift of %i", (shift) => {
    const random = new Random(order);
    const [v, d] = [0, 1].map(() => Float64Array.from({ length: svecLength(order) }, () => random.normal()));
    for (let i = 0; i < order; i++) v[svecIndex(order, i, i)] += shift;
    const projector = new (order <= SMALL_ORDER ? SmallBlockProjector : BlockProjector)({ start: 0, order });
    const [s, moved, derivative] = [0, 1, 2].map(() => new Float64Array(v.length));
    const step = 1e-7;
    projector.project(addScaled(step, d, v.slice()), moved, true);
    projector.project(v, s);
    projector.differentiate(v, d, derivative);
    const y = addScaled(-1, v, s.slice());
    expect(symmetricEigenvalues(smat(s))[0]).toBeGreaterThan(-1e-11);
    expect(symmetricEigenvalues(smat(y))[0]).toBeGreaterThan(-1e-11);
    expect(Math.abs(dot(s, y))).toBeLessThan(1e-8);
    expect(norm(d.map((entry, i) => entry - (moved[i] - s[i]) / step - derivative[i]))).toBeLessThan(1e-4);
  });
});
