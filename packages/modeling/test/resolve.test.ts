import { Random } from "@minorant/matrix";
import { checkSolution } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  atLeast,
  atMost,
  between,
  binary,
  dot,
  equalTo,
  logSumExp,
  Model,
  max,
  multiply,
  norm,
  quadForm,
  semidefiniteCone,
  sumSquares,
} from "../src/index.js";
import { expectNear } from "./near.js";

const PENALTIES = {
  linear: () => 0,
  quadratic: (x) => sumSquares(x),
  singular: (x) => sumSquares(x.slice(0, 2).sum()),
  secondOrder: (x) => norm(x),
  exponential: (x) => logSumExp(x),
};

/** `wrap` makes each array of data a parameter, or leaves it as numbers. */
function build(data, penalty, sense, wrap = (_model, _key, values) => values) {
  const model = new Model();
  const [costs, matrix, sides, caps, total, weight] = Object.keys(data).map((key) => wrap(model, key, data[key]));
  const x = model.variable(6, between(-1, caps));
  model.constrain(multiply(matrix, x), atMost(sides));
  model.constrain(x.sum(), equalTo(total));
  const loss = dot(costs, x).plus(x.index(0).times(0).plus(penalty(x)).times(weight));
  return sense > 0 ? model.minimize(loss) : model.maximize(loss.negate());
}

describe("a re-solve", () => {
  it.each(Object.entries(PENALTIES))("agrees with a new model after any change: %s", (_, penalty) => {
    const changes = fc.array(fc.tuple(fc.nat(5), fc.constantFrom(1e-3, 0.1, 3)), { minLength: 3, maxLength: 3 });
    const property = fc.property(fc.nat(), fc.constantFrom(1, -1), changes, (seed, sense, steps) => {
      const random = new Random(seed);
      const list = (length, mean) => Array.from({ length }, () => mean + random.normal());
      const moved = (value, size) =>
        Array.isArray(value) ? value.map((v) => moved(v, size)) : value + size * random.normal();
      const data = {
        costs: list(6, 0),
        matrix: [1, 2, 3].map(() => list(6, 0)),
        sides: list(3, 1),
        caps: list(6, 3),
        total: 1,
        weight: 1,
      };
      const parameters = {};
      const shapes = { costs: 6, matrix: [3, 6], sides: 3, caps: 6, total: [], weight: [] };
      const kept = build(data, penalty, sense, (model, key, values) => {
        parameters[key] = model.parameter(shapes[key], values);
        return parameters[key];
      });
      kept.solve();
      for (const [which, size] of steps) {
        const key = Object.keys(data)[which];
        data[key] = key === "weight" ? Math.abs(moved(data[key], size)) : moved(data[key], size);
        parameters[key].set(data[key]);
        const [again, fresh] = [kept.solve(), build(data, penalty, sense).solve()];
        expect(again.status.replace("near_", "")).toBe(fresh.status.replace("near_", ""));
        if (again.status !== "optimal") continue;
        expect(again.objective).toBeCloseTo(fresh.objective, 5);
        expect(checkSolution(kept.toProblem(), again).holds).toBe(true);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 6 });
  });

  it("of a quadratic program takes a few corrections of the active set, whatever the units", () => {
    for (const unit of [1, 1e-4, 1e5]) {
      const model = new Model();
      const target = model.parameter(4, [1, 0.6, 0, -1]);
      const x = model.variable(4, atLeast(0));
      const budget = model.constrain(x.sum().times(unit), atMost(unit));
      model.minimize(sumSquares(x.minus(target)).times(unit)).solve();
      target.set([1, 0.6, 0.8, -1]);
      const { iterations, reason } = model.solve();
      // The projection onto the simplex lowers each positive entry by the same 1.4/3.
      expectNear(x.level(), [1 - 1.4 / 3, 0.6 - 1.4 / 3, 0.8 - 1.4 / 3, 0], 9);
      expectNear(budget.dual(), [-2.8 / 3], 9);
      expect([iterations <= 2, reason]).toEqual([true, expect.stringContaining("active set")]);
      expect(model.solve({ warmStart: false }).iterations).toBeGreaterThan(3);
      expect(model.solve({ maxIterations: 0 }).status).toBe("iteration_limit");
    }
  });

  it("finds that the problem has become infeasible or unbounded, and recovers", () => {
    const model = new Model();
    const [side, cost] = [model.parameter([], 1), model.parameter([], 1)];
    const [x, y] = [model.variable([], between(0, 2)), model.variable([], atLeast(0))];
    model.constrain(x.minus(y), atLeast(side));
    const z = model.variable([], atLeast(0));
    model.minimize(x.plus(y).plus(z.times(cost)));
    const statuses = [
      [1, 1],
      [3, 1],
      [1, 1],
      [1, -1],
      [1.5, 1],
    ].map(([s, c]) => {
      side.set(s);
      cost.set(c);
      return model.solve().status;
    });
    expect(statuses).toEqual(["optimal", "infeasible", "optimal", "unbounded", "optimal"]);
    expect(x.value()).toBeCloseTo(1.5, 6);
  });

  it("keeps runs apart that overlap in time, and follows a change of the structure", async () => {
    const model = new Model();
    const target = model.parameter(2, [1, 2]);
    const x = model.variable(2, between(0, 3));
    model.minimize(sumSquares(x.minus(target))).solve();
    const runs = [4, 5, -3].map((t) => target.set(t) && model.solveAsync());
    expectNear(
      (await Promise.all(runs)).map(({ objective }) => objective),
      [2, 8, 18],
    );
    model.constrain(x.sum(), atLeast(2));
    expect(model.solve().objective).toBeCloseTo(32, 6);
  });
});

describe("a start", () => {
  /** The least eigenvalue of a path's Laplacian plus the identity is 1. */
  function leastEigenvalue() {
    const model = new Model();
    const x = model.variable([3, 3], semidefiniteCone());
    const trace = model.constrain(x.trace(), equalTo(1));
    model.minimize(
      dot(
        [
          [2, -1, 0],
          [-1, 3, -1],
          [0, -1, 2],
        ],
        x,
      ),
    );
    return { model, x, trace };
  }

  it("with its multipliers saves iterations", () => {
    const cold = leastEigenvalue();
    const { iterations } = cold.model.solve();
    const { model, x, trace } = leastEigenvalue();
    x.setStart(cold.x.level()).setDualStart(cold.x.dual());
    trace.setDualStart(cold.trace.dual());
    const warm = model.solve();
    expect(warm.objective).toBeCloseTo(1, 6);
    expect(warm.iterations).toBeLessThan(iterations / 2);
  });

  it.each(["interior", "augmented", "lowrank", "bundle"] as const)("leaves %s its result", (method) => {
    const { model } = leastEigenvalue();
    const [first, second] = [model.solve({ method }), model.solve({ method })];
    expect([first.status, second.status]).toEqual(["optimal", "optimal"]);
    expectNear([first.objective, second.objective], [1, 1], 3);
  });
});

it("logs a solve, and warns of a mistyped option with the nearest name", () => {
  const model = new Model();
  model.minimize(sumSquares(model.variable(2, atLeast(1))));
  const [lines, stages] = [[], new Set()];
  const options = { tolerence: 1e-3, time_limit: 1, maxIter: 1, warmstart: false, presovle: true, owner: "me" };
  const { status, warnings } = model.solve({
    ...options,
    onLog: (line) => lines.push(line),
    onData: ({ stage }) => stages.add(stage),
  });
  expect([status, [...stages]]).toEqual(["optimal", ["begin", "iteration", "end"]]);
  expect(lines.at(-1)).toMatch(/^Ended as optimal/);
  expect(warnings.map((warning) => warning.match(/Did you mean (\w+)\?/)[1]).sort()).toEqual([
    "maxIterations",
    "presolve",
    "timeLimit",
    "tolerance",
    "warmStart",
  ]);
});

it("warns of a condition or an axis that was not understood", () => {
  const warningsOf = (build) => {
    const model = new Model();
    build(model, model.variable([2, 2], between(1, 2)));
    return model.solve({ relax: true }).warnings ?? [];
  };
  const mistyped = (model, x) => model.constrain(x, atMost(1), { wen: model.variable([], binary()) });
  expect(warningsOf(mistyped)).toEqual([expect.stringMatching(/Did you mean when\?/)]);
  expect(warningsOf((_, x) => norm(x, 2, { axes: 0 } as never))).toEqual([
    expect.stringMatching(/Did you mean axis\?/),
  ]);
  for (const stray of [(_, x) => sumSquares(x, 0 as never), (_, x) => max(x, x)]) {
    expect(warningsOf(stray)).toEqual([expect.stringMatching(/was ignored. Write { axis: 0 }/)]);
  }
  expect(warningsOf((_, x) => [x, x].map(sumSquares))).toEqual([]);
  expect(() => norm([1], { axis: 0 } as never)).toThrow(/Options follow p/);
});

it("solves logSumExp over a box to the tolerance, where the bounds are slack too", () => {
  const random = new Random(3);
  for (let k = 0; k < 12; k++) {
    const model = new Model();
    const x = model.variable(3, between(-3, 3));
    const [a, b] = [random.normalMatrix(9, 3).toRows(), random.normalMatrix(9, 1).data];
    const terms = multiply(a, x).plus(b);
    const { status, objective } = model.minimize(logSumExp(terms)).solve();
    expect(status).toBe("optimal");
    // The shares sum to 1, and a step along the gradient leaves the point where it is, or leaves the box.
    const shares = terms.level().map((term) => Math.exp(term - objective));
    const slope = (j) => shares.reduce((sum, share, i) => sum + share * a[i][j], 0);
    expectNear([shares.reduce((sum, share) => sum + share)], [1], 6);
    expectNear(
      x.level().map((value, j) => Math.max(-3, Math.min(3, value - slope(j)))),
      x.level(),
      3,
    );
  }
});

it.each([1, -1])("repairs the matrix of quadForm, times %d, where printing has made it indefinite", (sign) => {
  const v = [Math.PI, Math.E, Math.SQRT2, Math.LN2];
  const printed = v.map((a) => v.map((b) => sign * Number((a * b).toFixed(6))));
  const model = new Model();
  const x = model.variable(4, atLeast(0));
  model.constrain(x.sum(), equalTo(1));
  const { status, objective, warnings } = model.minimize(quadForm(x, printed).times(sign)).solve();
  expect([status, objective]).toEqual(["optimal", expect.closeTo(Math.LN2 ** 2, 5)]);
  expect(warnings).toEqual([expect.stringMatching(/^The matrix of quadForm misses convexity/)]);
});
