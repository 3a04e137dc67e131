import { loadHighs, optimize } from "@minorant/integer";
import { Random } from "@minorant/matrix";
import { type ConicProblem, checkRay, checkSolution, createProblem, objectiveAt } from "@minorant/problem";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BlockSolver } from "../src/index.js";
import type { SolveAnswer, SolveTask } from "../src/oracles/tasks.js";
import { range } from "../src/vectors.js";
import { bruteForce, problemOf, rowNear, stated } from "./random-models.js";

const forRandom = (numRuns: number, check: (random: Random) => void) =>
  fc.assert(
    fc.property(fc.noBias(fc.nat()), (seed) => check(new Random(seed))),
    { numRuns, seed: 1, endOnFailure: true },
  );

function solverOf(problem: ConicProblem) {
  const solver = new BlockSolver([{ problem, copies: new Int32Array(0) }]);
  return (task: Partial<SolveTask> = {}) =>
    solver.solve({ kind: "solve", target: 0, gap: 0, effort: 1, ...task }) as SolveAnswer;
}

function randomRows(random: Random, upper: number[], count: number) {
  const point = upper.map((most) => random.integer(most + 1));
  const columns = () => range(0, upper.length).filter(() => random.integer(3) > 0);
  return range(0, count).map(() => rowNear(random, point, columns()));
}

// These two come first, so that HiGHS is not loaded and cannot step in.
test.each([
  ["a knapsack", 1],
  ["an integer block", 3],
])("%s has the optimum that enumeration finds, as its costs change", (_, count) =>
  forRandom(40, (random) => {
    const upper = range(0, 6).map(() => 1 + random.integer(3));
    const model = { sense: "minimize", upper, rows: randomRows(random, upper, count) } as const;
    const problem = problemOf({ ...model, costs: upper });
    const solve = solverOf(problem);
    let memory: SolveAnswer["memory"];
    for (let call = 0; call < 2; call++) {
      const costs = Float64Array.from(upper, () => random.uniform(-5, 5));
      const answer = solve({ costs, memory });
      const optimum = bruteForce({ ...model, costs: [...costs] });
      memory = answer.memory;
      expect(answer.bound).toBeCloseTo(optimum, 8);
      if (optimum < Infinity) expect(objectiveAt({ ...problem, costs }, answer.points[0])).toBeCloseTo(optimum, 8);
      for (const x of answer.points) expect(checkSolution(problem, { x }).holds).toBe(true);
    }
  }),
);

test("a search of many nodes agrees with HiGHS, and its bound is valid when it stops early", async () => {
  const cases = range(0, 3).map((seed) => {
    const random = new Random(seed);
    const matrix = range(0, 4).map(() => range(0, 16).map(() => 1 + random.integer(30)));
    const costs = matrix[0].map((_, j) => -matrix.reduce((sum, row) => sum + row[j], random.integer(20)));
    const problem = createProblem({ costs, lower: 0, upper: 1, integers: range(2, 16), rows: { matrix, upper: 100 } });
    return { problem, full: solverOf(problem)(), early: solverOf(problem)({ effort: 1e-5 }) };
  });
  await loadHighs();
  for (const { problem, full, early } of cases) {
    const { objective } = optimize(problem, { tolerance: 1e-9 });
    expect(full.bound).toBeCloseTo(objective, 5);
    expect(objectiveAt(problem, full.points[0])).toBeCloseTo(objective, 5);
    expect(early.work).toBeLessThan(full.work);
    expect(early.bound).toBeLessThan(objective);
  }
});

test("the simplex method ends as HiGHS does, and gives a ray where there is one", async () => {
  await loadHighs();
  forRandom(150, (random) => {
    const most = range(0, 2 + random.integer(14)).map(() => 4);
    const problem = createProblem({
      costs: most.map(() => random.integer(9) - 4),
      lower: most.map(() => (random.integer(6) === 0 ? -Infinity : 0)),
      upper: most.map(() => (random.integer(3) === 0 ? Infinity : 4)),
      rows: stated(randomRows(random, most, 1 + random.integer(12))),
    });
    const { status, objective } = optimize(problem, { method: "simplex" });
    const { bound, points, ray } = solverOf(problem)();
    if (status === "optimal") {
      expect(bound).toBeCloseTo(objective, 7);
      expect(checkSolution(problem, { x: points[0] })).toMatchObject({
        holds: true,
        objective: expect.closeTo(bound, 7),
      });
    } else if (status === "infeasible") expect(bound).toBe(Infinity);
    else expect(checkRay(problem, ray as Float64Array).holds).toBe(true);
  });
});
