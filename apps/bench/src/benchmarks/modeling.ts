import { Random, SparseMatrix } from "@minorant/matrix";
import { atMost, between, dot, loadHighs, Model, multiply, norm } from "@minorant/modeling";
import { Task } from "@minorant/task";
import { type Benchmark, sizesFrom } from "../benchmark.js";
import { collectGarbage } from "../memory.js";
import { formatRatio, formatSeconds, printTable } from "../table.js";
import { timed } from "../timing.js";

const ROW_LENGTH = 10;
const REPEATS = 5;

/** The rows of a square matrix with ten entries in each, at random places. */
function randomRows(nonzeros: number): { indices: number[]; values: number[] }[] {
  const random = new Random(1);
  const order = Math.ceil(nonzeros / ROW_LENGTH);
  const draw = (scale: number) => Array.from({ length: ROW_LENGTH }, () => scale * random.uniform());
  return Array.from({ length: order }, () => ({ indices: draw(order).map(Math.floor), values: draw(1) }));
}

/** Each way takes the rows, and returns the work that is timed: from nothing to the finished conic problem. */
const WAYS: Record<string, (rows: ReturnType<typeof randomRows>) => () => unknown> = {
  "model, one sparse product"(rows) {
    const rowIndices = rows.flatMap(({ indices }, i) => indices.map(() => i));
    const a = SparseMatrix.fromTriplets(
      rows.length,
      rows.length,
      rowIndices,
      rows.flatMap((row) => row.indices),
      rows.flatMap((row) => row.values),
    );
    return () => {
      const model = new Model();
      const x = model.variable(rows.length, between(0, 1));
      model.constrain(multiply(a, x), atMost(1));
      return model.maximize(x.sum()).toProblem();
    };
  },
  "model, row by row": (rows) => () => {
    const model = new Model();
    const x = model.variable(rows.length, between(0, 1));
    for (const { indices, values } of rows) model.constrain(dot(values, x.pick(indices)), atMost(1));
    return model.maximize(x.sum()).toProblem();
  },
  "task, entry by entry": (rows) => () => {
    const task = new Task({ sense: "maximize" });
    for (let j = 0; j < rows.length; j++) task.variables.append(1, { lower: 0, upper: 1, costs: 1 });
    for (const { indices, values } of rows) {
      const i = task.constraints.append(1, { upper: 1 });
      for (let k = 0; k < indices.length; k++) task.matrix.set(i, indices[k], values[k]);
    }
    return task.toProblem();
  },
};

export const building: Benchmark = {
  name: "building",
  summary: "[NONZEROS]  the time to build a model of a million nonzeros, against one of a tenth the size",
  run(args) {
    const [large] = sizesFrom(args, [1_000_000]);
    const table = Object.entries(WAYS).map(([name, way]) => {
      // The small model is built ten times in a row and all are kept, so that both sizes pay for their garbage.
      const [tenth, whole] = [way(randomRows(large / 10)), way(randomRows(large))];
      const best = [Infinity, Infinity];
      for (let repeat = 0; repeat < REPEATS; repeat++) {
        [() => Array.from({ length: 10 }, tenth), whole].forEach((build, k) => {
          collectGarbage();
          best[k] = Math.min(best[k], timed(build).seconds);
        });
      }
      return [name, formatSeconds(best[0] / 10), formatSeconds(best[1]), formatRatio((10 * best[1]) / best[0])];
    });
    printTable(
      "Building (linear time gives 10×)",
      ["Way", `${large / 10} nonzeros`, `${large} nonzeros`, "Ratio"],
      table,
    );
  },
};

/** A new model for each solve. They take turns: a cone, the simplex method, and integer variables. */
function solveSmall(count: number, random: Random): void {
  const model = new Model();
  const draw = () => Array.from({ length: 4 }, () => 1 + random.uniform());
  const x = model.variable(4, between(0, 3), { integer: count % 3 === 2 });
  model.constrain(count % 3 === 0 ? norm(x) : multiply([draw(), draw()], x), atMost(5));
  const { status } = model.maximize(dot(draw(), x)).solve({ method: count % 3 === 1 ? "simplex" : "auto" });
  if (status !== "optimal") throw new Error(`Solve ${count} ended as ${status}.`);
}

export const manySolves: Benchmark = {
  name: "many-solves",
  summary: "[COUNT]  the memory of one process over 10,000 small solves, two thirds of them through HiGHS",
  async run(args) {
    const [total] = sizesFrom(args, [10_000]);
    const random = new Random(1);
    await loadHighs();
    const table: string[][] = [];
    for (let part = 1, done = 0; part <= 10; part++) {
      for (; done < (part * total) / 10; done++) solveSmall(done, random);
      collectGarbage();
      // Buffers are released by a task of their own.
      await new Promise((resolve) => setTimeout(resolve, 20));
      const { heapUsed, external, rss } = process.memoryUsage();
      table.push([String(done), ...[heapUsed, external, rss].map((bytes) => (bytes / 2 ** 20).toFixed(1))]);
    }
    printTable("Memory in MiB, after a collection", ["Solves", "Heap", "Buffers and WebAssembly", "Resident"], table);
  },
};
