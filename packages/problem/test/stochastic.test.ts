import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  countScenarios,
  createProblem,
  createStochasticProgram,
  type Distribution,
  deterministicEquivalent,
  listScenarios,
  objectiveAt,
  type StochasticInput,
  sampleScenarios,
  scenarioProblem,
  TooManyScenariosError,
  TreeLayout,
  validateProblem,
} from "../src/index.js";
import { scenarioValues } from "../src/stochastic/entries.js";

const core = createProblem({
  costs: [1, 2, 3],
  lower: 0,
  variableNames: ["x", "y", "z"],
  rows: {
    matrix: [
      [1, 0, 0],
      [1, 1, 0],
      [0, 1, 1],
    ],
    lower: [-Infinity, 4, 5],
    upper: [9, Infinity, 5],
    names: ["budget", "early", "late"],
  },
});
const twoStages = [{ variables: ["x"] }, {}];
const threeStages = [{ variables: ["x"] }, { variables: ["y"] }, {}];
const coin = (row: string) => [{ sides: { [row]: 1 } }, { sides: { [row]: 2 } }];

describe("the deterministic equivalent", () => {
  test("has one copy of a stage for each node", () => {
    const scenarios = [
      { name: "a", probability: 0.5, sides: { early: 1 } },
      { name: "b", probability: 0.25, parent: "a", stage: 2, sides: { late: 7 }, coefficients: { late: { x: 8 } } },
      { name: "c", probability: 0.25, costs: { y: 6, x: 5 }, upper: { z: 3 } },
    ];
    const whole = deterministicEquivalent(createStochasticProgram({ core, stages: threeStages, scenarios }));
    expect(whole.variableNames).toEqual(["x", "y@a", "y@c", "z@a", "z@b", "z@c"]);
    expect([...whole.costs]).toEqual([2, 1.5, 1.5, 1.5, 0.75, 0.75]);
    expect(whole.upper[5]).toBe(3);
    expect([...whole.rows.lower]).toEqual([-Infinity, 1, 4, 5, 7, 5]);
    expect([...whole.rows.upper]).toEqual([9, Infinity, Infinity, 5, 7, 5]);
    expect([...whole.rows.matrix.transpose().toDense().data].join("")).toBe(
      ["100000", "110000", "101000", "010100", "810010", "001001"].join(""),
    );
  });

  test("has the expected objective of the scenarios, with products and cones too", () => {
    const agrees = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const curved = createProblem({
        ...core,
        quadratic: [0, 1, 2].map((i) => [0, 1, 2].map((j) => (j <= i ? random.normal() : 0))),
        conic: { matrix: random.normalMatrix(2, 3), cones: [{ kind: "secondOrder", dimension: 2 }] },
      });
      const costs = (name: string) => [0, 1, 2].map(() => ({ costs: { [name]: random.normal() } }));
      const independent = [costs("z"), coin("early"), costs("x"), [{ offset: 1 }, { offset: 4 }]];
      const program = createStochasticProgram({ core: curved, stages: threeStages, independent });
      const tree = listScenarios(program);
      const whole = deterministicEquivalent(program);
      validateProblem(whole);
      const x = random.normalVector(whole.costs.length);
      const layout = new TreeLayout(program.stages.variables, tree);
      const expected = tree.probabilities.reduce((sum, probability, s) => {
        const own = Float64Array.from([0, 1, 2], (j) => x[layout.indexOf(j, s)]);
        return sum + probability * objectiveAt(scenarioProblem(program, tree, s), own);
      }, 0);
      expect(objectiveAt(whole, x)).toBeCloseTo(expected, 10);
      expect([whole.costs.length, whole.conic.cones.length]).toEqual([1 + 6 + 36, 36]);
    });
    fc.assert(agrees, { seed: 1, numRuns: 10 });
  });
});

describe("sampling", () => {
  test.each<[Distribution, number, number]>([
    [{ kind: "uniform", lower: 2, upper: 8 }, 5, 3],
    [{ kind: "normal", mean: 3, deviation: 2 }, 3, 4],
    [{ kind: "lognormal", mean: 0, deviation: 0.25 }, Math.exp(1 / 32), Math.expm1(1 / 16) * Math.exp(1 / 16)],
    [{ kind: "gamma", shape: 3, scale: 2 }, 6, 12],
    [{ kind: "gamma", shape: 0.5, scale: 1 }, 0.5, 0.5],
    [{ kind: "beta", alpha: 2, beta: 3 }, 0.4, 0.04],
  ])("%j has its mean and variance", (distribution, mean, variance) => {
    const program = createStochasticProgram({ core, stages: twoStages, distributions: { costs: { y: distribution } } });
    const { values } = sampleScenarios(program, 10_000);
    const moment = (power: number) => values.reduce((sum, value) => sum + (value - mean) ** power, 0) / values.length;
    expect(Math.abs(moment(1))).toBeLessThan(0.04 * Math.sqrt(variance));
    expect(Math.abs(moment(2) / variance - 1)).toBeLessThan(0.12);
    expect(() => listScenarios(program)).toThrow(TooManyScenariosError);
  });

  test.each(["scenarios", "independent"])("follows the probabilities of %s, and repeats by seed", (form) => {
    const outcomes = coin("early").map((outcome, k) => ({ ...outcome, probability: [0.9, 0.1][k] }));
    const program = createStochasticProgram({
      core,
      stages: twoStages,
      [form]: form === "scenarios" ? outcomes : [outcomes],
    });
    const tree = sampleScenarios(program, 2000, 5);
    expect(tree.values.filter((value) => value === 2).length / 2000).toBeCloseTo(0.1, 1.5);
    expect(tree.nodes[1].at(-1)).toBe(1999);
    expect(sampleScenarios(program, 2000, 5)).toEqual(tree);
    expect(sampleScenarios(program, 2000, 6)).not.toEqual(tree);
  });

  test("gives several random stages a tree, so that the middle one cannot see the last", () => {
    const program = createStochasticProgram({ core, stages: threeStages, independent: [coin("late"), coin("early")] });
    const tree = sampleScenarios(program, 21);
    expect(tree.nodes.map((nodes) => new Set(nodes).size)).toEqual([1, 5, 20]);
    expect(scenarioValues(program, tree, 3)[2]).toBe(scenarioValues(program, tree, 0)[2]);
  });

  test("a huge product is counted, and not listed", () => {
    const wide = createProblem({ costs: new Float64Array(41) });
    const independent = Array.from({ length: 40 }, (_, j) => [{ costs: { [j + 1]: 1 } }, {}]);
    const program = createStochasticProgram({ core: wide, stages: [{ variables: [0] }, {}], independent });
    expect(countScenarios(program)).toBe(2 ** 40);
    expect(() => listScenarios(program)).toThrow("There are 1099511627776 scenarios");
  });
});

test.each<[Partial<StochasticInput>, RegExp]>([
  [{ scenarios: [{ sides: { demand: 1 } }] }, /Scenario 0 names the row "demand"/],
  [{ scenarios: [{ probability: 0.5 }, { probability: 0.3 }] }, /sum to 0.8/],
  [
    { scenarios: [{ upper: { x: 1 } }, {}] },
    /have not parted by stage 0, but they differ in its upper bound of variable x/,
  ],
  [{ scenarios: [{ parent: 1 }, {}] }, /must come after its parent/],
  [{ scenarios: [{ costs: { y: NaN } }] }, /cost of variable y cannot be NaN/],
  [{ scenarios: [{ rhs: {} } as object] }, /has the field "rhs"/],
  [{ independent: [coin("early"), coin("early")] }, /must be in one random block, but it is in 2/],
  [{ distributions: { costs: { y: { kind: "normal", mean: 0, deviation: -1 } } } }, /deviation/],
  [{ scenarios: [{}], stages: [{ variables: ["x"], rows: ["late"] }, {}] }, /row late of stage 0 has the variable y/],
  [{}, /either scenarios/],
])("a program with %j is refused", (fields, message) => {
  expect(() => createStochasticProgram({ core, stages: twoStages, ...fields })).toThrow(message);
});
