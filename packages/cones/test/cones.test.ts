import { InputError } from "@minorant/core";
import { dot, norm, rankUpdate, symmetricEigenvalues } from "@minorant/linalg";
import { Random, smat, svec } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  type Cone,
  ExponentialCone,
  NonnegativeCone,
  PowerCone,
  projectOntoPowerCone,
  RotatedSecondOrderCone,
  SecondOrderCone,
  SemidefiniteCone,
} from "../src/index.js";

/** Each cone starts here, so that a stray index shows. */
const START = 2;

/** The definitions of the cones, as tests of the interior. */
type Inside = (v: Float64Array) => boolean;
const nonnegative: Inside = (v) => v.every((entry) => entry > 0);
const secondOrder: Inside = (v) => v[0] > norm(v.subarray(1));
const rotated: Inside = (v) => v[0] > 0 && 2 * v[0] * v[1] > norm(v.subarray(2)) ** 2;
const semidefinite: Inside = (v) => symmetricEigenvalues(smat(v))[0] > 0;
const exponential: Inside = (v) => v[1] > 0 && v[0] > v[1] * Math.exp(v[2] / v[1]);
const dualExponential: Inside = (v) => v[2] < 0 && v[0] > -v[2] * Math.exp(v[1] / v[2] - 1);
const power: Inside = (v) => v[0] ** 0.3 * v[1] ** 0.7 > Math.abs(v[2]);
const dualPower: Inside = (v) => (v[0] / 0.3) ** 0.3 * (v[1] / 0.7) ** 0.7 > Math.abs(v[2]);

const cases: [string, Cone, Inside, Inside][] = [
  ["nonnegative", new NonnegativeCone(3, START), nonnegative, nonnegative],
  ["second-order", new SecondOrderCone(4, START), secondOrder, secondOrder],
  ["rotated", new RotatedSecondOrderCone(4, START), rotated, rotated],
  ["semidefinite", new SemidefiniteCone(3, START), semidefinite, semidefinite],
  ["exponential", new ExponentialCone(START), exponential, dualExponential],
  ["dual exponential", new ExponentialCone(START, { dual: true }), dualExponential, exponential],
  ["power", new PowerCone(0.3, START), power, dualPower],
  ["dual power", new PowerCone(0.3, START, { dual: true }), dualPower, power],
];

const plus = (u: Float64Array, step: number, v: Float64Array) => u.map((entry, i) => entry + step * v[i]);
const distance = (u: Float64Array, v: Float64Array) => norm(plus(u, -1, v));
const forSeeds = (test: (random: Random) => void) =>
  fc.assert(
    fc.property(fc.nat(), (seed) => test(new Random(seed))),
    { seed: 1, numRuns: 60 },
  );

describe.each(cases)("the %s cone", (_, cone, inside, insideDual) => {
  const zeros = () => new Float64Array(START + cone.dimension);
  const own = (v: Float64Array) => v.subarray(START);
  const gaussian = (random: Random) => zeros().map((_, i) => (i < START ? 0 : random.normal()));
  const written = (write: (into: Float64Array) => void) => {
    const into = zeros();
    write(into);
    expect([...into.subarray(0, START)]).toEqual([0, 0]);
    return into;
  };
  const [centerS, centerZ] = [zeros(), zeros()];
  cone.center(centerS, centerZ);
  const interiorPair = (random: Random) => {
    const [u, v] = [gaussian(random), gaussian(random)];
    const s = written((into) => cone.project(u, into));
    const z = plus(
      written((into) => cone.project(v, into)),
      -1,
      v,
    );
    return [plus(s, 0.2, centerS), plus(z, 0.2, centerZ)];
  };
  const negativeGradient = (z: Float64Array) =>
    zeros().map((_, i) => {
      const unit = zeros().fill(1, i, i + 1);
      return (cone.barrier(plus(z, -1e-6, unit)) - cone.barrier(plus(z, 1e-6, unit))) / 2e-6;
    });

  it("splits a vector into orthogonal parts in the cone and in its polar", () =>
    forSeeds((random) => {
      const v = gaussian(random).map((entry) => entry * 10 ** random.uniform(-2, 2));
      const s = written((into) => cone.project(v, into));
      const z = plus(s, -1, v);
      const slack = 1e-9 * norm(v);
      expect(inside(own(plus(s, slack, centerS)))).toBe(true);
      expect(insideDual(own(plus(z, slack, centerZ)))).toBe(true);
      expect(Math.abs(dot(s, z))).toBeLessThan(slack * norm(v));
    }));

  it("has a central pair, and a barrier of its degree", () => {
    expect(distance(centerS, negativeGradient(centerZ))).toBeLessThan(1e-8);
    expect(dot(centerS, centerZ)).toBeCloseTo(cone.degree, 12);
    expect(cone.barrier(plus(centerZ, 1, centerZ))).toBeCloseTo(cone.barrier(centerZ) - cone.degree * Math.LN2, 12);
    expect(cone.barrier(plus(centerZ, -2, centerZ))).toBe(Infinity);
    expect(cone.setScaling(plus(centerS, -2, centerS), centerZ)).toBe(false);
  });

  it("scales z to s by a positive definite map, also on the central path", () =>
    forSeeds((random) => {
      for (const [s, z] of [interiorPair(random), [centerS, centerZ]]) {
        expect(cone.setScaling(s, z)).toBe(true);
        const v = gaussian(random);
        const image = written((into) => cone.applyScaling(v, into));
        const back = written((into) => cone.applyInverseScaling(image, into));
        const slack = written((into) => cone.applyScaling(z, into));
        expect(distance(slack, s)).toBeLessThan(1e-10);
        expect(distance(back, v)).toBeLessThan(1e-9);
        expect(dot(v, image)).toBeGreaterThan(0);
      }
    }));

  it("aims its corrector at s = −μ∇F(z)", () =>
    forSeeds((random) => {
      const [s, z] = interiorPair(random);
      cone.setScaling(s, z);
      const d = written((into) => cone.corrector(0.5, zeros(), zeros(), into));
      expect(distance(d, plus(s, -0.5, negativeGradient(z)))).toBeLessThan(1e-6);
    }));

  it("has the second-order term −∇³F[dz, ∇²F⁻¹ds]/2 on the central path", () =>
    forSeeds((random) => {
      cone.setScaling(centerS, centerZ);
      const dz = gaussian(random).map((entry) => entry / 100);
      const ds = written((into) => cone.applyScaling(dz, into));
      const [ahead, behind] = [1, -1].map((sign) => negativeGradient(plus(centerZ, sign, dz)));
      const half = centerS.map((entry, i) => (ahead[i] + behind[i]) / 2 - entry);
      const d = written((into) => cone.corrector(1, ds, dz, into));
      expect(distance(d, half)).toBeLessThan(0.02 * norm(half) + 1e-8);
    }));

  it("steps to the boundary", () =>
    forSeeds((random) => {
      const [s, z] = interiorPair(random);
      const [ds, dz] = [gaussian(random), gaussian(random)];
      const holds = (step: number) => inside(own(plus(s, step, ds))) && insideDual(own(plus(z, step, dz)));
      cone.setScaling(s, z);
      const step = cone.maxStep(ds, dz, 3);
      expect(holds(0.999 * step)).toBe(true);
      expect(step === 3 || !holds(1.001 * step)).toBe(true);
    }));
});

describe("the step that a semidefinite cone keeps", () => {
  it("is that of the centring condition, for the predictor and the corrector", () =>
    forSeeds((random) => {
      const [cone, plain] = [new SemidefiniteCone(3), new SemidefiniteCone(3)];
      const [s, z] = [0, 1].map(() => svec(rankUpdate(random.normalMatrix(3, 6))));
      const [dz, d, image] = [0, 1, 2].map(() => new Float64Array(6));
      d.set(s);
      for (const each of [cone, plain]) each.setScaling(s, z);
      for (let round = 0; round < 2; round++) {
        const ds = plus(random.normalMatrix(6, 1).data, random.normal(), s);
        cone.setSlackStep(ds);
        cone.dualStep(dz);
        plain.applyScaling(dz, image);
        expect(norm(plus(plus(ds, 1, image), 1, d))).toBeLessThan(1e-8 * norm(d));
        expect(cone.stepLength(1)).toBeCloseTo(plain.maxStep(ds, dz, 1), 8);
        cone.correctStep(0.3, 1, image);
        plain.corrector(0.3, ds, dz, d);
      }
    }));
});

describe("the power cone of any dimension", () => {
  it("projects by Moreau's conditions", () =>
    forSeeds((random) => {
      const exponents = [0.2, 0.3, 0.5];
      const v = Float64Array.from({ length: 5 }, () => random.normal());
      const s = projectOntoPowerCone(exponents, v);
      const z = plus(s, -1, v);
      const mean = (u: Float64Array, dual: boolean) =>
        exponents.reduce((product, alpha, i) => product * ((u[i] + 1e-12) / (dual ? alpha : 1)) ** alpha, 1);
      expect(mean(s, false)).toBeGreaterThan(norm(s.subarray(3)) - 1e-10);
      expect(mean(z, true)).toBeGreaterThan(norm(z.subarray(3)) - 1e-10);
      expect(dot(s, z)).toBeCloseTo(0, 10);
    }));

  it("refuses an exponent outside (0, 1)", () => {
    expect(() => new PowerCone(1)).toThrow(InputError);
  });
});
