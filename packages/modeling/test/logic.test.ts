import { beforeAll, describe, expect, it } from "vitest";
import {
  atLeast,
  atMost,
  between,
  binary,
  dot,
  equalTo,
  loadHighs,
  Model,
  nonnegative,
  norm,
  sumSquares,
} from "../src/index.js";
import { expectNear } from "./near.js";

beforeAll(() => loadHighs());

describe("logical constraints", () => {
  it("interpolate a function that is not convex with a set of type 2", () => {
    const model = new Model();
    const shares = model.variable(4, nonnegative());
    model.constrain(shares.sum(), equalTo(1));
    model.constrain(dot([0, 1, 2, 3], shares), equalTo(1.5));
    const set = model.specialOrderedSet(shares, 2);
    expect(model.minimize(dot([0, 4, 6, 3], shares)).solve().objective).toBeCloseTo(5, 6);
    set.remove();
    expect(model.solve().objective).toBeCloseTo(1.5, 6);
  });

  it("switch a constraint on a variable that has no bounds", () => {
    const model = new Model();
    const [x, open] = [model.variable(2), model.variable(2, binary())];
    model.constrain(x, equalTo(0), { unless: open });
    model.constrain(x, atLeast(2), { when: open });
    model.minimize(sumSquares(x.minus([1e3, 1.2])).plus(open.sum()));
    expect(model.solve().objective).toBeCloseTo(1 + 1.44, 3);
    expectNear(open.level(), [1, 0]);
    expect(() => model.constrain(x, atMost(1), { when: x })).toThrow(/binary variable/);
  });

  it("choose the nearer of two discs", () => {
    const model = new Model();
    const x = model.variable(2, between(-9, 9));
    const discs = model.disjunction([[[norm(x.minus([5, 0])), atMost(1)]], [[norm(x.minus([0, -3])), atMost(1)]]]);
    expect(model.minimize(norm(x)).solve().objective).toBeCloseTo(2, 4);
    expect(discs.chosen()).toBe(1);
  });
});

it("puts the variables and cones of a function into the block of its arguments", () => {
  const model = new Model();
  const [x, y] = [model.variable(2), model.variable(3)];
  const own = model.constrain(norm(x), atMost(1));
  model.constrain(norm(y, 1), atMost(1));
  model.constrain(x.sum().plus(y.sum()), atLeast(1));
  model.minimize(sumSquares(x.sum().minus(1)).plus(norm(y)));
  const partition = model.partition([
    { name: "x", constraints: [own] },
    { name: "y", variables: [y] },
  ]);
  const linking = [...partition.rows.keys()].filter((i) => partition.rows[i] < 0);
  expect([partition.blockNames, linking, [...partition.cones].sort()]).toEqual([["x", "y"], [2], [0, 1]]);
  expect([...partition.variables.subarray(0, 5)]).toEqual([0, 0, 1, 1, 1]);
  expect(Math.min(...partition.variables)).toBe(0);
});
