import { readFileSync } from "node:fs";
import { type ConicProblem, checkSolution, createProblem } from "@minorant/problem";
import fc from "fast-check";
import loadHighs from "highs";
import { describe, expect, test } from "vitest";
import * as formats from "../src/index.js";
import { CBF, MPS, plain, SDPA, withWarnings } from "./samples.js";

const { readProblem, writeProblem, UnsupportedError } = formats;

const small = fc.integer({ min: -40, max: 40 }).map((value) => value / 8);
const wide = fc.oneof(
  small,
  fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((value) => (Math.abs(value) < 1e-200 ? 0 : value)),
);
const interval = fc
  .tuple(small, fc.nat(3), fc.boolean(), fc.boolean())
  .map(([start, width, hasLower, hasUpper]) => [hasLower ? start : -Infinity, hasUpper ? start + width : Infinity]);
const AWKWARD = [
  "",
  "x1",
  "c1",
  "COST",
  "RHS",
  "B",
  "end",
  "st",
  "free",
  "inf",
  "e5",
  "1",
  "a b",
  "*",
  "$",
  "a\nENDATA",
  "'MARKER'",
  "__proto__",
  "r~upper",
  "r",
  "\x1b[2J",
  "é",
  "à\u00a0b",
];
const name = fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary", maxLength: 5 }), fc.string());

function problems(number: fc.Arbitrary<number>, hasQuadratics: boolean): fc.Arbitrary<ConicProblem> {
  const list = <Item>(item: fc.Arbitrary<Item>, length: number) =>
    fc.array(item, { minLength: length, maxLength: length });
  return fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 4 })).chain(([n, m]) => {
    const triangle = list(list(number, n), n).map((rows) =>
      rows.map((row, i) => row.map((value, j) => (i === 0 && j === 0 ? 1 : j > i ? 0 : value))),
    );
    const parts = fc.record({
      name,
      sense: fc.constantFrom("minimize", "maximize"),
      costs: list(number, n),
      offset: number,
      integers: fc.uniqueArray(fc.nat(n - 1)),
      variableNames: list(name, n),
      names: list(name, m),
      matrix: list(list(number, n), m),
      bounds: list(interval, n),
      sides: list(interval, m),
      triangles: list(triangle, hasQuadratics ? 2 : 0),
    });
    const ends = (intervals: number[][]) => ({ lower: intervals.map(([a]) => a), upper: intervals.map(([, b]) => b) });
    return parts.map(({ bounds, sides, matrix, names, triangles: [quadratic, inRow], ...rest }) =>
      createProblem({
        ...rest,
        ...ends(bounds),
        quadratic,
        rows: { matrix, names, ...ends(sides), quadratic: inRow ? [{ row: m - 1, matrix: inRow }] : [] },
      }),
    );
  });
}

const namesOf = ({ name, variableNames, rows }: ConicProblem) => [name || undefined, variableNames, rows.names];

describe("writing and reading back", () => {
  test.each([
    ["mps", false],
    ["mps", true],
    ["lp", false],
    ["json", false],
  ] as const)("%s (fixed: %s) keeps the problem and any names", (format, fixed) => {
    const property = fc.property(problems(fixed ? small : wide, true), (problem) => {
      const copy = readProblem(writeProblem(problem, format, { fixed }));
      expect(plain(copy)).toEqual(plain(problem));
      expect(namesOf(copy)).toEqual(namesOf(problem));
    });
    fc.assert(property, { seed: 3, numRuns: 150 });
  });

  test.each(["sdpa", "cbf"] as const)("%s, which has no bounds or ranges, keeps the feasible set", (format) => {
    const points = fc.array(fc.array(small, { minLength: 4, maxLength: 4 }), { minLength: 8 });
    const property = fc.property(problems(small, false), points, (given, candidates) => {
      const problem = { ...given, sense: "minimize", offset: 0, integers: new Int32Array(0) } as const;
      fc.pre(problem.lower.some(Number.isFinite));
      const copy = readProblem(writeProblem(problem, format));
      expect([plain(copy).costs, copy.variableNames]).toEqual([plain(problem).costs, problem.variableNames]);
      for (const [k, point] of candidates.entries()) {
        const x = problem.costs.map((_, j) =>
          k % 2 ? point[j] : Math.min(Math.max(point[j], problem.lower[j]), problem.upper[j]),
        );
        expect(checkSolution(copy, { x }).holds).toBe(checkSolution(problem, { x }).holds);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test.each([
    [SDPA, "sdpa"],
    [SDPA, "cbf"],
    [CBF, "cbf"],
    [CBF, "json"],
  ] as const)("cones and blocks survive (%#)", (text, format) => {
    const problem = readProblem(text);
    expect(plain(readProblem(writeProblem(problem, format)))).toEqual(plain(problem));
  });

  test("linear cones become rows", () => {
    const cones = [
      { kind: "zero", dimension: 1 },
      { kind: "nonnegative", dimension: 1 },
    ] as const;
    const problem = createProblem({ costs: [1], conic: { matrix: [[1], [2]], offset: [-3, 4], cones } });
    expect(plain(readProblem(formats.writeLp(problem)))).toMatchObject({
      rows: [[1], [2]],
      rowLower: [3, -4],
      rowUpper: [3, Infinity],
    });
  });

  test("a name that other programs will not see gives a warning", () => {
    const problem = createProblem({ costs: [1], variableNames: ["a b"] });
    expect(withWarnings((options) => formats.writeLp(problem, options))[1]).toEqual([
      expect.stringContaining('"a b" is written as x_a_b'),
    ]);
  });

  test.each([
    [MPS, "sdpa", /a maximisation or a constant .* or integer variables/],
    [MPS, "cbf", /a quadratic objective or quadratic constraints/],
    [SDPA, "mps", /semidefinite blocks/],
    [CBF, "lp", /nonlinear cones/],
  ] as const)("a feature that the format lacks is an error (%#)", (text, format, message) => {
    const write = () => writeProblem(readProblem(text), format);
    expect(write).toThrow(UnsupportedError);
    expect(write).toThrow(message);
  });

  test("fixed MPS does not round a number", () => {
    expect(() => formats.writeMps(createProblem({ costs: [1 / 3] }), { fixed: true })).toThrow(/12 characters/);
  });
});

/** The best point with whole coordinates, by enumeration. */
function bruteForce(problem: ConicProblem, x: number[] = []): number {
  const sign = problem.sense === "minimize" ? 1 : -1;
  if (x.length === problem.costs.length) {
    const { holds, objective } = checkSolution(problem, { x: Float64Array.from(x) });
    return holds ? objective : sign * Infinity;
  }
  return sign * Math.min(...[-1, 0, 1, 2].map((value) => sign * bruteForce(problem, [...x, value])));
}

describe.each(["lp", "mps"] as const)("HiGHS reads our %s files", async (format) => {
  const highs = await loadHighs();
  const solve = (problem: ConicProblem) => {
    const model = highs.createModel({ format, data: writeProblem(problem, format) });
    model.options.set({ output_flag: false });
    model.run();
    const objective = model.getObjectiveValue();
    model.dispose();
    return objective;
  };

  test("integer programs with awkward names have the optimum that enumeration finds", () => {
    const property = fc.property(problems(small, false), (given) => {
      const lower = given.lower.map((bound) => (bound < 0 ? -1 : 0));
      const problem = { ...given, lower, upper: lower.map(() => 2), integers: Int32Array.from(lower.keys()) };
      const best = bruteForce(problem);
      fc.pre(Number.isFinite(best));
      expect(solve(problem)).toBeCloseTo(best, 6);
    });
    fc.assert(property, { seed: 5, numRuns: 25 });
  });

  test("a quadratic objective has its closed-form optimum", () => {
    const rows = { matrix: [[1, 1]], lower: 4, upper: 9 };
    expect(
      solve(
        createProblem({
          costs: [0, 0],
          offset: 1,
          quadratic: [
            [2, 1],
            [1, 2],
          ],
          rows,
        }),
      ),
    ).toBeCloseTo(13, 5);
  });
});

describe("solution files", () => {
  const fixture = readFileSync(new URL("fixtures/solution-1.json", import.meta.url), "utf8");

  test("a file of version 1 opens, and is written as it was", () => {
    const solution = formats.readSolution(fixture);
    expect(solution).toMatchObject({
      kind: "maxcut",
      status: "time_limit",
      gap: NaN,
      x: Float64Array.of(0.625, 0.625),
    });
    expect(solution.extras).toEqual({ assignment: Float64Array.of(1, -1) });
    expect(JSON.parse(formats.writeSolution(solution))).toEqual(JSON.parse(fixture));
  });

  test("a long vector keeps every bit", () => {
    const x = Float64Array.from({ length: 120_000 }, (_, k) => Math.sin(k) * 10 ** ((k % 40) - 20));
    const copy = formats.readSolution(formats.writeSolution({ ...formats.readSolution(fixture), x })).x;
    expect(x.every((value, k) => value === copy?.[k])).toBe(true);
  });

  test("another version, an unknown status and a factor of the wrong size are refused", () => {
    expect(() => formats.readSolution(fixture.replace('Version": 1', 'Version": 2'))).toThrow(/formatVersion/);
    expect(() => formats.readSolution(fixture.replace("time_limit", "great"))).toThrow(/line 4: "status"/);
    expect(() => formats.readSolution(fixture.replace('"rank": 1', '"rank": 2'))).toThrow(/4 numbers/);
  });
});
