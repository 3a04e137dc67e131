import { DimensionError, InputError } from "@minorant/core";
import { Random, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { emptyGroundData, IndexChange, Modification } from "../src/index.js";

const matrixOf = (random, rows, columns) => SparseMatrix.fromDense(random.normalMatrix(rows, columns));

/** A random step, for a batch and for a plain list of variables, each with its column. */
function randomStep(random, model) {
  const { variables, rows } = model;
  const some = (count) => Array.from(random.permutation(count).slice(0, random.integer(count + 1)));
  const keepRows = (kept) => {
    model.rows = kept.map((r) => rows[r]);
    for (const variable of variables) variable.column = kept.map((r) => variable.column[r]);
  };
  const value = random.uniform();
  const steps = [
    () => {
      const matrix = matrixOf(random, rows.length, 2);
      for (const j of [0, 1]) variables.push({ lower: -value, cost: j, column: rows.map((_, r) => matrix.get(r, j)) });
      return (batch) => batch.appendVariables({ count: 2, lower: -value, costs: [0, 1], matrix });
    },
    () => {
      const matrix = matrixOf(random, 1, variables.length);
      rows.push(value);
      for (const [j, variable] of variables.entries()) variable.column.push(matrix.get(0, j));
      return (batch) => batch.appendRows({ matrix, upper: value });
    },
    () => {
      const gone = some(variables.length).slice(0, 2);
      model.variables = variables.filter((_, j) => !gone.includes(j));
      return (batch) => batch.deleteVariables(gone);
    },
    () => {
      const kept = Array.from(random.permutation(variables.length)).slice(random.integer(2));
      model.variables = kept.map((j) => variables[j]);
      return (batch) => batch.reassignVariables(kept);
    },
    () => {
      const gone = some(rows.length).slice(0, 1);
      keepRows(rows.map((_, r) => r).filter((r) => !gone.includes(r)));
      return (batch) => batch.deleteRows(gone);
    },
    () => {
      const kept = Array.from(random.permutation(rows.length));
      keepRows(kept);
      return (batch) => batch.reassignRows(kept);
    },
    () => {
      if (variables.length === 0 || rows.length === 0) return (batch) => batch.setOffset(value);
      const [j, r] = [random.integer(variables.length), random.integer(rows.length)];
      Object.assign(variables[j], { lower: value, cost: -value });
      rows[r] = value;
      return (batch) => batch.setBounds(j, { lower: value }).setCost(j, -value).setRowBounds(r, { upper: value });
    },
  ];
  return steps[random.integer(steps.length)]();
}

const batchFor = (data) => new Modification({ variables: data.lower.length, rows: data.rows.lower.length });

describe("Modification", () => {
  it("gives the same data one by one, as one batch and composed, and agrees with plain lists", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const random = new Random(seed);
      const model = { variables: [], rows: [] };
      let data = emptyGroundData();
      for (let k = 0; k < 8; k++) data = randomStep(random, model)(batchFor(data)).applyTo(data);
      const start = data;
      const copy = structuredClone(start);
      const [whole, composed] = [batchFor(start), batchFor(start)];
      for (let k = 0; k < 15; k++) {
        const step = randomStep(random, model);
        const single = step(batchFor(data));
        data = single.applyTo(data);
        step(whole);
        composed.compose(single);
      }
      expect(whole.applyTo(start)).toEqual(data);
      expect(composed.applyTo(start)).toEqual(data);
      expect(structuredClone(start)).toEqual(copy);
      expect(Array.from(data.lower)).toEqual(model.variables.map(({ lower }) => lower));
      expect(Array.from(data.costs)).toEqual(model.variables.map(({ cost }) => cost));
      expect(Array.from(data.rows.upper)).toEqual(model.rows);
      expect(data.rows.matrix.transpose().toDense().toRows()).toEqual(model.variables.map(({ column }) => column));
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("refuses a wrong step and stays as it was", () => {
    const batch = new Modification({ variables: 2 });
    expect(() => batch.deleteVariables([2])).toThrow(DimensionError);
    expect(() => batch.reassignVariables([0, 0])).toThrow(/twice/);
    expect(() => batch.appendVariables({ count: 2, lower: [0] })).toThrow(/2 entries/);
    expect(() => batch.appendVariables({ count: 1, costs: Number.NaN })).toThrow(InputError);
    expect(() => batch.appendRows({ matrix: SparseMatrix.zeros(1, 3) })).toThrow(
      /3 columns, but there are 2 variables/,
    );
    expect(() => batch.compose(new Modification({ variables: 3 }))).toThrow(DimensionError);
    expect(batch.variables.isIdentity && batch.rows.isIdentity).toBe(true);
  });

  it("refuses bounds that are crossed at the end, but not on the way", () => {
    const batch = new Modification({ variables: 0 })
      .appendVariables({ count: 1, lower: 0, upper: 1 })
      .setBounds(0, { lower: 2 });
    expect(() => batch.applyTo(emptyGroundData())).toThrow(/crossed/);
    expect(batch.setBounds(0, { upper: 3 }).applyTo(emptyGroundData()).upper[0]).toBe(3);
  });
});

describe("IndexChange", () => {
  it("maps indices both ways", () => {
    const change = IndexChange.none(3).append(2).delete([1, 3]).reassign([2, 1, 0]);
    expect(Array.from(change.newToOld())).toEqual([-1, 2, 0]);
    expect(Array.from(change.oldToNew())).toEqual([2, -1, 1]);
    expect(Array.from(change.appendedIndices())).toEqual([0]);
    expect(change.apply(["a", "b", "c"], ["d", "e"])).toEqual(["e", "c", "a"]);
    expect(change.compose(IndexChange.none(3).delete([1]).append(1)).apply(["a", "b", "c"], ["d", "e", "f"])).toEqual([
      "e",
      "a",
      "f",
    ]);
  });
});
