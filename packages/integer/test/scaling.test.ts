import { Random } from "@minorant/matrix";
import { createProblem, type ProblemInput } from "@minorant/problem";
import { verify } from "@minorant/solver";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { loadHighs, optimize, sensitivity } from "../src/index.js";

beforeAll(() => loadHighs());

const range = (length: number) => Array.from({ length }, (_, i) => i);

function expectOptimum(problem: ProblemInput, optimum: number, options: Parameters<typeof optimize>[1] = {}) {
  const result = optimize(problem, options);
  expect(result.status).toBe("optimal");
  expect(Math.abs(result.objective - optimum)).toBeLessThan(2e-6 * (1 + Math.abs(optimum)));
  expect(verify(problem, result).failures).toEqual([]);
  return result;
}

describe("numbers outside HiGHS's range", () => {
  it.each([[[]], [[0, 1]]])("a cost of 1e-8 counts, with the integer variables %j", (integers) => {
    const rows = { matrix: [[2, 3]], upper: 2e9 };
    expectOptimum({ sense: "maximize", costs: [1e-8, 0], lower: 0, upper: 1e9, rows, integers }, 10, {
      method: "simplex",
    });
  });

  it.each([[[]], [[0]], [[0, 1]]])("an entry of 1e-13 counts, with the integer variables %j", (integers) => {
    const rows = { matrix: [[1, -1e-13]], upper: 1.5 };
    expectOptimum({ costs: [1, 0], lower: [3, 0], upper: [10, 1e15], rows, integers }, 3, { method: "simplex" });
  });

  it.each([[[]], [[1]]])("a coefficient of 1e21 is solved and named, with the integer variables %j", (integers) => {
    const rows = { matrix: [[1e21, 1]], lower: 1e19, names: ["need"] };
    const problem = { costs: [100, 1], lower: 0, rows, integers, variableNames: ["x", "y"] };
    const { warnings } = expectOptimum(problem, 1, { method: "simplex" });
    expect(warnings?.join()).toContain("1e+21 of variable x in row need");
  });

  it("sensitivity analysis names a coefficient of 1e21", () => {
    const problem = createProblem({ costs: [1], lower: 0, rows: { matrix: [[1e21]], lower: 1 } });
    expect(() => sensitivity(problem, { variables: ["basic"], rows: ["lower"] })).toThrow(
      /1e\+21 of variable 0 in row 0/,
    );
  });

  it("auto ends with an optimum on a chain of rows through 24 orders of magnitude", () => {
    const matrix = range(24).map((i) => range(25).map((j) => (j === i + 1 ? 1 : j === i ? -10 : 0)));
    const costs = range(25).map((j) => Number(j === 24));
    for (const method of ["auto", "simplex"] as const) {
      expectOptimum({ costs, lower: range(25).map((j) => Number(j === 0)), rows: { matrix, lower: 0 } }, 1e24, {
        method,
      });
    }
  });
});

describe("the simplex method on distorted rows", () => {
  it("finds that shifted variables cannot meet rows of 1e-9", () => {
    const [scale, shift] = [2 ** -30, 2 ** 30];
    const matrix = [
      [scale, 1],
      [scale, 1],
    ];
    const rows = { matrix, lower: [scale * (shift + 5), -Infinity], upper: [Infinity, scale * (shift + 3)] };
    expect(optimize({ costs: [scale, 1], rows }, { method: "simplex" }).status).toBe("infeasible");
  });

  it("does not call consistent equations infeasible where their solution is far out", () => {
    const property = fc.property(fc.nat(), fc.constantFrom("simplex", "interior" as const), (seed, method) => {
      const random = new Random(seed);
      const whole = range(5).map(() => range(3).map(() => random.integer(15) - 7));
      const matrix = whole.map(([a, b, c]) => [a, b, a + b + c * 2 ** -30]);
      const sides = whole.map(([a, b, c]) => a + 2 * b + 3 * c);
      const { status } = optimize({ costs: [0, 0, 0], rows: { matrix, lower: sides, upper: sides } }, { method });
      expect(status).not.toBe("infeasible");
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("finds no ray along which the objective is flat", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const [equation, costs] = [0, 1].map(() => range(4).map(() => 1 + random.integer(7)));
      const multiple = 2 ** 29 + random.integer(2 ** 29);
      const matrix = [equation, costs.map((cost, j) => cost + multiple * equation[j])];
      const { status } = optimize(
        { costs, rows: { matrix, lower: [0, 1], upper: [0, Infinity] } },
        { method: "simplex" },
      );
      expect(status).not.toMatch(/unbounded|dual_infeasible/);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });
});

describe("a big M", () => {
  /** Sources with a fixed and a unit cost, of which the cheapest one serves the whole demand. */
  function fixedCharges(random: Random, bigM: number, isCapped: boolean) {
    const [fixed, unit] = [0, 1].map(() => range(4).map(() => 1 + random.integer(30)));
    const links = range(4).map((i) => range(8).map((j) => (j === i ? 1 : j === i + 4 ? -bigM : 0)));
    const problem = {
      costs: [...unit, ...fixed],
      lower: 0,
      upper: range(8).map((j) => (j < 4 ? Infinity : 1)),
      integers: [4, 5, 6, 7],
      rows: {
        matrix: [...links, range(8).map((j) => Number(j < 4))],
        lower: [...links.map(() => -Infinity), 3],
        upper: [...links.map(() => 0), isCapped ? 3 : Infinity],
      },
    };
    return { problem, optimum: Math.min(...fixed.map((cost, i) => cost + 3 * unit[i])) };
  }

  it("gives the optimum of an enumeration, whatever its size", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 2, max: 15 }), fc.boolean(), (seed, digits, isCapped) => {
      const { problem, optimum } = fixedCharges(new Random(seed), 10 ** digits, isCapped);
      expectOptimum(problem, optimum);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it("is cut down where the rows bound it, and is named where they do not", () => {
    const solveWith = (isCapped: boolean) => optimize(fixedCharges(new Random(1), 1e9, isCapped).problem);
    expect(solveWith(true).method).toBe("branch-and-cut");
    expect(solveWith(false).warnings?.join()).toContain("-1000000000 of variable 4 in row 0");
  });

  it("orders two jobs in Unix time", () => {
    const [epoch, bigM] = [1.7e12, 1e13];
    const schedule = (deadline: number) => ({
      costs: [1, 2, 0],
      offset: -3 * epoch,
      lower: [epoch, epoch, 0],
      upper: [epoch + deadline, epoch + deadline, 1],
      integers: [2],
      rows: {
        matrix: [
          [-1, 1, bigM],
          [1, -1, -bigM],
        ],
        lower: [3600, 3600 - bigM],
      },
    });
    expectOptimum(schedule(5000), 3600);
    expect(optimize(schedule(3599)).status).toBe("infeasible");
  });
});
