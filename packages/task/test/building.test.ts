import { readFileSync } from "node:fs";
import { DimensionError, InputError } from "@minorant/core";
import { ParseError } from "@minorant/formats";
import { Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Task } from "../src/index.js";
import { workshop } from "./tasks.js";

function everything(): Task {
  const task = workshop();
  task.sense = "minimize";
  task.variables.append(1, { integer: true, upper: 7, names: "spare" });
  task.quadratic.setObjective([
    [2, 0, 1],
    [0, 0, 0],
    [1, 0, 4],
  ]);
  task.quadratic.setConstraint(2, { rows: [1, 2], columns: [1, 2], values: [2, 6] });
  task.cones.append([
    { kind: "secondOrder", variables: [2, 0], name: "k" },
    { kind: "power", exponents: [0.3, 0.7], matrix: [[1], [0], [2]], offset: [0, 1, 0] },
  ]);
  task.matrixVariables.append({
    order: 2,
    cost: [
      [1, 2],
      [2, 5],
    ],
    coefficients: [
      {
        constraint: 1,
        matrix: [
          [1, 0],
          [0, 1],
        ],
      },
    ],
    name: "X",
  });
  task.inequalities.append({
    order: 1,
    terms: [
      { variable: 0, matrix: [[3]] },
      { variable: 2, matrix: [[4]] },
    ],
    constant: [[-1]],
  });
  return task;
}

describe("the matrix", () => {
  it("follows a dense copy through any sequence of changes", () => {
    const property = fc.property(fc.integer({ min: 0, max: 1e6 }), (seed) => {
      const random = new Random(seed);
      const below = (count: number) => Math.floor(random.uniform() * count);
      let task = new Task();
      task.variables.append(5);
      task.constraints.append(4);
      let dense = Array.from({ length: 4 }, () => new Array<number>(5).fill(0));
      for (let step = 0; step < 1500; step++) {
        const [i, j, choice] = [below(4), below(5), seed % 3 === 0 ? 0 : below(100)];
        if (choice < 80) {
          dense[i][j] = below(3);
          task.matrix.set(i, j, dense[i][j]);
        } else if (choice < 87) {
          dense[i] = dense[i].map(() => below(2));
          task.matrix.setRow(i, dense[i]);
        } else if (choice < 94) {
          for (const [k, row] of dense.entries()) row[j] = k === i ? 9 : 0;
          task.matrix.setColumn(j, { indices: [i], values: [9] });
        } else if (choice < 96) {
          dense = dense.map((row) => [...row.toSpliced(j, 1), 0]);
          task.variables.remove(j);
          task.variables.append(1);
        } else if (choice < 98) {
          dense = [...dense.toSpliced(i, 1), new Array<number>(5).fill(0)];
          task.constraints.remove([i]);
          task.constraints.append(1);
        } else task = task.clone();
        const [row, column] = [below(4), below(5)];
        expect(task.matrix.get(row, column)).toBe(dense[row][column]);
        expect([...task.matrix.getColumns(column)[0].values]).toEqual(
          dense.map((line) => line[column]).filter(Boolean),
        );
        expect([...task.matrix.getRows(row)[0].values]).toEqual(dense[row].filter(Boolean));
      }
      expect(task.matrix.toSparse().toDense().toRows()).toEqual(dense);
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

describe("a task", () => {
  it("reads and writes singly, by list and by slice", () => {
    const task = new Task();
    expect(task.variables.append(5, { names: ["a", "b", "c", "d", "e"] })).toBe(0);
    task.variables.set(1, { costs: 4 });
    task.variables.set([4, 0], { lower: [1, 2], integer: true });
    task.variables.set({ start: 2, end: 4 }, { upper: 9 });
    expect(task.variables.indexOf("d")).toBe(3);
    task.variables.remove({ start: 2, end: 3 });
    expect(task.variables.get()).toEqual({
      lower: Float64Array.of(2, -Infinity, -Infinity, 1),
      upper: Float64Array.of(Infinity, Infinity, 9, Infinity),
      costs: Float64Array.of(0, 4, 0, 0),
      integer: [true, false, false, true],
      names: ["a", "b", "d", "e"],
    });
    task.variables.set(0, { names: "z" });
    expect(["a", "c", "d", "z"].map((name) => task.variables.indexOf(name))).toEqual([-1, -1, 2, 0]);
  });

  it("renumbers every part when variables and constraints go", () => {
    const task = everything();
    task.variables.remove(0);
    task.constraints.remove(0);
    expect(task.quadratic.getObjective()).toEqual({
      rows: Int32Array.of(1),
      columns: Int32Array.of(1),
      values: Float64Array.of(4),
    });
    expect([...task.quadratic.getConstraint(1).rows]).toEqual([0, 1]);
    expect([...task.cones.get(0)[0].matrix.columns]).toEqual([1]);
    expect([...task.matrixVariables.getCoefficient(0, 0).values]).toEqual([1, 1]);
    expect(task.inequalities.get(0)[0].terms.map(({ variable }) => variable)).toEqual([1]);
    task.cones.remove(task.cones.indexOf("k"));
    task.matrixVariables.remove({});
    expect(task.inspect()).toMatchObject({
      variables: { count: 2 },
      cones: [{ kind: "power", count: 1 }],
      blocks: [1],
    });
  });

  it("takes back what it gives, and shares nothing with a clone", () => {
    const task = everything();
    const before = task.write("json");
    const copy = task.clone();
    copy.cones.set({}, task.cones.get());
    copy.matrixVariables.set({}, task.matrixVariables.get());
    copy.inequalities.set({}, task.inequalities.get());
    expect(copy.write("json")).toBe(before);
    copy.matrixVariables.setCoefficient(0, 0, [[1]]);
    copy.matrixVariables.setCost(0, []);
    copy.quadratic.set(0, 1, 5);
    copy.variables.remove(1);
    task.toProblem().costs.fill(8);
    task.cones.get(1)[0].offset.fill(8);
    expect(task.write("json")).toBe(before);
    expect(Task.read(before).write("json")).toBe(before);
  });

  it.each<[string, (task: Task) => unknown, RegExp]>([
    ["a NaN cost", (task) => task.variables.append(2, { lower: 1, costs: [1, NaN] }), /cost of variable 4/],
    ["a short list", (task) => task.variables.set({}, { upper: 1, costs: [1] }), /3 costs, not 1/],
    ["a misspelt field", (task) => task.variables.set(0, { cost: 1 } as object), /no field "cost"/],
    ["a lower bound of Infinity", (task) => task.constraints.set(0, { lower: Infinity }), /lower bound/],
    ["a missing variable", (task) => task.variables.remove([0, 3]), /no variable 3/],
    ["a bad slice", (task) => task.constraints.get({ start: 2, end: 9 }), /no slice/],
    [
      "an entry outside",
      (task) => task.matrix.setEntries({ rows: [0, 3], columns: [0, 0], values: [7, 7] }),
      /no entry \(3, 0\)/,
    ],
    [
      "a bad second row",
      (task) =>
        task.matrix.setRows(
          [0, 1],
          [
            [7, 7, 7],
            [7, Infinity, 7],
          ],
        ),
      /finite/,
    ],
    [
      "an asymmetric Q",
      (task) =>
        task.quadratic.setObjective([
          [1, 2],
          [3, 4],
        ]),
      /symmetric/,
    ],
    [
      "a short cone",
      (task) =>
        task.cones.append([
          { kind: "zero", variables: 0 },
          { kind: "exponential", variables: [0, 1] },
        ]),
      /dimension 2/,
    ],
    [
      "a large cost matrix",
      (task) =>
        task.matrixVariables.setCost(0, [
          [0, 0, 0],
          [0, 0, 0],
          [0, 0, 1],
        ]),
      /2×2/,
    ],
  ])("refuses %s and stays as it was", (_, change, message) => {
    const task = everything();
    const before = task.write("json");
    expect(() => change(task)).toThrow(message);
    expect(() => change(task)).toThrow(InputError);
    expect(task.write("json")).toBe(before);
  });

  it("refuses a fractional index", () => {
    expect(() => workshop().matrix.get(0.5, 0)).toThrow(DimensionError);
  });
});

describe("parameters", () => {
  it("opens a file of version 1, and reads what it writes", () => {
    const [first, second] = [new Task().parameters, new Task().parameters];
    first.read(readFileSync(new URL("fixtures/parameters-1.txt", import.meta.url), "utf8"));
    expect(first.values).toMatchObject({
      method: "simplex",
      tolerance: 1e-5,
      timeLimit: 30,
      relax: true,
      warmStart: true,
    });
    second.read(first.write());
    expect(second.values).toEqual(first.values);
    second.reset();
    expect(second.values.method).toBe("auto");
  });

  it.each(["speed = 3", "tolerance = -1", "relax = 1", "method = guess", "formatVersion = 2", "seed"])(
    "refuses %s with its line",
    (line) => {
      const { parameters } = new Task();
      expect(() => parameters.read(`seed = 4\n${line}`, { name: "p.txt" })).toThrow(/^p.txt, line 2: /);
      expect(() => parameters.read(line)).toThrow(ParseError);
      expect(parameters.values.seed).toBeUndefined();
    },
  );
});
