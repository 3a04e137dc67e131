import { Random } from "@minorant/matrix";
import { createProblem, type Duals, type ProblemInput } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve, verify } from "../src/index.js";
import {
  type Distortion,
  distort,
  dualsOf,
  exactSum,
  type Kind,
  type Planted,
  plant,
  problemOf,
  range,
  SHAPES,
} from "./exact-problems.js";

const KINDS = Object.keys(SHAPES) as Kind[];
const NONE: Distortion = { shift: 0, rows: 0, columns: 0, objective: 0, equations: 0 };
/** 2³⁰ is about 1e9. */
const DISTORTIONS: Record<string, Partial<Distortion>> = {
  "shifted variables": { shift: 30 },
  "scaled rows, columns and objective": { rows: 30, columns: 30, objective: 30 },
  "multiples of an equation in the other rows": { equations: 30 },
  "shifts and scales": { shift: 30, rows: 30, columns: 30, objective: 30 },
  "all of these": { shift: 12, rows: 30, columns: 30, objective: 30, equations: 12 },
};
const ALLOWED = {
  optimal: ["optimal", "near_optimal", "numerical_failure"],
  infeasible: ["infeasible", "dual_infeasible", "numerical_failure"],
  unbounded: ["unbounded", "dual_infeasible", "numerical_failure"],
};
const RUNS = 2 * KINDS.length;

describe.each(Object.entries(DISTORTIONS))("planted problems of every cone, with %s", (_, digits) => {
  /** `change` comes between planting and distorting. */
  function forProblems(truth: Planted["truth"], test: (planted: Planted) => void, change?: (planted: Planted) => void) {
    let count = 0;
    const property = fc.property(fc.nat(), fc.array(fc.constantFrom(...KINDS), { maxLength: 2 }), (seed, others) => {
      const random = new Random(seed);
      const planted = plant(random, truth, [KINDS[count++ % KINDS.length], ...others]);
      change?.(planted);
      distort(random, planted, { ...NONE, ...digits });
      test(planted);
    });
    fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
  }
  const claimOf = (planted: Planted) => ({
    status: "optimal" as const,
    x: Float64Array.from(planted.x),
    duals: dualsOf(planted),
  });

  it.each(["optimal", "infeasible", "unbounded"] as const)(
    "are never given a false status where they are %s",
    (truth) => {
      let answers = 0;
      forProblems(truth, (planted) => {
        const problem = problemOf(planted);
        const solution = solve(problem);
        const { status, x = [] } = solution;
        expect(ALLOWED[truth]).toContain(status);
        if (status === "numerical_failure") return;
        answers++;
        expect(verify(problem, solution).failures).toEqual([]);
        if (truth !== "optimal") return;
        const [value, optimum] = [x, planted.x].map((point) => exactSum(planted.costs, point, planted.offset));
        expect(Math.abs(value - optimum) / (1 + Math.abs(optimum))).toBeLessThan(status === "optimal" ? 1e-6 : 1e-3);
      });
      expect(answers).toBeGreaterThan(0.7 * RUNS);
    },
  );

  it("are not called optimal by the augmented Lagrangian method where they are infeasible", () =>
    forProblems("infeasible", (planted) => {
      const { status } = solve(problemOf(planted), { method: "augmented", maxIterations: 200 });
      expect([...ALLOWED.infeasible, "iteration_limit"]).toContain(status);
    }));

  it("have their planted solutions confirmed", () =>
    forProblems("optimal", (planted) => {
      expect(verify(problemOf(planted), claimOf(planted)).failures).toEqual([]);
    }));

  it("have their solutions refused once the costs are others", () => {
    // The first variable leads into every cone, so a falling cost along it leaves no optimum.
    const makeUnbounded = (planted: Planted) => planted.costs.splice(0, 1, -1);
    forProblems(
      "optimal",
      (planted) => expect(verify(problemOf(planted), claimOf(planted)).holds).toBe(false),
      makeUnbounded,
    );
  });

  it("have the proof of infeasibility refused once there is a feasible point", () => {
    const loosen = ({ parts }: Planted) => parts.at(-1)?.offset.splice(0, 1, 1e3);
    const test = (planted: Planted) =>
      expect(verify(problemOf(planted), { status: "infeasible", dualRay: dualsOf(planted) }).holds).toBe(false);
    forProblems("infeasible", test, loosen);
  });
});

describe("an answer does not set the scale of its own error", () => {
  const of = (values: number[]) => Float64Array.from(values);
  const duals = (variables: number, rows: number[]): Duals => ({
    bounds: new Float64Array(variables),
    rows: of(rows),
    conic: of([]),
    semidefinite: [],
  });
  const shifts = [20, 30, 45, 52, 60, 200].map((digits) => 2 ** digits);

  it.each(shifts)("with multipliers shifted by %d", (shift) => {
    const matrix = [
      [1, 1, 0, 0],
      [0, 0, 1, 1],
      [1, 0, 1, 0],
      [0, 1, 0, 1],
    ];
    const transport = { costs: [1, 9, 9, 1], lower: 0, rows: { matrix, lower: 10, upper: 10 } };
    const claim = {
      status: "optimal" as const,
      x: of([0, 10, 10, 0]),
      duals: duals(4, [shift + 9, shift + 9, -shift, -shift]),
    };
    expect(verify(transport, claim).holds).toBe(false);
    expect(verify(transport, { ...claim, status: "near_optimal" }).holds).toBe(false);
  });

  it.each(shifts)("with a point shifted by %d", (shift) => {
    const rows = {
      matrix: [
        [1, -1],
        [1, -1],
      ],
      lower: [5, -Infinity],
      upper: [Infinity, 3],
    };
    const claim = { status: "optimal" as const, x: of([shift + 5, shift]), duals: duals(2, [1, 0]) };
    expect(verify({ costs: [1, -1], upper: 1e19, rows }, claim).failures[0]).toMatch(/violates/);
  });

  it("with one large entry in a semidefinite block", () => {
    const problem = {
      costs: [0, 1],
      semidefinite: [
        {
          constant: [
            [0, 0],
            [0, 1],
          ],
          matrices: [
            [
              [1, 0],
              [0, 0],
            ],
            [
              [0, 0],
              [0, 1],
            ],
          ],
        },
      ],
    };
    expect(verify(problem, { status: "time_limit", x: of([1e9, 0.74]) }).failures[0]).toMatch(/semidefinite block 0/);
  });

  it("with a large head in a rotated cone", () => {
    const cones = [{ kind: "rotatedSecondOrder", dimension: 3 } as const];
    const problem = {
      costs: [0, 0],
      upper: [Infinity, 0],
      conic: {
        matrix: [
          [1, 0],
          [0, 1],
          [0, 0],
        ],
        offset: [0, 0, 1],
        cones,
      },
    };
    expect(verify(problem, { status: "time_limit", x: of([1e12, 0]) }).holds).toBe(false);
    expect(solve(problem).status).not.toMatch(/optimal/);
  });

  it("with a big M that an integer variable cancels", () => {
    const problem = { costs: [1, 0], lower: 0, integers: [1], rows: { matrix: [[1, -1e13]], lower: 3600 - 1e13 } };
    expect(verify(problem, { status: "optimal", x: of([0, 1]) }).holds).toBe(false);
  });

  it.each([12, 16, 20, 30])("with multipliers that cancel rows which differ by 2^-%d", (digits) => {
    // The solution is (0, 0, 2^digits) exactly. The third column is the sum of the others but for that difference.
    const small = 2 ** -digits;
    const matrix = [
      [3, 0, 3],
      [0, 7, 7],
      [1, 1, 2 + small],
    ];
    const sides = matrix.map((row) => row[2] / small);
    const problem = { costs: [0, 0, 0], rows: { matrix, lower: sides, upper: sides } };
    expect(verify(problem, { status: "infeasible", dualRay: duals(3, [-1 / 3, -1 / 7, 1]) }).holds).toBe(false);
  });

  it("with a direction that is only nearly a ray", () => {
    const problem = {
      costs: [0, -1],
      quadratic: [
        [1, -1],
        [-1, 1 + 2 ** -40],
      ],
    };
    expect(verify(problem, { status: "dual_infeasible", ray: of([1, 1]) }).failures[0]).toMatch(/only nearly a ray/);
  });
});

describe("problems in raw units are solved", () => {
  function expectOptimum(input: ProblemInput, optimum: number): void {
    const solution = solve(input);
    expect(solution.status).toBe("optimal");
    expect(Math.abs(solution.objective - optimum) / (1 + Math.abs(optimum))).toBeLessThan(1e-6);
    expect(verify(input, solution).failures).toEqual([]);
  }
  const square = {
    row: 0,
    matrix: [
      [2, 0],
      [0, 0],
    ],
  };

  it.each([1e-8, 1e-12])("x − %d·t with x² ≤ t, as a row and as a block", (price) => {
    expectOptimum({ costs: [-1, price], rows: { matrix: [[0, -1]], upper: 0, quadratic: [square] } }, -1 / (4 * price));
    const block = {
      constant: [
        [0, 0],
        [0, -1],
      ],
      matrices: [
        [
          [0, 1],
          [1, 0],
        ],
        [
          [1, 0],
          [0, 0],
        ],
      ],
    };
    expectOptimum({ costs: [-1, price], semidefinite: [block] }, -1 / (4 * price));
  });

  it.each([2e-7, 1e-7, 5e-8])("x − %d·t with x² ≤ t as a second-order cone, far along a near-ray", (price) => {
    const cones = [{ kind: "secondOrder", dimension: 3 } as const];
    const conic = {
      matrix: [
        [0, 1],
        [0, 1],
        [2, 0],
      ],
      offset: [1, -1, 0],
      cones,
    };
    const { status, objective } = solve({ costs: [-1, price], conic });
    expect(status).toMatch(/optimal/);
    expect(-4 * price * objective).toBeCloseTo(1, 5);
  });

  it("an epigraph near 1e12, as a row and as a second-order cone", () => {
    const base = { costs: [0, 1], lower: [1e6, -Infinity] };
    expectOptimum({ ...base, rows: { matrix: [[0, -1]], upper: 0, quadratic: [square] } }, 1e12);
    const cones = [{ kind: "secondOrder", dimension: 3 } as const];
    expectOptimum(
      {
        ...base,
        conic: {
          matrix: [
            [0, 1],
            [0, 1],
            [2, 0],
          ],
          offset: [1, -1, 0],
          cones,
        },
      },
      1e12,
    );
  });

  it.each([40, 100])("the exponential of %d", (exponent) => {
    const conic = {
      matrix: [
        [1, 0],
        [0, 0],
        [0, 1],
      ],
      offset: [0, 1, 0],
      cones: [{ kind: "exponential", dimension: 3 } as const],
    };
    expectOptimum({ costs: [1, 0], lower: [-Infinity, exponent], conic }, Math.exp(exponent));
  });

  it("a chain of rows that ends at 1e20", () => {
    const matrix = range(20).map((i) => range(21).map((j) => (j === i + 1 ? 1 : j === i ? -10 : 0)));
    expectOptimum(
      {
        costs: range(21).map((j) => Number(j === 20)),
        lower: range(21).map((j) => Number(j === 0)),
        rows: { matrix, lower: 0 },
      },
      1e20,
    );
  });

  /** The least norm of the residual of a polynomial in `time`. The first variable is that norm. */
  function fit(time: (i: number) => number, terms: number) {
    const data = range(60).map((i) => 10 * Math.sin(i / 12) + ((7 * i) % 5) / 2);
    const matrix = [
      [1, ...range(terms).map(() => 0)],
      ...range(60).map((i) => [0, ...range(terms).map((k) => time(i) ** k)]),
    ];
    const conic = {
      matrix,
      offset: [0, ...data.map((value) => -value)],
      cones: [{ kind: "secondOrder", dimension: 61 } as const],
    };
    return createProblem({ costs: matrix[0], conic });
  }

  it.each([
    ["years", (i: number) => 1965 + i, 5],
    ["years over 2048", (i: number) => (1965 + i) / 2048, 5],
    ["Unix time", (i: number) => 1.7e12 + 1000 * i, 2],
  ])("a polynomial fit over %s", (_, time, terms) => {
    expectOptimum(fit(time, terms), solve(fit((i) => i / 30 - 1, terms)).objective);
  });

  it("and the best fit with one term less is not confirmed as the best", () => {
    const years = (i: number) => (1965 + i) / 2048;
    const { x = [], duals } = solve(fit(years, 4));
    const claim = {
      status: "optimal" as const,
      x: Float64Array.of(...x, 0),
      duals: duals && { ...duals, bounds: new Float64Array(6) },
    };
    expect(verify(fit(years, 5), claim).failures.join()).toMatch(/nearly dependent columns/);
  });

  it.each([3600, 1, -1])("a schedule in Unix time that lacks %d ms", (lack) => {
    const epoch = 1.7e12;
    const matrix = [
      [-1, 1, 0],
      [0, -1, 1],
      [0, 0, 1],
    ];
    const rows = { matrix, lower: [3600, 3600, -Infinity], upper: [Infinity, Infinity, epoch + 7200 - lack] };
    const problem = { costs: [0, 0, 1], offset: -epoch, lower: epoch, rows };
    if (lack < 0) expectOptimum(problem, 7200);
    else expect(solve(problem).status).toBe("infeasible");
  });
});

it("a problem that cannot be solved gets a reason", () => {
  // The optimum is at 2⁴⁸, where the two rows differ only in the last digits of a double.
  const rows = {
    matrix: [
      [1, -1],
      [-1, 1 + 2 ** -48],
    ],
    lower: [1, 0],
  };
  const { status, reason } = solve({ costs: [0, 1], rows, variableNames: ["x", "y"] });
  expect(status).toBe("numerical_failure");
  expect(reason).toMatch(/No feasible point was found.*within about \de\+1\d of zero/);
});
