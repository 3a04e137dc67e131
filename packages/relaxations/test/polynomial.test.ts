import { LimitError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { minimizePolynomial, minimizePolynomialAsync, momentRelaxation, Polynomial } from "../src/index.js";
import { range, subsets } from "./linear-oracle.js";

const [x, y] = Polynomial.variables(2);

/** Σ c · xᵃ · yᵇ over the triples [c, a, b]. */
const inXY = (...terms: number[][]) =>
  Polynomial.sum(terms.map(([c, a, b]) => x.power(a).multiply(y.power(b)).multiply(c)));

function rosenbrock(count: number): Polynomial {
  const v = Polynomial.variables(count);
  return Polynomial.sum(
    range(count - 1).flatMap((i) => [
      v[i + 1].subtract(v[i].power(2)).power(2).multiply(100),
      v[i].subtract(1).power(2),
    ]),
  );
}

describe("Polynomial", () => {
  it("computes as its values do", () => {
    const term = fc.record({
      coefficient: fc.integer({ min: -9, max: 9 }),
      variables: fc.array(fc.nat(2), { maxLength: 3 }),
    });
    const polynomial = fc.array(term, { maxLength: 5 }).map((terms) => new Polynomial(terms));
    const holds = fc.property(polynomial, polynomial, (p, q) => {
      const at = [2, -3, 0.5];
      const expected = (p.evaluate(at) + q.evaluate(at)) ** 2 - 3 * q.evaluate(at);
      expect(p.add(q).power(2).subtract(q.multiply(3)).evaluate(at)).toBeCloseTo(expected, 9);
      expect(p.subtract(p).terms).toEqual([]);
    });
    fc.assert(holds, { seed: 1 });
  });

  it("prints itself, and refuses what is no polynomial", () => {
    expect(String(inXY([1, 0, 0], [-1, 0, 1], [3, 2, 1]))).toBe("3*x0^2*x1 - x1 + 1");
    expect(() => x.power(0.5)).toThrow(/exponent/);
    expect(() => x.multiply(Infinity)).toThrow(/finite/);
    expect(() => new Polynomial([{ coefficient: 1, variables: [-1] }])).toThrow(/whole/);
    expect(() => y.evaluate([1])).toThrow(/2 variables/);
  });
});

describe("minimizePolynomial", () => {
  it("bounds the six-hump camel function, and gives no point as it has two minimisers", () => {
    const objective = inXY([4, 2, 0], [-2.1, 4, 0], [1 / 3, 6, 0], [1, 1, 1], [-4, 0, 2], [4, 0, 4]);
    const result = minimizePolynomial({ objective });
    expect(result).toMatchObject({ status: "optimal", order: 3, bound: expect.closeTo(-1.0316285, 5), incumbent: NaN });
    expect(result.point).toBeUndefined();
    const right = minimizePolynomial({ objective, inequalities: [x] }).point;
    expect([...(right ?? [])]).toEqual([expect.closeTo(0.0898, 3), expect.closeTo(-0.7127, 3)]);
  });

  it("minimises the Goldstein–Price function", () => {
    const first = inXY([19, 0, 0], [-14, 1, 0], [3, 2, 0], [-14, 0, 1], [6, 1, 1], [3, 0, 2]);
    const second = inXY([18, 0, 0], [-32, 1, 0], [12, 2, 0], [48, 0, 1], [-36, 1, 1], [27, 0, 2]);
    const left = x.add(y).add(1).power(2).multiply(first).add(1);
    const right = inXY([2, 1, 0], [-3, 0, 1]).power(2).multiply(second).add(30);
    const { bound, point = [] } = minimizePolynomial({ objective: left.multiply(right) });
    expect(bound).toBeCloseTo(3, 3);
    expect([...point]).toEqual([expect.closeTo(0, 3), expect.closeTo(-1, 3)]);
  });

  it("solves a chained Rosenbrock function of 200 variables through its cliques", async () => {
    const { status, bound, point = [], cliques } = await minimizePolynomialAsync({ objective: rosenbrock(200) });
    expect(status).toBe("optimal");
    expect(cliques.map((clique) => clique.length)).toEqual(new Array(199).fill(2));
    expect(bound).toBeCloseTo(0, 5);
    expect([...point]).toEqual(new Array(200).fill(expect.closeTo(1, 2)));
  });

  it("tightens with the order", () => {
    // Three concave constraints, whose feasible corners have the values −2, so that the first order gives −3.
    const squares = [x.subtract(1), x.subtract(y), y.subtract(3)].map((p) => p.power(2).multiply(-1));
    const program = { objective: Polynomial.sum(squares), inequalities: squares.map((square) => square.add(1)) };
    expect(minimizePolynomial(program).bound).toBeCloseTo(-3, 4);
    expect(minimizePolynomial(program, { order: 2 }).bound).toBeCloseTo(-2, 4);
  });

  it("matches brute force on binary variables", () => {
    const holds = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const v = Polynomial.variables(5);
      const objective = Polynomial.sum(
        range(5).map((i) => v[i].multiply(v[(i + 1) % 5].multiply(random.normal()).add(random.normal()))),
      );
      const values = subsets(5).map((set) => objective.evaluate(range(5).map((i) => Number(set.includes(i)))));
      const result = minimizePolynomial({ objective, equalities: v.map((p) => p.power(2).subtract(p)) }, { order: 2 });
      expect([result.bound, result.incumbent]).toEqual(new Array(2).fill(expect.closeTo(Math.min(...values), 4)));
    });
    fc.assert(holds, { seed: 1, numRuns: 8 });
  });

  it.each([1e-3, 1, 1e3])("minimises over a disc of radius %s", (radius) => {
    const program = {
      objective: inXY([3 / radius, 1, 0], [4 / radius, 0, 1]),
      inequalities: [inXY([radius ** 2, 0, 0], [-1, 2, 0], [-1, 0, 2])],
    };
    const { bound, point = [] } = minimizePolynomial(program, { order: 3 });
    expect(bound).toBeCloseTo(-5, 4);
    expect([...point].map((entry) => entry / radius)).toEqual([expect.closeTo(-0.6, 3), expect.closeTo(-0.8, 3)]);
  });

  it("says when there is no point or no bound", () => {
    const empty = minimizePolynomial({ objective: x, inequalities: [inXY([-1, 0, 0], [-1, 2, 0])] });
    expect(empty).toMatchObject({ status: "infeasible", bound: Infinity });
    // Motzkin's polynomial is nonnegative, but no constant makes it a sum of squares.
    const motzkin = inXY([1, 4, 2], [1, 2, 4], [-3, 2, 2], [1, 0, 0]);
    for (const objective of [x.power(3), motzkin]) {
      expect(minimizePolynomial({ objective })).toMatchObject({ status: "dual_infeasible", bound: -Infinity });
    }
    expect(minimizePolynomial({ objective: rosenbrock(4) }, { maxIterations: 2 })).toMatchObject({
      status: "iteration_limit",
      bound: -Infinity,
    });
    expect(minimizePolynomial({ objective: Polynomial.sum([7]) }).bound).toBeCloseTo(7, 5);
  });
});

describe("momentRelaxation", () => {
  it("stores a moment that two cliques share once, and holds the moments of a point", () => {
    const objective = rosenbrock(5);
    const { problem, monomials } = momentRelaxation({ objective });
    expect(new Set(monomials.map(String)).size).toBe(problem.costs.length);
    const point = [1, 2, -1, 0.5, 3];
    const moments = monomials.map((variables) => new Polynomial([{ coefficient: 1, variables }]).evaluate(point));
    expect(moments.reduce((sum, moment, k) => sum + moment * problem.costs[k], problem.offset)).toBe(
      objective.evaluate(point),
    );
    expect(momentRelaxation({ objective }, { sparsity: "none" }).cliques).toEqual([range(5)]);
  });

  it("refuses an order that is too low, and a relaxation that is too large", () => {
    expect(() => momentRelaxation({ objective: x.power(4) }, { order: 1 })).toThrow(/at least 2/);
    expect(() => momentRelaxation({ objective: rosenbrock(200) }, { sparsity: "none" })).toThrow(LimitError);
  });
});
