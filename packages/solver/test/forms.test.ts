import { Random, SparseBuilder } from "@minorant/matrix";
import { BlockBuilder, type ProblemInput } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inspect, solve, verify } from "../src/index.js";
import { cycleBound, cycleRelaxation } from "./problems.js";

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
type Terms = [variable: number, coefficient: number][];

/** A problem whose first variables are the lower triangle of one semidefinite matrix, row by row. */
class Statement {
  private readonly block = new BlockBuilder();
  private readonly lower: number[] = [];
  private readonly rows: { terms: Terms; lower: number; upper: number }[] = [];

  constructor(readonly order: number) {
    for (const i of range(order)) for (const j of range(i + 1)) this.block.add(this.variable(), i, j, 1);
  }

  at = (i: number, j: number): number => (i < j ? this.at(j, i) : (i * (i + 1)) / 2 + j);
  variable = (lower = -Infinity) => this.lower.push(lower) - 1;
  row = (terms: Terms, lower: number, upper = lower) => this.rows.push({ terms, lower, upper });

  problem(sense: "minimize" | "maximize", objective: Terms, offset = 0) {
    const [costs, matrix] = [new Float64Array(this.lower.length), new SparseBuilder()];
    for (const [variable, cost] of objective) costs[variable] += cost;
    for (const [i, { terms }] of this.rows.entries()) for (const [j, value] of terms) matrix.add(i, j, value);
    const rows = {
      matrix: matrix.build(this.rows.length, costs.length),
      lower: this.rows.map(({ lower }) => lower),
      upper: this.rows.map(({ upper }) => upper),
    };
    return {
      sense,
      offset,
      costs,
      lower: this.lower,
      rows,
      semidefinite: [this.block.build(this.order)],
    };
  }
}

const N = 15;
const cut = ({ at }: Statement): Terms => range(N).map((i) => [at(i, (i + 1) % N), -0.5]);

function withUnitDiagonal(statement = new Statement(N)) {
  for (const i of range(N)) statement.row([[statement.at(i, i), 1]], 1);
  return statement;
}

/** Statements of the max-cut relaxation of a cycle. */
const CYCLES: Record<string, () => ProblemInput> = {
  "a unit diagonal"() {
    const s = withUnitDiagonal();
    return s.problem("maximize", cut(s), N / 2);
  },
  "a zero cone"() {
    const s = withUnitDiagonal();
    const { rows, ...rest } = s.problem("maximize", cut(s), N / 2);
    return {
      ...rest,
      conic: { matrix: rows.matrix, offset: Array(N).fill(-1), cones: [{ kind: "zero", dimension: N }] },
    };
  },
  "slack variables"() {
    const s = new Statement(N);
    for (const i of range(N))
      s.row(
        [
          [s.at(i, i), 1],
          [s.variable(0), 2],
        ],
        1,
      );
    return s.problem("maximize", cut(s), N / 2);
  },
  "a copy of the matrix, tied to it twice"() {
    const s = withUnitDiagonal();
    const copies = cut(s).map(([entry, cost]): Terms[number] => {
      const copy = s.variable();
      for (const factor of [0.1, -0.3])
        s.row(
          [
            [entry, factor],
            [copy, -factor],
          ],
          0,
        );
      return [copy, cost];
    });
    return s.problem("maximize", copies, N / 2);
  },
  "a variable for the objective"() {
    const s = withUnitDiagonal();
    const t = s.variable();
    s.row([...cut(s), [t, -1]], -N / 2, Infinity);
    return s.problem("maximize", [[t, 1]]);
  },
  "a matrix variable for the slack of the inequality"() {
    const s = new Statement(N);
    const y = range(N).map(() => s.variable());
    for (const i of range(N)) {
      s.row(
        [
          [y[i], 1],
          [s.at(i, i), -1],
        ],
        0.5,
      );
      for (const j of range(i)) s.row([[s.at(i, j), 1]], i - j === 1 || i - j === N - 1 ? 0.25 : 0);
    }
    return s.problem(
      "minimize",
      y.map((variable) => [variable, 1]),
    );
  },
  "an inequality with an equation on its variables": () => ({
    ...cycleRelaxation(N),
    rows: { matrix: [range(N).map((i) => (i === 0 ? N - 1 : -1))], lower: 0, upper: 0 },
  }),
};

function expectOptimum(problem: ProblemInput, optimum: number, method: "lowrank" | "auto" = "lowrank") {
  const solution = solve(problem, { method });
  expect(solution).toMatchObject({ status: "optimal", method: "lowrank" });
  expect(Math.abs(solution.objective - optimum)).toBeLessThan(3e-6 * (1 + Math.abs(optimum)));
  expect(verify(problem, solution).failures).toEqual([]);
  return solution;
}

describe("the low-rank method takes max-cut", () => {
  test.each(Object.keys(CYCLES))("with %s", (name) => {
    expect(expectOptimum(CYCLES[name](), cycleBound(N)).iterations).toBeLessThan(600);
  });
});

test("the bundle method takes a matrix variable too", () => {
  const solution = solve(CYCLES["a unit diagonal"](), { method: "bundle" });
  expect(solution).toMatchObject({ status: "optimal", objective: expect.closeTo(cycleBound(N), 4) });
});

test("a bisection whose dense row has lost its diagonal to presolve", () => {
  const s = withUnitDiagonal();
  s.row(
    range(N).flatMap((i): Terms => range(i + 1).map((j) => [s.at(i, j), i === j ? 1 : 2])),
    0,
  );
  // The nodes lie evenly on a circle.
  const optimum = (N * (1 - Math.cos((2 * Math.PI) / N))) / 2;
  expect(expectOptimum(s.problem("minimize", cut(s), N / 2), optimum).iterations).toBeLessThan(1000);
});

test("auto completes a matrix of rank one with no bound on the trace, and inspect says so", () => {
  const [n, random] = [60, new Random(1)];
  const [u, v] = [0, 0].map(() => range(n).map(() => random.uniform(0.5, 1.5)));
  const s = new Statement(2 * n);
  for (const i of range(n))
    for (const j of range(n)) if (random.uniform() < 0.3) s.row([[s.at(i, n + j), 1]], u[i] * v[j]);
  const problem = s.problem(
    "minimize",
    range(2 * n).map((i) => [s.at(i, i), 0.5]),
  );
  const { reason } = expectOptimum(problem, Math.hypot(...u) * Math.hypot(...v), "auto");
  const { choice, plan = [] } = inspect(problem);
  expect(reason).toContain("bounded by the objective");
  expect(choice).toEqual({ method: "lowrank", reason });
  expect([plan[0], plan.at(-1)]).toMatchObject([{ method: "lowrank", form: "dual" }, { method: "interior" }]);
});

test("blocks that are fixed to the identity from both triangles get the Riemannian method", () => {
  const s = new Statement(40);
  for (const i of range(40)) for (const j of [i, i ^ 1]) s.row([[s.at(i, j), 1]], Number(i === j));
  const problem = s.problem(
    "maximize",
    range(38).map((i) => [s.at(i, i + 2), 1]),
  );
  const methods = new Set<string>();
  const solution = solve(problem, { method: "lowrank", onSnapshot: (capture) => methods.add(capture().method) });
  expect([solution.status, solution.objective, ...methods]).toEqual(["optimal", expect.closeTo(38, 3), "riemannian"]);
});

test("a trace far above its first guess is found, and the guess never decides", () => {
  // X₀₀ = 0.002 and X₀₁ = 1 need X₁₁ ≥ 500.
  const s = new Statement(2);
  s.row([[s.at(0, 0), 1]], 0.002);
  s.row([[s.at(1, 0), 1]], 1);
  const solution = solve(s.problem("minimize", [[s.at(1, 1), 1]]), { method: "lowrank", tolerance: 1e-4 });
  expect(solution.status).toBe("optimal");
  expect(solution.objective / 500).toBeCloseTo(1, 3);
});

test("random equations, with free and bounded variables, keep their optimum and multipliers", () => {
  const property = fc.property(fc.nat(), fc.boolean(), (seed, dualize) => {
    const random = new Random(seed);
    const s = new Statement(4);
    const extra = range(4).map((k) => s.variable(k % 2 === 0 ? 0 : -Infinity));
    // The identity, with 1 for the other variables, is strictly feasible, and the rows keep all of them bounded.
    s.row(
      range(4).map((i) => [s.at(i, i), 1]),
      4,
    );
    extra.forEach((variable, k) => {
      const [a, b, c] = [random.normal(), random.uniform(0.5, 2), random.normal()];
      const earlier: Terms = k > 0 ? [[extra[k - 1], c]] : [];
      s.row([[s.at(k, (k + 1) % 4), a], [variable, b], ...earlier], b + (k > 0 ? c : 0));
    });
    const problem = s.problem(
      seed % 2 ? "minimize" : "maximize",
      range(14).map((j) => [j, random.normal()]),
    );
    const solution = solve(problem, { method: "lowrank", dualize, tolerance: 1e-5 });
    expect(solution.status).toBe("optimal");
    expect(solution.objective).toBeCloseTo(solve(problem, { method: "interior" }).objective, 3);
    expect(verify(problem, solution, { tolerance: 1e-5 }).failures).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("distances to an anchor bound the trace loosely, which gives low rank a try", () => {
  // Points on a line, at known distances from those before them. Point 0 is the anchor, at 1.
  const n = 200;
  const random = new Random(1);
  const points = range(n).map((i) => (i === 0 ? 1 : random.normal()));
  const s = new Statement(n);
  s.row([[s.at(0, 0), 1]], 1);
  for (const i of range(n)) {
    for (const j of range(i).filter((j) => j === 0 || random.uniform() < 0.07))
      s.row(
        [
          [s.at(i, i), 1],
          [s.at(j, j), 1],
          [s.at(i, j), -2],
        ],
        (points[i] - points[j]) ** 2,
      );
  }
  const problem = s.problem(
    "maximize",
    range(n).map((i) => [s.at(i, i), 1]),
  );
  expect(inspect(problem).choice).toEqual({ method: "lowrank", reason: expect.stringContaining("loosely bounded") });
});

test("a matrix variable under ranges alone takes the dual form, though the stated one has a bounded trace too", () => {
  const [n, random] = [60, new Random(1)];
  const s = new Statement(2 * n);
  for (const i of range(n))
    for (const j of range(n)) if (random.uniform() < 0.3) s.row([[s.at(i, n + j), 1]], 0.9, 1.1);
  const problem = s.problem(
    "minimize",
    range(2 * n).map((i) => [s.at(i, i), 0.5]),
  );
  expect(inspect(problem).plan?.[0]).toMatchObject({ method: "lowrank", form: "dual" });
  expectOptimum(problem, 0.9 * n);
});

test("a Hermitian variable takes the dual form", () => {
  // Unit phases on a cycle whose edges all ask for the angle 0.2, of which the 40 edges can only keep 2π.
  const [n, angle] = [40, 0.2];
  const [block, costs] = [new BlockBuilder(), new Float64Array(n * n)];
  for (const i of range(n)) {
    for (const j of range(i + 1)) {
      const [real, imaginary] = [i * n + j, j * n + i];
      for (const shift of [0, n]) block.add(real, shift + i, shift + j, 1);
      if (j === i) continue;
      block.add(imaginary, n + i, j, 1);
      block.add(imaginary, n + j, i, -1);
      const turn = i - j === 1 ? angle : -angle;
      if (i - j === 1 || i - j === n - 1) [costs[real], costs[imaginary]] = [Math.cos(turn), Math.sin(turn)];
    }
  }
  const side = (free: number) => costs.map((_, k) => (k % (n + 1) === 0 ? 1 : free));
  const bounds = { lower: side(-Infinity), upper: side(Infinity) };
  const problem = { sense: "maximize", costs, ...bounds, semidefinite: [block.build(2 * n)] } as const;
  expect(inspect(problem).plan?.[0]).toMatchObject({ method: "lowrank", form: "dual" });
  expectOptimum(problem, n * Math.cos(angle - (2 * Math.PI) / n), "auto");
});
