import { InputError, type Progress } from "@minorant/core";
import { loadHighs, optimize } from "@minorant/integer";
import { Random } from "@minorant/matrix";
import {
  createProblem,
  createStochasticProgram,
  deterministicEquivalent,
  listScenarios,
  TooManyScenariosError,
} from "@minorant/problem";
import { beforeAll, describe, expect, test } from "vitest";
import { type DecomposeSnapshot, decompose, decomposeAsync, verifyDecomposition } from "../src/index.js";
import { range } from "../src/vectors.js";
import { randomLinearProgram } from "./random-models.js";

beforeAll(() => loadHighs());

const unit = (length: number, entry: (j: number) => number | boolean) => range(0, length).map((j) => Number(entry(j)));

/** Jobs go to machines. The first rows are the machines' hours. */
function assignment(machines: number, jobs: number) {
  const random = new Random(3);
  const size = machines * jobs;
  const hours = range(0, machines).map((m) => unit(size, (j) => Math.floor(j / jobs) === m && 5 + random.integer(20)));
  const once = range(0, jobs).map((job) => unit(size, (j) => j % jobs === job));
  const problem = createProblem({
    costs: unit(size, () => 10 + random.integer(30)),
    ...{ lower: 0, upper: 1, integers: range(0, size) },
    rows: {
      matrix: [...hours, ...once],
      lower: [...hours.map(() => -Infinity), ...once.map(() => 1)],
      upper: [...hours.map(() => (12 * jobs) / machines), ...once.map(() => 1)],
    },
  });
  return { problem, blocks: hours.map((_, m) => ({ rows: [m] })) };
}

/** Papers cost 2 if they are ordered early, and 5 if they are rushed in to meet the demand. */
const kiosk = {
  core: createProblem({ costs: [2, 5], lower: 0, rows: { matrix: [[1, 1]], lower: 10 } }),
  stages: [{ variables: [0] }, { variables: [1] }],
};

describe("linking rows", () => {
  const { problem, blocks } = assignment(4, 16);

  test("the bound beats the LP's, and the fractional point attains it within the linking rows", () => {
    const result = decompose(problem, { blocks });
    expect(result).toMatchObject({ status: "optimal", method: "lagrangian", blocks: 4 });
    expect(result.objective).toBeGreaterThan(optimize(problem, { relax: true }).objective + 1);
    expect(result.incumbent).toBeCloseTo(optimize(problem).objective, 6);
    expect(result.iterations).toBeLessThan(60);
    const fractional = result.fractional as Float64Array;
    expect(fractional.reduce((sum, x, j) => sum + x * problem.costs[j], 0)).toBeCloseTo(result.objective, 2);
    for (let job = 0; job < 16; job++) {
      expect(fractional.reduce((sum, x, j) => sum + (j % 16 === job ? x : 0), 0)).toBeCloseTo(1, 4);
    }
  });

  test("the blocks are found if none are given", async () => {
    expect((await decomposeAsync(problem)).objective).toBeCloseTo(decompose(problem, { blocks }).objective, 3);
  });

  test("a run that is stopped has a bound that verify confirms, and goes on from its snapshot", async () => {
    const whole = decompose(problem, { blocks });
    let resume: DecomposeSnapshot | undefined;
    const onSnapshot = (capture: () => DecomposeSnapshot) => {
      resume = structuredClone(capture());
    };
    const early = decompose(problem, { blocks, maxIterations: 2, onSnapshot });
    expect(early.status).toBe("iteration_limit");
    expect(early.objective).toBeLessThan(whole.objective);
    expect((await verifyDecomposition(problem, early, { blocks })).confirmed.join()).toMatch(/give the bound/);
    const bounds: number[] = [];
    const onProgress = ({ bound }: Progress) => void bounds.push(bound as number);
    expect(decompose(problem, { blocks, resume, onProgress }).objective).toBeCloseTo(whole.objective, 3);
    expect(bounds[0]).toBe(early.objective);
    expect(bounds).toEqual([...bounds].sort((a, b) => a - b));
    expect(() => decompose(assignment(3, 9).problem, { resume })).toThrow(/another problem/);
  });

  test("a signal ends the run", async () => {
    const controller = new AbortController();
    const onProgress = ({ iterations }: Progress) => void (iterations === 1 && controller.abort());
    const result = await decomposeAsync(problem, { blocks, signal: controller.signal, onProgress });
    expect(result).toMatchObject({ status: "interrupted", iterations: 1 });
    expect(result.objective).toBeLessThanOrEqual(optimize(problem).objective);
  });

  test("verify refutes a bound that is too high and a point that is not feasible", async () => {
    const result = decompose(problem, { blocks });
    const failuresOf = async (claims: object) =>
      (await verifyDecomposition(problem, { ...result, ...claims }, { blocks })).failures;
    expect(await failuresOf({ objective: result.objective + 0.01 })).toEqual([expect.stringMatching(/only the bound/)]);
    expect(await failuresOf({ x: result.x?.map(() => 0) })).toHaveLength(1);
  });

  test("equal blocks are solved once", () => {
    // Five items of size 4 and bins of size 10: the LP needs 2 bins, the patterns 2.5, and a packing 3.
    const bins = range(0, 4).map((b) => unit(24, (j) => Math.floor(j / 6) === b && (j % 6 === 5 ? -10 : 4)));
    const items = range(0, 5).map((item) => unit(24, (j) => j % 6 === item));
    const sides = { lower: unit(9, (i) => (i < 4 ? -Infinity : 1)), upper: unit(9, (i) => i >= 4) };
    const packing = { costs: unit(24, (j) => j % 6 === 5), lower: 0, upper: 1, integers: range(0, 24) };
    const result = decompose({ ...packing, rows: { matrix: [...bins, ...items], ...sides } }, { blocks });
    expect(result).toMatchObject({ objective: expect.closeTo(2.5, 5), incumbent: 3, blocks: 4, distinctBlocks: 1 });
  });
});

describe("conic blocks", () => {
  /** Two discs, of the points (x₀, x₁) and (x₂, x₃), with the radius 1 or with the radius x₄. */
  const discs = (hasRadius: boolean) => ({
    matrix: [4, 0, 1, 4, 2, 3].map((column) => unit(5, (j) => j === column && (hasRadius || j < 4))),
    offset: unit(6, (i) => !hasRadius && i % 3 === 0),
    cones: [0, 1].map(() => ({ kind: "secondOrder", dimension: 3 }) as const),
  });
  const blocks = [{ cones: [0] }, { cones: [1] }];

  test("with a linking row", () => {
    // With x₀ + x₂ = 1.2, the heights are largest at 0.6 each, where they are 0.8.
    const rows = { matrix: [[1, 0, 1, 0, 0]], lower: 1.2, upper: 1.2 };
    const result = decompose({ sense: "maximize", costs: [0, 1, 0, 1, 0], conic: discs(false), rows }, { blocks });
    expect(result).toMatchObject({ status: "optimal", method: "lagrangian" });
    expect(result.objective).toBeCloseTo(1.6, 5);
    expect(result.incumbent).toBeCloseTo(1.6, 4);
  });

  test("with a linking column, which needs feasibility cuts", () => {
    // The radius must reach the point (3, 4), and each unit costs 2 and gains 1 in the other disc.
    const bounds = { lower: [3, 4, -Infinity, -Infinity, 0], upper: [3, 4, Infinity, Infinity, 20] };
    const result = decompose({ costs: [0, 0, 0, -1, 2], ...bounds, conic: discs(true) }, { blocks });
    expect(result).toMatchObject({
      method: "benders",
      objective: expect.closeTo(5, 4),
      incumbent: expect.closeTo(5, 4),
    });
  });
});

describe("scenarios", () => {
  test("many scenarios, which are grouped, give the quantile", () => {
    // The best order leaves 2/5 of the demands 1, …, 500 above it.
    const scenarios = range(0, 500).map((s) => ({ sides: { 0: ((s * 7) % 500) + 1 } }));
    const result = decompose(createStochasticProgram({ ...kiosk, scenarios }));
    expect(result).toMatchObject({ status: "optimal", method: "benders", blocks: 500 });
    expect(result.objective).toBeCloseTo(2 * 300 + (5 * 200 * 201) / 2 / 500, 3);
    expect(result.iterations).toBeLessThan(20);
  });

  test("the interval of a sampled run holds the true cost of its decision", () => {
    const distributions = { sides: { 0: { kind: "uniform", lower: 0, upper: 100 } } } as const;
    const program = createStochasticProgram({ ...kiosk, distributions });
    expect(() => decompose(program)).toThrow(TooManyScenariosError);
    const covers = range(1, 21).filter((seed) => {
      const { x, sample } = decompose(program, { sample: 20, seed });
      const order = x?.[0] as number;
      const cost = 2 * order + (5 * (100 - order) ** 2) / 200;
      const [least, most] = sample?.interval ?? [];
      expect(sample).toMatchObject({ scenarios: 20, freshScenarios: 200 });
      expect((most as number) - (least as number)).toBeLessThan(0.25 * cost);
      return (least as number) <= cost && cost <= (most as number);
    });
    expect(covers.length).toBeGreaterThanOrEqual(17);
  });

  test("a cut whose entries are rounding noise does not spoil the bound", () => {
    // The optimum is that of HiGHS on the deterministic equivalent.
    const result = decompose(randomLinearProgram(1_853_046));
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(27.48435, 4) });
  });

  test("the time limit holds while a huge sample is being set up", () => {
    const distributions = { sides: { 0: { kind: "uniform", lower: 0, upper: 100 } } } as const;
    const result = decompose(createStochasticProgram({ ...kiosk, distributions }), { sample: 10_000, timeLimit: 0 });
    expect(result).toMatchObject({ status: "time_limit", objective: Number.NaN, blocks: 0 });
  });

  test("a capacity that must cover whole tasks comes close to the optimum", () => {
    // Each of two tasks goes to one of two machines, or else costs 100. The mean of the scenarios' wishes is too small.
    const random = new Random(2);
    const core = createProblem({
      ...{ costs: [6, 7, 1, 2, 100, 2, 1, 100], lower: 0, upper: [4, 4, 1, 1, 1, 1, 1, 1], integers: range(2, 8) },
      rows: {
        matrix: [
          [-1, 0, 1, 0, 0, 1, 0, 0],
          [0, -1, 0, 1, 0, 0, 1, 0],
          [0, 0, 1, 1, 1, 0, 0, 0],
          [0, 0, 0, 0, 0, 1, 1, 1],
        ],
        lower: [-Infinity, -Infinity, 1, 1],
        upper: [0, 0, 1, 1],
      },
    });
    const scenarios = range(0, 24).map(() => {
      const [a, b] = [random.uniform(0.5, 1.5), random.uniform(0.5, 1.5)];
      return { coefficients: { 0: { 2: a, 5: b }, 1: { 3: a, 6: b } } };
    });
    const program = createStochasticProgram({ core, stages: [{ variables: [0, 1] }, {}], scenarios });
    const { objective: optimum } = optimize(deterministicEquivalent(program, listScenarios(program)));
    const result = decompose(program);
    expect(result.objective).toBeLessThanOrEqual(optimum + 1e-6);
    expect(result.incumbent).toBeLessThan(1.005 * optimum);
  });
});

test("options that do not fit the input are refused", () => {
  const program = createStochasticProgram({ ...kiosk, scenarios: [{}, { sides: { 0: 20 } }] });
  expect(() => decompose(program, { blocks: [{ rows: [0] }] })).toThrow(/are its scenarios/);
  expect(() => decompose(kiosk.core, { sample: 10 })).toThrow(/Only a stochastic program/);
  expect(() => decompose(kiosk.core)).toThrow(/No useful blocks/);
  expect(() => decompose(kiosk.core, { blocks: [{ rows: [7] }] })).toThrow(InputError);
  expect(() => decompose(program, { tolerance: -1 })).toThrow(InputError);
});

test("a dive along unbounded integer variables is broken off", () => {
  const problem = createProblem({
    costs: [-8, 3, 7, -7, 1, 1, 2, -5],
    lower: [-2, -1, -1, 0, 0, -2, -2, -2],
    upper: [0, 3, Infinity, 2, Infinity, Infinity, 0, Infinity],
    integers: range(1, 8),
    rows: {
      matrix: [
        [1, -2, 1, 0, 0, 0, -3, 3],
        [-3, 3, 2, 0, 0, 0, 3, -2],
        [0, 0, 0, -2, -2, 5, 2, 2],
        [0, 0, 0, -3, 2, 1, -3, -1],
        [0, 0, 0, -2, 2, 3, 1, -1],
        [-2, 2, 1, 1, -2, 2, -1, -1],
      ],
      lower: [-8, 9.5, -20, 6, -Infinity, 3],
      upper: [-6, 13, -19, Infinity, 2, 5.5],
    },
  });
  const result = decompose(problem, { blocks: [{ rows: [0, 1] }, { rows: [2, 3] }] });
  const { objective } = optimize(problem);
  expect(result.status).toBe("optimal");
  expect(result.objective).toBeLessThanOrEqual(objective + 1e-6);
  expect(result.incumbent).toBeCloseTo(objective, 6);
});

test("the bound of many blocks rises before all of them have been solved once", () => {
  // Each block takes whole pieces of size 2 to cover an odd demand, which costs half a piece more than its LP does.
  const count = 130;
  const problem = createProblem({
    costs: unit(count, () => 1),
    ...{ lower: 0, upper: 1000, integers: range(0, count) },
    rows: {
      matrix: range(0, count).map((i) => unit(count, (j) => i === j && 2)),
      lower: unit(count, (i) => 2 * i + 1),
    },
  });
  const bounds: number[] = [];
  const onProgress = ({ iterations, bound }: Progress) => void (iterations === 0 && bounds.push(bound));
  const result = decompose(problem, { blocks: range(0, count).map((i) => ({ rows: [i] })), onProgress });
  const [relaxed, optimum] = [count ** 2 / 2, (count * (count + 1)) / 2];
  expect(bounds.some((bound) => bound > relaxed + 1 && bound < optimum - 0.5)).toBe(true);
  expect(result.objective).toBeCloseTo(optimum, 1);
});
