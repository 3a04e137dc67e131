import { multiply, rankUpdate } from "@minorant/linalg";
import { DenseMatrix, Random } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type KktStructure, KktSystem, planKkt } from "../src/index.js";

function finish<Result>(steps: Generator<unknown, Result, unknown>): Result {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

function systemOf(structure: KktStructure): KktSystem {
  const plan = finish(planKkt(structure, 2 ** 30));
  if (typeof plan === "number") throw new Error("The plan does not fit.");
  return new KktSystem(plan);
}

describe("KktSystem", () => {
  it("solves like the dense matrix, with condensed nodes, single entries and overlapping blocks", () => {
    const solves = (seed: number) => {
      const random = new Random(seed);
      const [variables, constraints] = [1 + random.integer(40), random.integer(30)];
      const order = variables + constraints;
      const pairs = Array.from({ length: variables * constraints }, (_, k) => [
        variables + (k % constraints),
        Math.floor(k / constraints),
      ]).filter(() => random.uniform() < 0.15);
      const structure: KktStructure = {
        signs: Int8Array.from({ length: order }, (_, i) => (i < variables ? 1 : -1)),
        definite: Uint8Array.from({ length: order }, () => random.integer(2)),
        rows: Int32Array.from(pairs, (pair) => pair[0]),
        columns: Int32Array.from(pairs, (pair) => pair[1]),
        blocks: [0, 1].map(() => random.permutation(variables).slice(0, random.integer(variables))),
      };
      const system = systemOf(structure);
      const dense = new DenseMatrix(order, order);
      const add = (i: number, j: number, value: number) => dense.set(i, j, dense.get(i, j) + value);
      structure.signs.forEach((sign, i) => {
        system.diagonal[i] = sign * random.uniform(0.5, 2);
        add(i, i, system.diagonal[i]);
      });
      pairs.forEach(([i, j], k) => {
        system.entries[k] = random.normal();
        add(i, j, system.entries[k]);
        add(j, i, system.entries[k]);
      });
      system.clearBlocks();
      structure.blocks.forEach((nodes, block) => {
        const values = rankUpdate(random.normalMatrix(nodes.length, 2));
        for (let j = 0; j < nodes.length; j++) {
          system.addBlockColumn(block, j, values.data, j * (nodes.length + 1), 1);
          for (let i = 0; i < nodes.length; i++) add(nodes[i], nodes[j], values.get(i, j));
        }
      });
      expect(finish(system.factorize())).toBe(true);
      const x = random.normalMatrix(order, 1).data;
      const b = multiply(dense, x);
      system.solve(b);
      expect(Math.max(...b.map((value, i) => Math.abs(value - x[i])))).toBeLessThan(1e-10);
    };
    fc.assert(fc.property(fc.nat(), solves), { seed: 1, numRuns: 80 });
  });

  it("regularises two equal rows, and gives up on NaN", () => {
    const system = systemOf({
      signs: Int8Array.of(1, -1, -1),
      definite: Uint8Array.of(1, 0, 0),
      rows: Int32Array.of(1, 2),
      columns: Int32Array.of(0, 0),
      blocks: [],
    });
    system.diagonal[0] = 1;
    system.entries.fill(1);
    system.regularization.fill(1e-11);
    expect(finish(system.factorize())).toBe(true);
    const b = Float64Array.of(0, 2, 2);
    system.solve(b);
    expect(b[0]).toBeCloseTo(2, 8);
    system.entries[0] = Number.NaN;
    system.clearBlocks();
    expect(finish(system.factorize())).toBe(false);
  });

  it("reports the bytes of a block that would not fit, without building it", () => {
    const order = 100_000;
    const nodes = Int32Array.from({ length: order }, (_, i) => i);
    const none = new Int32Array(0);
    const structure = {
      signs: new Int8Array(order).fill(1),
      definite: new Uint8Array(order),
      rows: none,
      columns: none,
      blocks: [nodes],
    };
    expect(finish(planKkt(structure, 2 ** 32))).toBeGreaterThan(4 * order * order);
  });
});
