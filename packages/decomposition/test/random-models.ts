// Small random models, and their optima by enumeration and by HiGHS.
import { optimize } from "@minorant/integer";
import { Random } from "@minorant/matrix";
import { type ConicProblem, createProblem, createStochasticProgram, type ScenarioInput } from "@minorant/problem";
import { range } from "../src/vectors.js";

export interface Row {
  readonly entries: number[];
  readonly lower: number;
  readonly upper: number;
}

/** All variables are whole numbers from 0 to `upper`. Each block lists its rows, and the other rows are linking. */
export interface Model {
  readonly sense: "minimize" | "maximize";
  readonly costs: number[];
  readonly upper: number[];
  readonly rows: Row[];
  readonly blocks: number[][];
}

const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, value, j) => sum + value * b[j], 0);
const nonzero = (random: Random) => (1 + random.integer(5)) * (random.integer(4) === 0 ? -1 : 1);

/** A row on some columns that a point meets, or now and then just misses. */
export function rowNear(random: Random, point: readonly number[], columns: readonly number[]): Row {
  const entries = point.map((_, j) => (columns.includes(j) ? nonzero(random) : 0));
  const value = dot(entries, point);
  const room = () => (random.integer(25) === 0 ? -1 : random.integer(4));
  const sides = [
    [-Infinity, value + room()],
    [value - room(), Infinity],
    [value - 1, value + 2],
    [value, value],
  ][random.integer(7) >> 1];
  return { entries, lower: sides[0], upper: sides[1] };
}

/** It may have a column that all blocks share, one that no block has, and linking rows. */
export function randomModel(seed: number): Model {
  const random = new Random(seed);
  const [count, shared, loose] = [2 + random.integer(2), random.integer(2), random.integer(2)];
  const own = range(0, count).map((k) => range(shared + 3 * k, shared + 3 * k + 3));
  const upper = range(0, shared + 3 * count + loose).map(() => 1 + Number(random.integer(4) === 0));
  const point = upper.map((most) => random.integer(most + 1));
  const rows: Row[] = [];
  const blocks = own.map((columns) =>
    range(0, 1 + random.integer(2)).map(() => rows.push(rowNear(random, point, [...range(0, shared), ...columns])) - 1),
  );
  for (let left = random.integer(3) + 1 - shared; left > 0; left--) {
    const columns = range(0, upper.length).filter((j) => j === shared || random.integer(3) > 0);
    rows.push(rowNear(random, point, columns));
  }
  const sense = random.integer(2) === 0 ? "minimize" : "maximize";
  return { sense, costs: upper.map(() => random.integer(21) - 10), upper, rows, blocks };
}

export function stated(rows: readonly Row[]) {
  return {
    matrix: rows.map(({ entries }) => entries),
    lower: rows.map(({ lower }) => lower),
    upper: rows.map(({ upper }) => upper),
  };
}

export function problemOf({ sense, costs, upper, rows }: Omit<Model, "blocks">): ConicProblem {
  return createProblem({ sense, costs, lower: 0, upper, integers: range(0, costs.length), rows: stated(rows) });
}

/** The points that meet the rows, and are 0 outside the columns. */
function enumerate(upper: readonly number[], rows: readonly Row[], columns: readonly number[]): number[][] {
  let points = [upper.map(() => 0)];
  for (const j of columns) {
    points = points.flatMap((point) =>
      range(0, upper[j] + 1).map((value) => point.map((x, i) => (i === j ? value : x))),
    );
  }
  return points.filter((x) =>
    rows.every((row) => row.lower <= dot(row.entries, x) && dot(row.entries, x) <= row.upper),
  );
}

/** It is infinite if there is no feasible point. */
export function bruteForce({ sense, costs, upper, rows }: Omit<Model, "blocks">): number {
  const sign = sense === "minimize" ? 1 : -1;
  const points = enumerate(upper, rows, range(0, costs.length));
  return sign * points.reduce((least, x) => Math.min(least, sign * dot(costs, x)), Infinity);
}

/** The linear program in which each block's columns are a convex combination of all its integer points. */
export function dantzigWolfe({ sense, costs, upper, rows, blocks }: Model) {
  const hulls = blocks.map((members) => {
    const own = members.map((i) => rows[i]);
    const columns = range(0, costs.length).filter((j) => own.some(({ entries }) => entries[j] !== 0));
    return { columns, points: enumerate(upper, own, columns) };
  });
  const weights = hulls.flatMap(({ points }, k) => points.map((point) => ({ point, k })));
  const zeros = weights.map(() => 0);
  const linking = rows.filter((_, i) => !blocks.flat().includes(i));
  const all = linking.map((row) => ({ ...row, entries: [...row.entries, ...zeros] }));
  hulls.forEach(({ columns }, block) => {
    const equation = (j: number, side: number, entry: (point: number[]) => number) => {
      const entries = weights.map(({ point, k }) => (k === block ? entry(point) : 0));
      all.push({ entries: [...costs.map((_, i) => (i === j ? -1 : 0)), ...entries], lower: side, upper: side });
    };
    equation(-1, 1, () => 1);
    for (const j of columns) equation(j, 0, (point) => point[j]);
  });
  const bounds = { lower: 0, upper: [...upper, ...weights.map(() => 1)] };
  return optimize({ sense, costs: [...costs, ...zeros], ...bounds, rows: stated(all) }, { method: "simplex" });
}

/** A program of two stages and two integer variables in each, with its deterministic equivalent written out. */
export function randomIntegerProgram(seed: number) {
  const random = new Random(seed);
  const count = 2 + random.integer(2);
  const upper = [2, 1, 2, 1];
  const point = upper.map((most) => random.integer(most + 1));
  const first = rowNear(random, point, [0, 1]);
  const costs = upper.map(() => random.integer(21) - 10);
  const draws = range(0, count).map(() => ({ row: rowNear(random, point, [0, 1, 2, 3]), cost: nonzero(random) }));
  const core = problemOf({ sense: "minimize", costs, upper, rows: [first, draws[0].row] });
  const finite = (side: number, far: number) => (Number.isFinite(side) ? side : far);
  const scenarios = draws.map(({ row, cost }) => ({
    costs: { 2: cost },
    coefficients: { 1: { ...row.entries } as unknown as Record<string, number> },
    rowLower: { 1: finite(row.lower, -100) },
    rowUpper: { 1: finite(row.upper, 100) },
  }));
  const placed = (entries: number[], s: number) => [
    ...entries.slice(0, 2),
    ...draws.flatMap((_, t) => (t === s ? entries.slice(2) : [0, 0])),
  ];
  const model: Model = {
    sense: "minimize",
    costs: [...costs.slice(0, 2), ...draws.flatMap(({ cost }) => [cost / count, costs[3] / count])],
    upper: [2, 1, ...draws.flatMap(() => [2, 1])],
    rows: draws.flatMap(({ row }, s) => [first, row].map((given) => ({ ...given, entries: placed(given.entries, s) }))),
    blocks: draws.map((_, s) => [2 * s, 2 * s + 1]),
  };
  const stages = [{ variables: [0, 1] }, { variables: [2, 3] }];
  return { program: createStochasticProgram({ core, stages, scenarios }), model };
}

/** A linear program of two or three stages. Its recourse is not complete, and some of its variables have no bound. */
export function randomLinearProgram(seed: number) {
  const random = new Random(seed);
  const stages = range(0, 2 + random.integer(2)).map((t) => ({ variables: range(3 * t, 3 * t + 3) }));
  const point = range(0, 3 * stages.length).map(() => random.integer(4));
  const rows = stages.flatMap((_, t) =>
    range(0, t === 0 ? 1 : 2).map(() => rowNear(random, point, range(Math.max(0, 3 * t - 3), 3 * t + 3))),
  );
  const core = createProblem({
    sense: random.integer(2) === 0 ? "minimize" : "maximize",
    costs: point.map(() => random.integer(21) - 10),
    lower: point.map(() => (random.integer(8) === 0 ? -Infinity : 0)),
    upper: point.map(() => (random.integer(3) === 0 ? Infinity : 6)),
    rows: stated(rows),
  });
  const outcome = (t: number): ScenarioInput => {
    const [i, j] = [2 * t - random.integer(2), 3 * t - 1 + random.integer(2)];
    return { costs: { [3 * t + 2]: nonzero(random) }, coefficients: { [i]: { [j]: nonzero(random) } } };
  };
  const independent = range(1, stages.length).map((t) => range(0, 2 + random.integer(3)).map(() => outcome(t)));
  return createStochasticProgram({ core, stages, independent });
}
