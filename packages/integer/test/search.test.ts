import { DenseMatrix, Random } from "@minorant/matrix";
import {
  type ConeSpec,
  checkSolution,
  createProblem,
  NonconvexError,
  objectiveAt,
  type ProblemInput,
} from "@minorant/problem";
import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { loadHighs, optimize, optimizeAsync, toConic } from "../src/index.js";
import { dot, grid, knapsack, numbers } from "./instances.js";

const METHODS = ["auto", "branch-and-bound", "outer-approximation"] as const;

/** Three integers z from −2 to 2 and t ≥ f(Az + b), with f in closed form. The objective is c'z + t. */
interface Family {
  readonly width: number;
  f(u: number[]): number;
  constrain(rows: number[][], offset: number[]): Partial<ProblemInput>;
}

const T = [0, 0, 0, 1];
const ZERO = [0, 0, 0, 0];
const inCone = (cone: ConeSpec, head: number[][], headOffset: number[]) => (rows: number[][], offset: number[]) => ({
  conic: { matrix: [...head, ...rows], offset: [...headOffset, ...offset], cones: [cone] },
});

const FAMILIES: Record<string, Family> = {
  linear: {
    width: 3,
    f: (u) => Math.max(...u),
    constrain: (rows, offset) => ({
      rows: { matrix: rows.map((row) => row.with(3, -1)), upper: offset.map((b) => -b) },
    }),
  },
  secondOrder: {
    width: 3,
    f: (u) => Math.hypot(...u),
    constrain: inCone({ kind: "secondOrder", dimension: 4 }, [T], [0]),
  },
  rotated: {
    width: 3,
    f: (u) => dot(u, u),
    constrain: inCone({ kind: "rotatedSecondOrder", dimension: 5 }, [ZERO, T], [0.5, 0]),
  },
  exponential: {
    width: 1,
    f: ([u]) => Math.exp(u),
    constrain: inCone({ kind: "exponential", dimension: 3 }, [T, ZERO], [0, 1]),
  },
  power: {
    width: 2,
    f: (u) => Math.hypot(...u) ** 2.5,
    constrain: inCone({ kind: "power", dimension: 4, exponents: [0.4, 0.6] }, [T, ZERO], [0, 1]),
  },
  semidefinite: {
    width: 3,
    f: ([a, b, c]) => (a + c) / 2 + Math.hypot((a - c) / 2, b),
    constrain(rows, offset) {
      const symmetric = ([a, b, c]: number[]) => [
        [a, b],
        [b, c],
      ];
      const matrices = [0, 1, 2].map((j) => symmetric(rows.map((row) => -row[j])));
      return { semidefinite: [{ matrices: [...matrices, symmetric([1, 0, 1])], constant: symmetric(offset) }] };
    },
  },
  quadraticRow: {
    width: 3,
    f: (u) => dot(u, u) / 2,
    constrain(rows, offset) {
      const column = (j: number) => rows.map((row) => row[j]);
      const matrix = DenseMatrix.fromFunction(4, 4, (i, j) => dot(column(i), column(j)));
      const linear = [0, 1, 2].map((j) => dot(column(j), offset));
      return { rows: { matrix: [[...linear, -1]], upper: -dot(offset, offset) / 2, quadratic: [{ row: 0, matrix }] } };
    },
  },
};

beforeAll(() => loadHighs());

describe.each(METHODS)("the method %s", (method) => {
  it.each(Object.keys(FAMILIES))("agrees with enumeration on %s problems", (name) => {
    const { width, f, constrain } = FAMILIES[name];
    const property = fc.property(fc.integer({ min: 0, max: 1e6 }), (seed) => {
      const random = new Random(seed);
      const rows = Array.from({ length: width }, () => [...numbers(random, 3, -2, 2), 0]);
      const [offset, c] = [numbers(random, width), numbers(random, 3, -0.5, 0.5)];
      const best = Math.min(...grid(3, -2, 2).map((z) => dot(z, c) + f(rows.map((row, i) => dot(z, row) + offset[i]))));
      const sign = seed % 2 === 0 ? 1 : -1;
      const { status, objective, bound } = optimize(
        {
          sense: sign > 0 ? "minimize" : "maximize",
          costs: [...c, 1].map((cost) => sign * cost),
          lower: [-2, -2.5, -2, -Infinity],
          upper: [2, 2, 2.9, Infinity],
          integers: [0, 1, 2],
          ...constrain(rows, offset),
        },
        { method },
      );
      expect(status).toBe("optimal");
      expect(sign * objective).toBeCloseTo(best, 4);
      expect(sign * bound).toBeLessThanOrEqual(best + 1e-6);
    });
    fc.assert(property, { seed: 1, numRuns: 5 });
  });

  it("finds the nearest lattice point, with unbounded integers and a concave objective", () => {
    const problem = createProblem({
      sense: "maximize",
      costs: [3.3, -1.9, 7.2],
      quadratic: [
        [-4, 1, 1],
        [1, -3, -1],
        [1, -1, -2],
      ],
      integers: [0, 1, 2],
    });
    const best = Math.max(...grid(3, -8, 8).map((z) => objectiveAt(problem, Float64Array.from(z))));
    expect(optimize(problem, { method }).objective).toBeCloseTo(best, 5);
  });

  it("finds that a ball and a slab without lattice points are infeasible", () => {
    const ball = {
      matrix: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      offset: [0.6, -0.5, -0.5],
      cones: [{ kind: "secondOrder", dimension: 3 } as const],
    };
    expect(optimize({ costs: [1, 1], integers: [0, 1], conic: ball }, { method }).status).toBe("infeasible");
    const slab = { matrix: [[2, 4]], lower: 1, upper: 1 };
    expect(optimize({ costs: [1, 1], lower: -3, upper: 3, integers: [0, 1], rows: slab }, { method }).status).toBe(
      "infeasible",
    );
    expect(optimize({ costs: [1], lower: 0.2, upper: 0.8, integers: [0] }, { method }).status).toBe("infeasible");
  });

  it("tells an unbounded problem from an infeasible one with an unbounded relaxation", () => {
    const problem = (upper: number) => ({
      costs: [0, -1],
      lower: 0,
      integers: [0],
      rows: { matrix: [[2, 0]], lower: 1, upper },
    });
    expect(optimize(problem(2), { method }).status).toBe("unbounded");
    expect(optimize(problem(1.5), { method }).status).toBe("infeasible");
  });

  it("proves a problem unbounded whose relaxation also has rays that move an integer variable", () => {
    const conic = {
      matrix: [
        [0, 1],
        [1, 0],
      ],
      cones: [{ kind: "secondOrder", dimension: 2 } as const],
    };
    const { status, ray } = optimize({ costs: [-1, -1], integers: [0], conic }, { method });
    expect([status, ray?.[0]]).toEqual(["unbounded", expect.closeTo(0, 6)]);
    const quadratic = [
      [1, -1],
      [-1, 1],
    ];
    expect(optimize({ costs: [-1, -1], quadratic, integers: [0, 1] }, { method }).status).toBe("unbounded");
  });

  it("is not fooled by a flow through a switch that is almost closed", () => {
    const problem = {
      costs: [0, 10],
      lower: [0.5, 0],
      upper: [1e9, 1],
      integers: [1],
      rows: { matrix: [[1, -1e8]], upper: 0 },
    };
    const { status, objective } = optimize(problem, { method });
    expect([status, objective]).toEqual(["optimal", 10]);
  });

  it("keeps an incumbent and a valid bound at every limit", () => {
    const linear = knapsack(1, 12, 3);
    const problem = createProblem({
      ...linear,
      quadratic: DenseMatrix.fromFunction(12, 12, (i, j) => -(0.5 ** Math.abs(i - j))),
    });
    const points = grid(12, 0, 1).map((z) => checkSolution(problem, { x: Float64Array.from(z) }));
    const best = Math.max(...points.filter(({ holds }) => holds).map(({ objective }) => objective));
    for (const maxIterations of [1, 4, 15, 60]) {
      const { status, x, objective, bound } = optimize(problem, {
        method,
        maxIterations,
        start: new Array(12).fill(0),
      });
      expect(["iteration_limit", "optimal"]).toContain(status);
      expect(x?.every(Number.isInteger) && checkSolution(problem, { x }).holds).toBe(true);
      expect(objective).toBeLessThanOrEqual(best + 1e-9);
      expect(bound).toBeGreaterThanOrEqual(best - 1e-6);
    }
  });
});

it("agrees with a listing of the subsets on a problem that takes both searches", () => {
  // Choose 6 of 18 vectors whose sum is shortest. The relaxation's bound stays at 0 for long.
  const random = new Random(1);
  const matrix = Array.from({ length: 5 }, () => numbers(random, 18));
  const least = (from: number, left: number, sum: number[]): number => {
    if (left === 0) return Math.hypot(...sum);
    if (from === 18) return Infinity;
    return Math.min(
      least(from + 1, left, sum),
      least(
        from + 1,
        left - 1,
        sum.map((entry, i) => entry + matrix[i][from]),
      ),
    );
  };
  const best = least(0, 6, [0, 0, 0, 0, 0]);
  const [ones, t] = [
    [...Array(18).fill(1), 0],
    [...Array(18).fill(0), 1],
  ];
  const methods = new Set<string>();
  const { status, objective } = optimize(
    {
      costs: t,
      lower: 0,
      upper: ones.with(18, Infinity),
      integers: [...matrix[0].keys()],
      rows: { matrix: [ones], lower: 6, upper: 6 },
      conic: { matrix: [t, ...matrix.map((row) => [...row, 0])], cones: [{ kind: "secondOrder", dimension: 6 }] },
    },
    {
      onProgress({ method, bound }) {
        methods.add(method);
        expect(bound > best + 1e-6).toBe(false);
      },
    },
  );
  expect([status, objective, methods.size]).toEqual(["optimal", expect.closeTo(best, 5), 2]);
});

it("has an incumbent after the root, where rounding alone gives none", () => {
  // The least ‖x‖² with Σx = 1, where at most 3 of 12 switches z ≥ x are on. The relaxation spreads x evenly.
  const unit = (j: number) => Array.from({ length: 24 }, (_, k) => Number(k === j));
  const half = (first: number) => unit(0).map((_, k) => Number(k >= first && k < first + 12));
  const links = Array.from({ length: 12 }, (_, j) => unit(j).with(12 + j, -1));
  const problem = {
    costs: unit(-1),
    quadratic: DenseMatrix.fromFunction(24, 24, (i, j) => 2 * Number(i === j && i < 12)),
    lower: 0,
    upper: 1,
    integers: links.map((_, j) => 12 + j),
    rows: {
      matrix: [half(0), half(12), ...links],
      lower: [1, 0, ...links.map(() => -1)],
      upper: [1, 3, ...links.map(() => 0)],
    },
  };
  expect(optimize(problem, { maxIterations: 2 }).objective).toBeCloseTo(1 / 3, 5);
});

describe("a long search in HiGHS", () => {
  const problem = knapsack(2, 120, 20);

  it("ends at a limit of nodes or time with an incumbent and a bound", () => {
    for (const limit of [{ maxIterations: 5 }, { timeLimit: 0.3 }]) {
      const { status, objective, bound } = optimize(problem, { ...limit, start: new Array(120).fill(0) });
      expect(status).toBe("timeLimit" in limit ? "time_limit" : "iteration_limit");
      expect(objective).toBeGreaterThanOrEqual(0);
      expect(bound < objective).toBe(false);
    }
  });

  it("stops when a callback says so, and passes its error on", () => {
    const stopped = optimize(problem, { onIncumbent: ({ objective }) => objective > 0 && "stop" });
    expect(stopped.status).toBe("interrupted");
    expect(stopped.objective).toBeGreaterThan(0);
    const onProgress = ({ bound }) => {
      if (bound > 0) throw new RangeError("mine");
    };
    expect(() => optimize(problem, { onProgress })).toThrow(RangeError);
    expect(optimize(knapsack(1, 8, 2)).status).toBe("optimal");
  });

  it("sees a signal that a timer fires", async () => {
    expect((await optimizeAsync(problem, { signal: AbortSignal.timeout(200) })).status).toBe("interrupted");
  });
});

it("relaxes on request, and refuses what it cannot do", () => {
  const problem = { costs: [-1], upper: 1.5, integers: [0] };
  expect(optimize(problem, { relax: true }).objective).toBeCloseTo(-1.5, 6);
  expect(() => optimize(problem, { method: "bundle" })).toThrow(/cannot handle integer/);
  expect(() => optimize(problem, { start: [1, 2] })).toThrow(/2 entries/);
  expect(() => optimize({ ...problem, quadratic: [[-1]] })).toThrow(NonconvexError);
});

it("turns quadratic terms into cones without changing the optimum", () => {
  // The point of the unit disc that is nearest to (3, 4) lies at the distance 4.
  const identity = [
    [2, 0],
    [0, 2],
  ];
  const rows = { matrix: [[0, 0]], upper: 1, quadratic: [{ row: 0, matrix: identity }] };
  const conic = toConic(createProblem({ costs: [-6, -8], offset: 25, quadratic: identity, rows }));
  expect([conic.quadratic, conic.rows.quadratic, conic.conic.cones.length]).toEqual([undefined, [], 2]);
  expect(optimize(conic).objective).toBeCloseTo(16, 6);
});
