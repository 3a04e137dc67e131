import { type ConicProblem, createProblem } from "@minorant/problem";
import { describe, expect, it } from "vitest";
import { convert, tryConvert } from "../src/form/convert.js";
import {
  allOnes,
  bisectionProblem,
  blockOf,
  cutEntries,
  cutProblem,
  cycle,
  type Entry,
  expectOptimal,
  range,
  solveLowRank,
  thetaProblem,
} from "./low-rank-fixtures.js";

const problemOf = (costs: number[], order: number, entries: Entry[], more = {}): ConicProblem =>
  createProblem({ costs, semidefinite: [blockOf(order, entries)], ...more });

describe("the trace", () => {
  it("is read from a fixed diagonal, or from one constraint", () => {
    expect(convert(cutProblem(9, cycle(9))).form.trace).toMatchObject({ kind: "constant", value: 9 });
    expect(convert(thetaProblem(9, cycle(9))).form.trace).toMatchObject({ kind: "constant", value: 1 });
  });

  it("is found where only a combination of full matrices is the identity", () => {
    // I = 2·A₀ − A₁.
    const entries: Entry[] = [
      [0, 0, 0, 2],
      [0, 1, 0, 1],
      [0, 1, 1, -1],
      [1, 0, 0, 3],
      [1, 1, 0, 2],
      [1, 1, 1, -3],
      [-1, 1, 0, 1],
    ];
    const problem = problemOf([1.5, 0.5], 2, entries);
    const direction = Float64Array.of(2, -1);
    const { trace } = convert(problem).form;
    expect(trace).toMatchObject({ kind: "constant", value: expect.closeTo(2.5, 10) });
    expect("direction" in trace && trace.direction.every((u, i) => Math.abs(u - direction[i]) < 1e-10)).toBe(true);
    expectOptimal(problem, solveLowRank(problem));
  });

  it("is only bounded by an inequality, or by a weighted sum", () => {
    const weighted = [
      ...cutEntries(3, cycle(3)).filter(([v]) => v < 0),
      ...range(3).map((i): Entry => [0, i, i, 2 + i]),
    ];
    for (const [problem, value] of [
      [problemOf([1, 1, 1], 3, cutEntries(3, cycle(3)), { lower: 0 }), 3],
      [problemOf([8], 3, weighted), 4],
    ] as const) {
      expect(convert(problem).form.trace).toMatchObject({ kind: "bounded", value });
      expectOptimal(problem, solveLowRank(problem));
    }
  });

  it("does not use a variable that an upper bound holds back", () => {
    expect(tryConvert(problemOf([1, 1, 1], 3, cutEntries(3, cycle(3)), { upper: 9 }))).toMatchObject({
      form: { trace: { kind: "guessed" } },
    });
  });
});

describe("rank-one terms", () => {
  it("keep all ones out of the pattern", () => {
    for (const problem of [thetaProblem(30, cycle(30)), bisectionProblem(30, cycle(30))]) {
      const { constant, rankOneTerms } = convert(problem).form;
      expect([constant.nonzeros, rankOneTerms.length]).toEqual([60, 1]);
    }
  });

  it.each([
    ["a general square", allOnes(-1, 30).map(([v, i, j]): Entry => [v, i, j, -Math.sin(i + 1) * Math.sin(j + 1)]), 30],
    [
      "a constant plus a sparse part",
      [
        ...allOnes(-1, 30).map(([v, i, j]): Entry => [v, i, j, -0.1]),
        ...cutEntries(30, cycle(30)).filter(([v]) => v < 0),
      ],
      60,
    ],
  ])("are split from %s", (_, constant, nonzeros) => {
    const problem = problemOf(Array(30).fill(1), 30, [...constant, ...range(30).map((i): Entry => [i, i, i, 1])]);
    expect(convert(problem).form.constant.nonzeros).toBe(nonzeros);
    expectOptimal(problem, solveLowRank(problem));
  });

  it("are not seen in a matrix that is only near one", () => {
    const entries = allOnes(-1, 30).map(
      ([v, i, j]): Entry => [v, i, j, (i + 1) * (j + 1) + (i === 7 && j === 3 ? 1e-9 : 0)],
    );
    expect(
      convert(problemOf([1], 30, [...entries, ...range(30).map((i): Entry => [0, i, i, 1])])).form.rankOneTerms,
    ).toEqual([]);
  });

  it("serve constraints that tie two rows of the factor together", () => {
    const ties = range(3).flatMap((t): Entry[] => [
      [21 + t, t, t, 1],
      [21 + t, t + 1, t + 1, 1],
      [21 + t, t + 1, t, -1],
    ]);
    const problem = problemOf([...Array(21).fill(1), 0, 0, 0], 21, [...cutEntries(21, cycle(21)), ...ties]);
    const solution = solveLowRank(problem, { tolerance: 1e-5 });
    expectOptimal(problem, solution, 1e-5);
    // Three edges are contracted, which leaves an even cycle.
    expect(solution.objective).toBeCloseTo(18, 3);
  });
});

it("names what keeps a problem from the eigenvalue form", () => {
  const base = cutProblem(3, cycle(3));
  const cone = { matrix: [[1, 0, 0]], cones: [{ kind: "secondOrder", dimension: 1 } as const] };
  const reasons = [
    { integers: [0] },
    {
      quadratic: [
        [1, 0, 0],
        [0, 0, 0],
        [0, 0, 0],
      ],
    },
    { conic: cone },
    { lower: 1, upper: 0 },
    { costs: [-1, -1, -1] },
  ].map((change) => tryConvert(createProblem({ ...base, ...change })));
  expect(reasons).toEqual(
    [/integer/, /quadratic/, /secondOrder/, /cross/, /positive trace/].map((reason) => expect.stringMatching(reason)),
  );
});
