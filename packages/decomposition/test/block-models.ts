// Textbook models at small sizes, each with the partition that the literature uses for it.
import { Random, SparseBuilder } from "@minorant/matrix";
import { type ConicProblem, createProblem } from "@minorant/problem";

type Term = readonly [variable: number, coefficient: number];

const times = <Item>(count: number, item: (k: number) => Item) => Array.from({ length: count }, (_, k) => item(k));
const ones = (variables: readonly number[]) => variables.map((j): Term => [j, 1]);

class Sketch {
  readonly random = new Random(7);
  private readonly variables: { name: string; cost: number; upper: number; isInteger: boolean }[] = [];
  private readonly rows: { name: string; terms: readonly Term[]; lower: number; upper: number }[] = [];

  some(): number {
    return 2 + this.random.integer(20);
  }

  grid(name: string, rows: number, columns: number, type: "binary" | "real", hasCost = true): number[][] {
    const [upper, isInteger] = type === "binary" ? [1, true] : [Infinity, false];
    const add = (i: number, j: number) =>
      this.variables.push({ name: `${name}_${i}_${j}`, cost: hasCost ? this.some() : 0, upper, isInteger }) - 1;
    return times(rows, (i) => times(columns, (j) => add(i, j)));
  }

  row(family: string, terms: readonly Term[], sense: "<" | "=" | ">", side: number): void {
    const [lower, upper] = [sense === "<" ? -Infinity : side, sense === ">" ? Infinity : side];
    this.rows.push({ name: `${family}_${this.rows.length}`, terms, lower, upper });
  }

  /** With `isHidden`, rows and variables are shuffled and have no names. */
  build(isHidden: boolean): ConicProblem {
    const orderOf = (count: number) => (isHidden ? [...this.random.permutation(count)] : times(count, (k) => k));
    const order = orderOf(this.variables.length);
    const places = new Map(order.map((j, place) => [j, place]));
    const variables = order.map((j) => this.variables[j]);
    const rows = orderOf(this.rows.length).map((i) => this.rows[i]);
    const matrix = new SparseBuilder();
    for (const [i, { terms }] of rows.entries())
      for (const [j, value] of terms) matrix.add(i, places.get(j) ?? 0, value);
    return createProblem({
      costs: variables.map(({ cost }) => cost),
      lower: 0,
      upper: variables.map(({ upper }) => upper),
      integers: variables.flatMap(({ isInteger }, j) => (isInteger ? [j] : [])),
      variableNames: isHidden ? undefined : variables.map(({ name }) => name),
      rows: {
        matrix: matrix.build(rows.length, variables.length),
        lower: rows.map(({ lower }) => lower),
        upper: rows.map(({ upper }) => upper),
        names: isHidden ? undefined : rows.map(({ name }) => name),
      },
    });
  }
}

function assignOnce(model: Sketch, x: number[][]): void {
  for (const j of x[0].keys()) model.row("assign", ones(x.map((row) => row[j])), "=", 1);
}

function lotSizing(model: Sketch, items: number, periods: number): void {
  const [make, stock] = ["make", "stock"].map((name) => model.grid(name, items, periods, "real"));
  const setup = model.grid("setup", items, periods, "binary");
  for (let i = 0; i < items; i++) {
    for (let t = 0; t < periods; t++) {
      const before = t > 0 ? [stock[i][t - 1]] : [];
      model.row("balance", [...ones([make[i][t], ...before]), [stock[i][t], -1]], "=", model.some());
      model.row(
        "force",
        [
          [make[i][t], 1],
          [setup[i][t], -99],
        ],
        "<",
        0,
      );
    }
  }
  for (let t = 0; t < periods; t++) {
    model.row(
      "capacity",
      make.flatMap((row, i): Term[] => [
        [row[t], 1],
        [setup[i][t], 3],
      ]),
      "<",
      30 * items,
    );
  }
}

function unitCommitment(model: Sketch, units: number, hours: number): void {
  const power = model.grid("power", units, hours, "real");
  const [on, start] = ["on", "start"].map((name) => model.grid(name, units, hours, "binary"));
  for (let g = 0; g < units; g++) {
    for (let t = 0; t < hours; t++) {
      model.row(
        "most",
        [
          [power[g][t], 1],
          [on[g][t], -50],
        ],
        "<",
        0,
      );
      model.row(
        "least",
        [
          [power[g][t], 1],
          [on[g][t], -10],
        ],
        ">",
        0,
      );
      if (t === 0) continue;
      model.row(
        "switch",
        [
          [on[g][t], 1],
          [on[g][t - 1], -1],
          [start[g][t], -1],
        ],
        "<",
        0,
      );
      model.row(
        "ramp",
        [
          [power[g][t], 1],
          [power[g][t - 1], -1],
        ],
        "<",
        20,
      );
      model.row("stay", [...ones(start[g].slice(Math.max(0, t - 2), t + 1)), [on[g][t], -1]], "<", 0);
    }
  }
  for (let t = 0; t < hours; t++) {
    model.row("demand", ones(power.map((row) => row[t])), "=", 20 * units);
    model.row(
      "reserve",
      on.map((row) => [row[t], 50]),
      ">",
      25 * units,
    );
  }
}

function flows(model: Sketch, commodities: number, nodes: number): void {
  const arcs = times(3 * nodes, (a) => [a % nodes, (a + [1, 2, 5][Math.floor(a / nodes)]) % nodes]);
  const flow = model.grid("flow", commodities, arcs.length, "real");
  for (const [k, row] of flow.entries()) {
    for (let v = 0; v < nodes; v++) {
      const terms = arcs.flatMap((ends, a): Term[] => (ends.includes(v) ? [[row[a], ends[0] === v ? 1 : -1]] : []));
      model.row("conserve", terms, "=", Number(v === k) - Number(v === k + 1));
    }
  }
  for (const a of arcs.keys()) model.row("share", ones(flow.map((row) => row[a])), "<", 2);
}

function twoStage(model: Sketch, type: "binary" | "real", hasRiskRow: boolean): void {
  const [build] = model.grid("build", 1, 4, type);
  const served = times(12, (s) => model.grid(`serve${s}`, 4, 6, type));
  model.row("budget", ones(build), "<", 3);
  for (const x of served) {
    assignOnce(model, x);
    for (const [i, row] of x.entries())
      model.row("room", [...row.map((j): Term => [j, model.some()]), [build[i], -40]], "<", 0);
  }
  if (hasRiskRow)
    model.row(
      "risk",
      served.flat(2).map((j) => [j, model.some()]),
      "<",
      900,
    );
}

/** Rows of four random entries, most of them within one of the blocks. */
function scattered(model: Sketch, blocks: number, inside: number, across: number): void {
  const x = model.grid("x", blocks, 20, "real");
  const pick = (pool: number[]) => [...model.random.permutation(pool.length).subarray(0, 4)].map((k) => pool[k]);
  const add = (variables: number[]) =>
    model.row(
      "c",
      variables.map((j) => [j, model.some()]),
      ">",
      9,
    );
  for (const pool of x)
    for (let i = 0; i < inside; i++) add(i < 7 ? times(4, (k) => pool[(3 * i + k) % 20]) : pick(pool));
  for (let i = 0; i < across; i++) add(pick(x.flat()));
}

function packing(model: Sketch, bins: number, items: number, kind: "assignment" | "bins" | "median"): void {
  const x = model.grid("x", bins, items, "binary", kind !== "bins");
  const [open] = kind === "assignment" ? [] : model.grid("open", 1, bins, "binary");
  assignOnce(model, x);
  for (const [i, row] of x.entries()) {
    const load = row.map((j): Term => [j, model.some()]);
    model.row("room", open ? [...load, [open[i], -60]] : load, "<", open ? 0 : 60);
  }
  if (kind === "median") model.row("count", ones(open), "=", 5);
}

function colouring(model: Sketch): void {
  const x = model.grid("x", 5, 14, "binary", false);
  const [used] = model.grid("used", 1, 5, "binary");
  assignOnce(model, x);
  for (const [c, row] of x.entries()) {
    for (let e = 0; e < 28; e++)
      model.row("edge", [...ones([row[e % 14], row[(e + (e < 14 ? 1 : 4)) % 14]]), [used[c], -1]], "<", 0);
  }
}

/** Each with its numbers of blocks, linking rows and linking variables. */
const MODELS = {
  assignment: [(model) => packing(model, 4, 60, "assignment"), [4, 60, 0]],
  "bin packing": [(model) => packing(model, 10, 25, "bins"), [10, 25, 0]],
  "p-median": [(model) => packing(model, 15, 15, "median"), [15, 16, 0]],
  colouring: [colouring, [5, 14, 0]],
  "lot sizing": [(model) => lotSizing(model, 6, 12), [6, 12, 0]],
  "lot sizing of few items": [(model) => lotSizing(model, 3, 30), [3, 30, 0]],
  "multicommodity flow": [(model) => flows(model, 8, 12), [8, 36, 0]],
  "unit commitment": [(model) => unitCommitment(model, 5, 24), [5, 48, 0]],
  "two continuous stages": [(model) => twoStage(model, "real", false), [12, 1, 4]],
  "two integer stages": [(model) => twoStage(model, "binary", false), [12, 1, 4]],
  "two stages and a risk row": [(model) => twoStage(model, "binary", true), [12, 2, 4]],
  "rows that all look alike": [(model) => scattered(model, 6, 24, 8), [6, 8, 0]],
  "no structure": [(model) => scattered(model, 6, 0, 150), undefined],
} satisfies Record<string, [(model: Sketch) => void, number[] | undefined]>;

export const BLOCK_MODELS = Object.entries(MODELS).flatMap(([name, [state, expected]]) =>
  [false, true].map((isHidden) => {
    const model = new Sketch();
    state(model);
    return { name: isHidden ? `${name}, shuffled and unnamed` : name, problem: model.build(isHidden), expected };
  }),
);
