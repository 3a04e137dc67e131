import { InputError } from "@minorant/core";
import { describe, expect, it } from "vitest";
import {
  abs,
  atLeast,
  atMost,
  between,
  binary,
  type Domain,
  dot,
  dualExponentialCone,
  dualPowerCone,
  equalTo,
  exponentialCone,
  hstack,
  largestEigenvalue,
  Model,
  multiply,
  nonnegative,
  norm,
  powerCone,
  rotatedSecondOrderCone,
  secondOrderCone,
  semidefiniteCone,
  stack,
  sumSquares,
} from "../src/index.js";
import { expectNear } from "./near.js";

describe("domains", () => {
  it.each<[string, Domain, number[], number]>([
    ["second-order", secondOrderCone(), [3, 4], 5],
    ["rotated", rotatedSecondOrderCone(), [2, 6], 9],
    ["exponential", exponentialCone(), [2, 3], 2 * Math.exp(1.5)],
    ["dual exponential", dualExponentialCone(), [1, -2], 2 * Math.exp(-1.5)],
    ["power", powerCone(0.25), [16, 16], 16],
    ["dual power", dualPowerCone([0.5, 0.5]), [2, 4], 2],
  ])("bound the head of a %s cone, for a variable and for each row of an expression", (_, domain, tail, head) => {
    const model = new Model();
    const [s, t] = [model.variable(3, domain), model.variable(2)];
    model.constrain(s.slice(1), equalTo(tail));
    const rows = model.constrain(hstack([t, [tail, tail]]), domain);
    expect(model.minimize(s.index(0).plus(t.sum())).solve().objective).toBeCloseTo(3 * head, 5);
    expect(s.dual()[0]).toBeCloseTo(1, 5);
    expect(dot(s.dual(), s).value()).toBeCloseTo(0, 5);
    expectNear(rows.dual().slice(3), s.dual(), 2);
  });

  it("makes a semidefinite variable symmetric, with the dual slack as its dual", () => {
    const model = new Model();
    const x = model.variable([2, 2], semidefiniteCone());
    const trace = model.constrain(x.trace(), equalTo(1));
    model
      .minimize(
        x.dot([
          [2, 1],
          [1, 2],
        ]),
      )
      .solve();
    expectNear([...x.level(), ...trace.dual(), ...x.dual()], [0.5, -0.5, -0.5, 0.5, 1, 1, 1, 1, 1], 4);
  });

  it("takes a stack of semidefinite matrices, as a variable and as a constraint", () => {
    const model = new Model();
    const costs = [
      [
        [2, 1],
        [1, 2],
      ],
      [
        [5, 0],
        [0, 3],
      ],
    ];
    const x = model.variable([2, 2, 2], semidefiniteCone());
    model.constrain(
      x.tril().dot([
        [1, 0, 1],
        [0, 0, 0],
      ]),
      equalTo(1),
    );
    model.constrain(x.index(1).trace(), equalTo(1));
    expect(model.minimize(x.dot(costs)).solve().objective).toBeCloseTo(1 + 3, 6);
    expectNear(x.dual(), [1, 1, 1, 1, 2, 0, 0, 0], 4);
    const t = model.variable([2, 1, 1]);
    const below = model.constrain(
      t
        .times([
          [-1, 0],
          [0, -1],
        ])
        .plus(costs),
      semidefiniteCone(),
    );
    model.maximize(t.sum()).solve();
    expectNear([...t.level(), ...below.dual()], [1, 3, 0.5, -0.5, -0.5, 0.5, 0, 0, 0, 1], 4);
  });

  it("gives a sparse variable only the unknowns of its pattern", () => {
    const model = new Model();
    const x = model.variable([2, 3], atMost([1, 2, 3]), {
      name: "x",
      sparsity: [
        [1, 2],
        [0, 1],
      ],
    });
    model.maximize(x.sum()).solve();
    expect(model.toProblem().variableNames).toEqual(["x[1,2]", "x[0,1]"]);
    expectNear([...x.level(), ...x.dual()], [0, 2, 0, 0, 0, 3, 0, 1, 0, 0, 0, 1]);
    expect(() => model.variable(3, undefined, { sparsity: [1, 1] })).toThrow(/entry \[1\] twice/);
  });

  it("refuses a semidefinite constraint on an expression that is not symmetric", () => {
    const model = new Model();
    const [x, p] = [
      model.variable([2, 2]),
      model.parameter(
        [2, 2],
        [
          [1, 2],
          [3, 4],
        ],
      ),
    ];
    expect(() => model.constrain(x, semidefiniteCone())).toThrow(/\(1, 0\) and \(0, 1\) differ/);
    expect(() => largestEigenvalue(x)).toThrow(/symmetric/);
    model.constrain(x.plus(x.transpose()).plus(p), semidefiniteCone());
    expect(() => model.solve()).toThrow(/symmetric/);
    p.index(0, 1).set(3);
    expect(model.solve().status).toBe("optimal");
    expect(() => model.variable(4, exponentialCone())).toThrow(/rows of 4 entries/);
  });
});

describe("a model", () => {
  it("follows its parameters in costs, coefficients, constants and bounds", () => {
    const model = new Model();
    const [target, weight, cap] = [
      model.parameter(3, undefined, { name: "target" }),
      model.parameter([], 0),
      model.parameter([], 9),
    ];
    const x = model.variable(3, atMost(cap));
    model.minimize(sumSquares(x.minus(target)).plus(norm(x, 1).times(weight)));
    expect(() => model.solve()).toThrow(/The parameter target has no value/);
    target.set([3, -0.25, -2]);
    for (const [w, most] of [
      [0, 9],
      [1, 9],
      [3, 1],
    ]) {
      weight.set(w);
      cap.set(most);
      model.solve();
      // Soft thresholding by w/2, then the cap.
      expectNear(
        x.level(),
        [3, -0.25, -2].map((b) => Math.min(most, Math.sign(b) * Math.max(0, Math.abs(b) - w / 2))),
        4,
      );
    }
    const [row, y] = [model.parameter(2, [1, 2]), model.variable(2, nonnegative())];
    model.constrain(multiply(row, y), atLeast(4));
    expect(model.minimize(y.sum()).solve().objective).toBeCloseTo(2, 6);
    row.slice(0, 1).set(8);
    expect(model.solve().objective).toBeCloseTo(0.5, 6);
  });

  it("has duals that predict the optimum after a change of a bound", () => {
    const model = new Model();
    const [budget, floor] = [model.parameter([], 2), model.parameter([], 0.2)];
    const x = model.variable(3, atLeast(floor));
    const limit = model.constrain(norm(x), atMost(budget));
    const { objective } = model.maximize(dot([3, -1, 2], x)).solve({ tolerance: 1e-10 });
    const rates = [limit.dual()[0], x.dual().reduce((total, dual) => total + dual)];
    for (const [k, bound] of [budget, floor].entries()) {
      const before = bound.value();
      bound.set(before + 1e-4);
      expect((model.solve({ tolerance: 1e-10 }).objective - objective) / 1e-4).toBeCloseTo(rates[k], 3);
      bound.set(before);
    }
  });

  it("changes integrality, and starts from given values", async () => {
    const model = new Model();
    const x = model.variable(3, binary());
    model.constrain(dot([3, 4, 5], x), atMost(8));
    model.maximize(dot([4, 5, 6], x));
    x.setStart([0, 1, 0]);
    const values: number[] = [];
    await model.solveAsync({ onIncumbent: ({ objective }) => values.push(objective) });
    expect([values[0], ...x.level()]).toEqual([5, 1, 0, 1]);
    expect(() => x.dual()).toThrow(/integer solution has none/);
    stack([x.index(2), x.index(1)]).makeContinuous();
    expect(model.solve().objective).toBeCloseTo(10.2, 6);
    x.makeInteger();
    expect(model.solve().objective).toBe(10);
  });

  it("removes variables and constraints", () => {
    const model = new Model();
    const [x, s] = [model.variable(3, between(0, 1), { name: "x" }), model.variable(2, secondOrderCone())];
    const limit = model.constrain(x.sum(), atMost(1.5), { name: "limit" });
    model.maximize(dot([1, 2, 3], x).minus(s.index(0)));
    x.index(2).remove();
    expect(model.solve().objective).toBeCloseTo(2.5, 6);
    expect(() => s.index(0).remove()).toThrow(/only be removed whole/);
    s.remove();
    expect(model.toProblem()).toMatchObject({
      variableNames: ["x[0]", "x[1]"],
      rows: { names: ["limit"] },
      conic: { cones: [] },
    });
    limit.remove();
    expect(model.solve().objective).toBeCloseTo(3, 6);
    expect(() => limit.dual()).toThrow(/not part of the last solve/);
    expect(() => model.constrain(x, atMost(1))).toThrow(/x was removed/);
    expect(() => model.variable().level()).toThrow(/after the last solve/);
  });

  it("has no levels after an infeasible solve, and takes infinite bounds entry by entry", () => {
    const model = new Model();
    const x = model.variable(2, between([0, -Infinity], [Infinity, 1]));
    model.constrain(stack([abs(x.index(0)), x.index(1)]), between([-Infinity, 2], [1, 3]));
    expect(model.solve().status).toBe("infeasible");
    expect(() => x.level()).toThrow(/ended as infeasible/);
    expect(() => model.constrain(x, between(x, 1))).toThrow(InputError);
  });
});

it("refuses what it would otherwise pass over: a missing bound, a misplaced option and a later parameter", () => {
  const model = new Model();
  const limits = [1];
  expect(() => atMost(limits[1])).toThrow(/cannot be undefined/);
  expect(() => model.variable(2, undefined, { lower: 0 } as object)).toThrow(/no option "lower"/);
  const x = model.variable([], atMost(limits[0]));
  model.maximize(x).solve();
  expect(() => x.times(model.parameter([], 2)).level()).toThrow(/made after the last solve/);
});
