import { Random, SparseMatrix } from "@minorant/matrix";
import { NonconvexError } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  abs,
  atLeast,
  atMost,
  between,
  constant,
  type Expression,
  entropy,
  equalTo,
  exp,
  geoMean,
  hstack,
  huber,
  largestEigenvalue,
  log,
  logDet,
  logSumExp,
  Model,
  max,
  maximum,
  min,
  minimum,
  norm,
  nuclearNorm,
  power,
  quadForm,
  quadOverLin,
  relativeEntropy,
  smallestEigenvalue,
  spectralNorm,
  sqrt,
  sumLargest,
  sumSquares,
} from "../src/index.js";
import { expectNear } from "./near.js";

type Case = [name: string, curvature: number, f: (x: Expression) => Expression, exact: (v: number[]) => number];

describe("functions", () => {
  const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
  const radius = ([a, b, c]: number[]) => Math.hypot((a - c) / 2, b);

  it.each<Case>([
    ["abs", 1, (x) => abs(x).sum(), (v) => sum(v.map(Math.abs))],
    ["max", 1, (x) => max(abs(x)), (v) => Math.max(...v.map(Math.abs))],
    ["min", -1, (x) => min(x), (v) => Math.min(...v)],
    ["maximum", 1, (x) => sumSquares(maximum(x, 0)), (v) => sum(v.map((value) => Math.max(value, 0) ** 2))],
    [
      "minimum",
      -1,
      (x) => minimum(x, [0, 1, -1]).sum(),
      (v) => sum(v.map((value, k) => Math.min(value, [0, 1, -1][k]))),
    ],
    ["the 1-norm", 1, (x) => norm(x, 1), (v) => sum(v.map(Math.abs))],
    ["the 2-norm", 1, (x) => norm(x), (v) => Math.hypot(...v)],
    ["the 3-norm", 1, (x) => norm(x, 3), (v) => Math.cbrt(sum(v.map((value) => Math.abs(value) ** 3)))],
    ["the ∞-norm", 1, (x) => norm(x, Infinity), (v) => Math.max(...v.map(Math.abs))],
    [
      "norms of columns",
      1,
      (x) => norm(x.fromTril(), 2, { axis: 0 }).dot([1, 2]),
      ([a, b, c]) => Math.hypot(a, b) + 2 * Math.hypot(b, c),
    ],
    ["sumSquares", 1, (x) => sumSquares(x.plus(1)), (v) => sum(v.map((value) => (value + 1) ** 2))],
    ["logSumExp", 1, (x) => logSumExp(x), (v) => Math.log(sum(v.map(Math.exp)))],
    [
      "logSumExp of rows",
      1,
      (x) => logSumExp(hstack([0, x]), { axis: 1 }).sum(),
      (v) => sum(v.map((value) => Math.log1p(Math.exp(value)))),
    ],
    ["exp", 1, (x) => exp(norm(x)), (v) => Math.exp(Math.hypot(...v))],
    ["log", -1, (x) => log(x.plus(3)).sum(), (v) => sum(v.map((value) => Math.log(value + 3)))],
    ["entropy", -1, (x) => entropy(x.plus(3)).sum(), (v) => -sum(v.map((value) => (value + 3) * Math.log(value + 3)))],
    ["largestEigenvalue", 1, (x) => largestEigenvalue(x.fromTril()), (v) => (v[0] + v[2]) / 2 + radius(v)],
    ["smallestEigenvalue", -1, (x) => smallestEigenvalue(x.fromTril()), (v) => (v[0] + v[2]) / 2 - radius(v)],
    [
      "sumSquares of rows",
      1,
      (x) => sumSquares(x.fromTril(), { axis: 1 }).dot([1, 2]),
      ([a, b, c]) => a * a + 3 * b * b + 2 * c * c,
    ],
    [
      "quadForm",
      1,
      (x) =>
        quadForm(x, [
          [2, 2, 0],
          [0, 2, 0],
          [0, 0, 0],
        ]),
      ([a, b]) => 2 * (a * a + a * b + b * b),
    ],
    [
      "a concave quadForm",
      -1,
      (x) =>
        quadForm(x.slice(1).plus(1), [
          [-1, 1],
          [1, -1],
        ]),
      ([, b, c]) => -((b - c) ** 2),
    ],
    [
      "a sparse quadForm",
      1,
      (x) => quadForm(x.pick([0, 0, 1]), SparseMatrix.fromDiagonal([1, 2, 3])),
      ([a, b]) => 3 * (a * a + b * b),
    ],
    [
      "quadOverLin",
      1,
      (x) => quadOverLin(x.slice(1), sqrt(x.index(0).plus(3))),
      ([a, b, c]) => (b * b + c * c) / Math.sqrt(a + 3),
    ],
    ["huber", 1, (x) => huber(x, 0.5).sum(), (v) => sum(v.map(Math.abs).map((a) => (a <= 0.5 ? a * a : a - 0.25)))],
    ["sqrt", -1, (x) => sqrt(x.plus(2)).sum(), (v) => sum(v.map((value) => Math.sqrt(value + 2)))],
    ...[-2.5, -1, 0.3, 1.5, 3].map(
      (p): Case => [
        `the power ${p}`,
        p === 0.3 ? -1 : 1,
        (x) => power(x.plus(2.5), p).sum(),
        (v) => sum(v.map((value) => (value + 2.5) ** p)),
      ],
    ),
    ...[2, 4].map(
      (p): Case => [`the power ${p}`, 1, (x) => power(x, p).sum(), (v) => sum(v.map((value) => value ** p))],
    ),
    ...[-2, 0.5].map(
      (p): Case => [
        `the ${p}-norm`,
        -1,
        (x) => norm(x.plus(2), p),
        (v) => sum(v.map((value) => (value + 2) ** p)) ** (1 / p),
      ],
    ),
    ["geoMean", -1, (x) => geoMean(x.plus(2)), ([a, b, c]) => Math.cbrt((a + 2) * (b + 2) * (c + 2))],
    [
      "a weighted geoMean",
      -1,
      (x) => geoMean(x.plus([2, -9, 2]), { weights: [1, 0, 3] }),
      ([a, , c]) => (a + 2) ** 0.25 * (c + 2) ** 0.75,
    ],
    [
      "relativeEntropy",
      1,
      (x) => relativeEntropy(x.plus(2), x.index(0).plus(3)).sum(),
      (v) => sum(v.map((a) => (a + 2) * Math.log((a + 2) / (v[0] + 3)))),
    ],
    ["sumLargest", 1, (x) => sumLargest(x, 1.5), (v) => Math.max(...v) + 0.5 * v.toSorted((a, b) => a - b)[1]],
    ["logDet", -1, (x) => logDet(x.plus([4, 0, 4]).fromTril()), ([a, b, c]) => Math.log((a + 4) * (c + 4) - b * b)],
    ["spectralNorm", 1, (x) => spectralNorm(x.fromTril()), (v) => Math.abs(v[0] + v[2]) / 2 + radius(v)],
    [
      "nuclearNorm",
      1,
      (x) => nuclearNorm(hstack([x.fromTril(), 0])),
      (v) => Math.max(Math.abs(v[0] + v[2]), 2 * radius(v)),
    ],
  ])("%s has its value in an objective and in a constraint, and refuses the other side", (_, curvature, f, exact) => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const values = [0, 1, 2].map(() => 3 * random.uniform() - 1.5);
      const model = new Model();
      const [x, t] = [model.variable(3, equalTo(values)), model.variable()];
      const bowl = f(x).times(curvature);
      expect(curvature * model.minimize(bowl).solve().objective).toBeCloseTo(exact(values), 5);
      model.constrain(bowl, atMost(t));
      expect(-curvature * model.maximize(t.negate()).solve().objective).toBeCloseTo(exact(values), 5);
      expectNear([f(x).value(), f(constant(values)).value()], [exact(values), exact(values)]);
      for (const use of [
        () => model.maximize(bowl),
        () => model.constrain(bowl, atLeast(1)),
        () => model.constrain(bowl, equalTo(t)),
        () => norm(bowl.minus(1)),
      ]) {
        expect(use).toThrow(NonconvexError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2 });
  });

  it("reports the true value of a function whose constraint is slack, and ignores one that is not used", () => {
    const model = new Model();
    const x = model.variable([], between(-2, 5));
    const size = model.constrain(abs(x), atMost(100));
    entropy(x);
    model.minimize(x).solve();
    expectNear([x.value(), ...size.level()], [-2, 2]);
  });

  it("judges a function times a parameter at each solve", () => {
    const model = new Model();
    const [x, weight] = [model.variable([], between(1, 2)), model.parameter([], 2)];
    expect(model.minimize(abs(x).times(weight)).solve().objective).toBeCloseTo(2, 6);
    weight.set(-1);
    expect(() => model.solve()).toThrow(/a negative multiple of abs is concave/);
  });
});

describe("the rules", () => {
  it("know the signs of functions, of bounds and of parameters", () => {
    const model = new Model();
    const [x, shift] = [model.variable(2, equalTo([-1, 2])), model.parameter([], 1, { name: "shift" })];
    const y = model.variable([], atLeast(1));
    const optimum = (objective: Expression) => model.minimize(objective).solve().objective;
    expect(optimum(norm(maximum(x, 0), 1))).toBeCloseTo(2, 6);
    expect(optimum(sumSquares(minimum(x, 0)))).toBeCloseTo(1, 6);
    expect(optimum(power(abs(x).plus(y), 3).sum())).toBeCloseTo(35, 5);
    expect(optimum(power(norm(x, 1).plus(shift), 2))).toBeCloseTo(16, 5);
    shift.set(-5);
    expect(() => model.solve()).toThrow(/at fault is norm\(variable1\), in norm\(variable1\) \+ shift/);
  });

  it("show the term at fault", () => {
    const model = new Model();
    const [x, y] = [model.variable(2, undefined, { name: "x" }), model.variable([], undefined, { name: "y" })];
    expect(() => model.minimize(y.minus(norm(x).times(2)))).toThrow("at fault is -2*norm(x), in y - 2*norm(x).");
    expect(() => sqrt(abs(y.minus(1)))).toThrow(/use of sqrt .* abs is convex.* at fault is abs\(y - 1\)\./);
    expect(() =>
      quadForm(x, [
        [1, 2],
        [2, 1],
      ]),
    ).toThrow(/eigenvalues of both signs/);
  });

  it("take a function of parameters for a number", () => {
    const model = new Model();
    const [p, q] = [model.parameter(2, [3, 4]), model.parameter([], 2, { name: "q" })];
    const x = model.variable([], atMost(norm(p).dividedBy(q)));
    model.constrain(x.times(sqrt(q)).times(q), atLeast(log(q)));
    expect(model.maximize(x.times(exp(q)).plus(sumSquares(p))).solve().objective).toBeCloseTo(
      2.5 * Math.exp(2) + 25,
      5,
    );
    q.set(4);
    expect(x.times(sqrt(q)).value()).toBeCloseTo(2.5 * Math.SQRT2, 5);
    expect(model.minimize(x).solve().objective).toBeCloseTo(Math.log(4) / 8, 6);
    q.set(-1);
    expect(() => model.solve()).toThrow(/is not finite at the present values/);
  });

  it("check a matrix of parameters in quadForm at each solve", () => {
    const model = new Model();
    const [x, matrix] = [model.variable(2, equalTo([1, 2])), model.parameter([2, 2], [2, 1, 1, 2])];
    expect(model.minimize(quadForm(x, matrix)).solve().objective).toBeCloseTo(14, 6);
    matrix.set([1, 2, 2, 1]);
    expect(() => model.solve()).toThrow(/not positive semidefinite/);
  });
});
