import { DimensionError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { createProblem } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { convert } from "../src/form/convert.js";
import { computeSlack } from "../src/form/slack.js";
import { certifyFeasible } from "../src/index.js";
import { Certifier } from "../src/proof/certifier.js";
import { LanczosBracket } from "../src/proof/lanczos.js";
import {
  allOnes,
  blockOf,
  cutProblem,
  cycle,
  type Entry,
  leastEigenvalue,
  randomEdges,
  randomProblem,
  range,
  solveLowRank,
} from "./low-rank-fixtures.js";

function finish<Result>(work: Generator<undefined, Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

describe("certifyFeasible", () => {
  // x·I − L/4 has the least eigenvalue x − cos²(π/2n) on an odd cycle.
  it.each([
    [1e-10, "proven"],
    [-1e-14, "none"],
    [-1e-3, "none"],
  ])("tells a least eigenvalue of %d from 0", (least, certificate) => {
    const x = new Float64Array(101).fill(Math.cos(Math.PI / 202) ** 2 + least);
    expect(certifyFeasible(cutProblem(101, cycle(101)), x)).toBe(certificate);
  });

  it("proves no matrix that is indefinite in exact arithmetic, however slightly", () => {
    // BB' is singular and exact in integers, and then one diagonal entry loses a unit in its last places.
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 12 }), (seed, order) => {
      const random = new Random(seed);
      const b = range(order).map(() => range(order - 1).map(() => 1 + random.integer(2 ** 24)));
      const entries = allOnes(-1, order).map(
        ([, i, j]): Entry => [-1, i, j, -b[i].reduce((sum, entry, k) => sum + entry * b[j][k], 0)],
      );
      const diagonal = range(order).map((i): Entry => [0, i, i, 1]);
      const problem = createProblem({ costs: [1], semidefinite: [blockOf(order, [...entries, ...diagonal])] });
      expect(certifyFeasible(problem, Float64Array.of(-1e-3))).toBe("none");
      expect(certifyFeasible(problem, Float64Array.of(1e4))).toBe("proven");
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("sees through the cancellation of large terms", () => {
    // The corner is 2⁵³ − 0.5 − 2⁵³ + 0.25, which a sum in this order takes for 0.25.
    const entries: Entry[] = [
      [0, 0, 0, 1],
      [1, 0, 0, 1],
      [2, 0, 0, 1],
      [3, 0, 0, 1],
      [3, 1, 1, 1],
      [3, 1, 0, 0.1],
    ];
    const problem = createProblem({ costs: [0, 0, 0, 0], semidefinite: [blockOf(2, entries)] });
    expect(certifyFeasible(problem, Float64Array.of(2 ** 53, -0.5, -(2 ** 53), 0.25))).toBe("none");
  });

  it.each([
    [
      "a quotient by nearly a power of two",
      [0, 2 ** 14 * (1 + 2 ** -52)],
      247042,
      Infinity,
      247042 / (2 ** 14 * (1 + 2 ** -52)),
    ],
    ["a quotient that underflows", [0, 2 ** 600], 2 ** -600, Infinity, 0],
    ["a product that underflows", [2 ** -1074, -(2 ** -1074)], 0, Infinity, 2.25],
    ["a lower side of 1e25", [1, 1], 1e25, Infinity, 1],
    ["an upper side of 1e25", [1, 1], -Infinity, 1e25, 1e26],
  ])("is not fooled by %s", (_, row, lower, upper, y) => {
    const semidefinite = [
      blockOf(2, [
        [0, 0, 0, 1],
        [0, 1, 1, 1],
        [-1, 1, 0, 1],
      ]),
    ];
    const problem = createProblem({ costs: [1, 1], rows: { matrix: [row], lower, upper }, semidefinite });
    expect(certifyFeasible(problem, Float64Array.of(2, y))).toBe("none");
  });

  it("checks bounds and rows too, and the shape of the point", () => {
    const problem = createProblem({ ...cutProblem(3, cycle(3)), upper: 5, rows: { matrix: [[1, 1, 0]], upper: 6 } });
    const certificates = [
      [2, 2, 2],
      [2, 2, 6],
      [4, 4, 2],
      [2, 2, Number.NaN],
    ].map((x) => certifyFeasible(problem, Float64Array.from(x)));
    expect(certificates).toEqual(["proven", "none", "none", "none"]);
    expect(() => certifyFeasible(problem, new Float64Array(2))).toThrow(DimensionError);
  });
});

describe("the Lanczos bracket", () => {
  it("holds the eigenvalue at every step, and closes on it", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 60 }), (seed, nodes) => {
      const problem = cutProblem(nodes, [...cycle(nodes), ...randomEdges(nodes, 2 * nodes, seed, (r) => r.normal())]);
      const random = new Random(seed);
      const y = random.normalVector(nodes);
      const exact = -leastEigenvalue(problem, y);
      const { form } = convert(problem);
      const bracket = new LanczosBracket(form, computeSlack(form, y), undefined, random);
      for (let steps = 0; steps < 150; steps += 3) {
        bracket.advance(3);
        expect(bracket.lower()).toBeLessThan(exact + 1e-12);
        expect(bracket.upper()).toBeGreaterThan(exact);
      }
      expect(bracket.upper() - bracket.lower()).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it("is at least as tight as the bound of Kuczyński and Woźniakowski where the Ritz value falls short", () => {
    const [order, steps] = [40000, 100];
    const { form } = convert(cutProblem(order, cycle(order)));
    const bracket = new LanczosBracket(form, computeSlack(form, new Float64Array(order)), undefined, new Random(1));
    bracket.advance(steps);
    const share = (Math.log((1.648 * Math.sqrt(order)) / 1e-9) / (2 * steps - 1)) ** 2;
    expect(bracket.lower()).toBeLessThan(1 - 1e-5);
    expect(bracket.upper()).toBeGreaterThan(1);
    expect(bracket.upper()).toBeLessThan(bracket.lower() / (1 - share));
  });
});

describe("Certifier", () => {
  it("makes any point of the box feasible, whatever the estimate", () => {
    const property = fc.property(
      fc.nat(),
      fc.constantFrom(-50, 0, Number.NaN),
      fc.boolean(),
      (seed, eigenvalue, hurry) => {
        const problem = randomProblem(seed, [7, 12], 6);
        const { form } = convert(problem);
        const y = new Random(seed)
          .normalVector(6)
          .map((value, i) => Math.min(form.upper[i], Math.max(form.lower[i], value)));
        const { point, certificate } = finish(new Certifier(form).certify(y, { eigenvalue, allowance: 1e-6, hurry }));
        expect(certificate).toBe("proven");
        expect(leastEigenvalue(problem, point)).toBeGreaterThanOrEqual(0);
        if (!Number.isNaN(eigenvalue)) expect(leastEigenvalue(problem, point)).toBeLessThan(0.1);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("falls back on Lanczos where no factorisation fits", () => {
    // A positive term of this order is not multiplied out. It lifts only the constant vector, which was not the lowest.
    const order = 5001;
    const rankOneTerms = [{ variable: -1, weight: -1 / order, vector: new Float64Array(order).fill(1) }];
    const problem = cutProblem(order, [...cycle(order), ...cycle(order).map(([i]) => [i, (i + 2) % order, 1])]);
    const {
      status,
      certificate,
      objective,
      x = new Float64Array(0),
    } = solveLowRank(problem, { rankOneTerms, tolerance: 1e-2 });
    expect([status, certificate]).toEqual(["optimal", "probabilistic"]);
    // The optimum of a circulant is n·λmax(L)/4, and 4 − 2·cos θ − 2·cos 2θ peaks at 6.25.
    const optimum = (order * 6.2499) / 4;
    expect(objective).toBeGreaterThan(optimum);
    expect(objective).toBeLessThan(optimum * 1.0101);
    expect(certifyFeasible(problem, x, { rankOneTerms })).toBe("probabilistic");
    expect(
      certifyFeasible(
        problem,
        x.map((value) => value - 0.02),
        { rankOneTerms },
      ),
    ).toBe("none");
  });
});
