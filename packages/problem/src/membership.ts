import { ExponentialCone, projectOntoPowerCone, RotatedSecondOrderCone, SecondOrderCone } from "@minorant/cones";
import type { ConeSpec } from "./problem.js";

/** The nearest point of the product of `cones`, or with `dual` of the product of their duals. */
export function projectOntoCones(cones: readonly ConeSpec[], v: Float64Array, dual: boolean): Float64Array {
  const nearest = v.slice();
  let start = 0;
  for (const cone of cones) {
    const end = start + cone.dimension;
    switch (cone.kind) {
      case "zero":
        if (!dual) nearest.fill(0, start, end);
        break;
      case "nonnegative":
        for (let i = start; i < end; i++) nearest[i] = Math.max(v[i], 0);
        break;
      case "secondOrder":
        new SecondOrderCone(cone.dimension, start).project(v, nearest);
        break;
      case "rotatedSecondOrder":
        new RotatedSecondOrderCone(cone.dimension, start).project(v, nearest);
        break;
      case "exponential":
      case "dualExponential":
        new ExponentialCone(start, { dual: dual === (cone.kind === "exponential") }).project(v, nearest);
        break;
      default: {
        const options = { dual: dual === (cone.kind === "power") };
        nearest.set(projectOntoPowerCone(cone.exponents, v.subarray(start, end), options), start);
      }
    }
    start = end;
  }
  return nearest;
}
