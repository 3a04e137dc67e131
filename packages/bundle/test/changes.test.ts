import { DimensionError } from "@minorant/core";
import { Random } from "@minorant/matrix";
import { IndexChange, Modification } from "@minorant/modifications";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BundleSolver, boxSupport, createBundleSolver, minimize } from "../src/index.js";
import { coupled, distanceTo, expectClose, knapsackDual, randomKnapsack, sparse, sum, times } from "./functions.js";

/** Knapsack duals over the rows that `order` lists at the time, and a function of the first two variables' old selves. */
function changingProblem(seed, sumBundle) {
  const order = [0, 1, 2, 3];
  const parts = times(3, (k) => randomKnapsack(8, 40, seed + k));
  const current = ({ profits, rows, capacities }) =>
    knapsackDual(
      profits,
      order.map((i) => rows[i]),
      order.map((i) => capacities[i]),
    );
  const oracles = parts.map((part) => ({
    evaluate: (y) => current(part).evaluate(y),
    extendSubgradient: (x, indices) => current(part).extendSubgradient(x, indices),
  }));
  const fixed = distanceTo([0.3, 0.1]);
  const solver = createBundleSolver(
    { dimension: 4, lower: 0, functions: [...oracles, { ...fixed, transform: { indices: [0, 1] } }] },
    { sumBundle },
  );
  const afresh = () => {
    const matrix = sparse([0, 1].map((i) => order.map((row) => Number(row === i))));
    return minimize(
      {
        dimension: order.length,
        ...solver.report().ground,
        functions: [...oracles, { ...fixed, transform: { matrix } }],
      },
      { tolerance: 1e-8 },
    );
  };
  return { order, solver, afresh };
}

/** Steps that edit `order` as they edit the batch. */
function randomSteps(random) {
  let [count, next] = [4, 4];
  return times(8, () => {
    const [index, value, kind] = [random.integer(count), random.uniform(), random.integer(6)];
    if (kind === 0 && count > 2) {
      count--;
      return (change, order) => order.splice(index, 1) && change.deleteVariables([index]);
    }
    if (kind === 1) {
      const newToOld = Array.from(random.permutation(count));
      return (change, order) =>
        order.splice(0, order.length, ...newToOld.map((i) => order[i])) && change.reassignVariables(newToOld);
    }
    if (kind === 2)
      return (change) =>
        change
          .setBounds(index, { lower: value / 5 })
          .setCost(index, value)
          .setOffset(value);
    if (kind === 3) {
      const matrix = sparse([times(count, (i) => Number(i === index) + random.uniform())]);
      return (change) => change.appendRows({ matrix, lower: value });
    }
    const row = next++;
    count++;
    return (change, order) =>
      order.push(row) && change.appendVariables({ count: 1, lower: 0, start: kind === 4 ? 0 : value });
  });
}

describe("modify", () => {
  it("gives the optimum of a fresh solver, one by one and as one batch", () => {
    const property = fc.property(fc.nat(1e6), fc.constantFrom(false, true, { localModels: 1 }), (seed, sumBundle) => {
      const random = new Random(seed);
      const steps = randomSteps(random);
      const [single, batched] = times(2, () => changingProblem(seed, sumBundle));
      for (const step of steps) {
        single.solver.solve({ maxIterations: random.integer(12) });
        single.solver.modify((change) => step(change, single.order));
      }
      batched.solver.solve();
      batched.solver.modify((change) => steps.map((step) => step(change, batched.order)));
      expect(batched.solver.report().ground).toEqual(single.solver.report().ground);
      const expected = single.afresh();
      for (const { solver } of [single, batched]) {
        const { status, value } = solver.solve({ tolerance: 1e-8 });
        expect(status).toBe(expected.status);
        if (status === "optimal") expect(value).toBeCloseTo(expected.value, 5);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("keeps the model through extendSubgradient, and discards it without", () => {
    const { oracle } = randomKnapsack(200, 63, 5);
    const [extended, discarded] = [oracle, { evaluate: oracle.evaluate }].map((f) => {
      const solver = new BundleSolver({ dimension: 60, lower: 0 });
      solver.addFunction(f, { dynamic: true });
      solver.solve();
      const { variables } = solver.modify((change) => change.appendVariables({ count: 3, lower: 0 }));
      expect(Array.from(variables.appendedIndices())).toEqual([60, 61, 62]);
      return solver.solve();
    });
    const cold = minimize({ dimension: 63, lower: 0, ...oracle });
    expectClose([extended.value, discarded.value], [cold.value, cold.value], 2e-4);
    expect(extended.oracleCalls).toBeLessThan(Math.min(discarded.oracleCalls, cold.oracleCalls / 2));
  });

  it("needs no evaluation when only unused variables come, and hides them from a fixed function", () => {
    const solver = createBundleSolver(coupled(5));
    solver.solve();
    solver.modify(
      new Modification({ variables: 5 }).appendVariables({ count: 2 }).reassignVariables([5, 4, 3, 2, 1, 0]),
    );
    const result = solver.solve();
    expect(result.oracleCalls).toBe(0);
    expectClose(result.point, [0, ...coupled(5).target.reverse()]);
  });

  it("extends the primals when a column is generated", () => {
    const profits = [3, 2];
    const row = [2, 2];
    const solver = new BundleSolver({ dimension: 1, lower: 0 });
    const handle = solver.addFunction(knapsackDual(profits, [row], [3]));
    expect(solver.solve().value).toBeCloseTo(4, 5);
    profits.push(6);
    row.push(2);
    solver.modify((change) =>
      change.changeFunction(handle, { data: { extendPrimal: (x) => Float64Array.of(...x, 0) } }),
    );
    expect(solver.solve().value).toBeCloseTo(7.5, 5);
    expectClose(handle.approximatePrimal(), [0.5, 0, 1]);
  });

  it("changes a function's factor, transform and arguments", () => {
    const solver = new BundleSolver({ dimension: 1 });
    const fit = (targets) => ({ matrix: sparse(targets.map(() => [1])), offset: targets.map((t) => -t) });
    const handle = solver.addFunction(boxSupport({ lower: -1, upper: 1 }), { transform: fit([1, 2, 9]) });
    expectClose(solver.solve().point, [2]);
    const grown = {
      arguments: IndexChange.none(3).append(1),
      transform: fit([1, 2, 9, 7]),
      data: { lower: -5, upper: 5 },
      factor: 2,
    };
    solver.modify((change) => change.changeFunction(handle, grown));
    expect(solver.solve().value).toBeCloseTo(26, 5);
  });

  it("applies nothing of a batch that fails, and goes on with the same iterates", () => {
    const { oracle } = randomKnapsack(30, 5);
    const faulty = { ...oracle, extendSubgradient: () => [1, 2, 3] };
    const [disturbed, calm] = times(2, () =>
      createBundleSolver({ dimension: 5, lower: 0, functions: [oracle, faulty] }),
    );
    for (const solver of [disturbed, calm]) solver.solve({ maxIterations: 4 });
    expect(() => disturbed.modify((change) => change.setCost(0, 9).deleteVariables([5]))).toThrow(DimensionError);
    expect(() => disturbed.modify((change) => change.setCost(0, 9).setBounds(1, { upper: -1 }))).toThrow(/crossed/);
    expect(() => disturbed.modify((change) => change.deleteVariables([0]).appendVariables({ count: 1 }))).toThrow(
      /3 entries/,
    );
    expect(() => disturbed.modify((change) => change.changeFunction({}, {}))).toThrow(/handle/);
    expect(disturbed.solve().point).toEqual(calm.solve().point);
  });

  it("works from the progress callback, and recovers from an empty ground set", () => {
    const solver = createBundleSolver({ dimension: 2, upper: 5, ...distanceTo([1, 2]) });
    const impossible = { matrix: sparse([[1, 1]]), lower: 11 };
    const onProgress = ({ iterations }) => iterations === 2 && solver.modify((change) => change.appendRows(impossible));
    expect(solver.solve({ onProgress }).status).toBe("infeasible");
    solver.modify((change) => change.setRowBounds(0, { lower: 9 }));
    expect(solver.solve().value).toBeCloseTo(6, 5);
  });
});

describe("resetting", () => {
  it("keeps the model at a new centre, and forgets it on request", () => {
    const problem = coupled(20);
    const [kept, forgotten] = [false, true].map((reset) => {
      const solver = createBundleSolver(problem);
      solver.solve();
      solver.setCenter(times(20, () => 3));
      if (reset) solver.resetModel();
      return solver.solve();
    });
    expectClose([kept.value, forgotten.value], [1, 1]);
    expect(kept.oracleCalls).toBeLessThan(forgotten.oracleCalls / 2);
  });

  it("follows an oracle that has changed by itself, and a function that is added later", () => {
    const target = [1];
    const solver = new BundleSolver({ dimension: 1 });
    const handle = solver.addFunction(distanceTo(target));
    solver.solve();
    target[0] = 6;
    solver.resetModel(handle);
    expectClose(solver.solve().point, [6]);
    solver.addFunction(distanceTo([2]), { factor: 2 });
    expectClose(solver.solve().point, [2]);
  });

  it("clears the aggregates, which leaves only the oracle's own cuts", () => {
    const solver = new BundleSolver({ dimension: 10, lower: 0, maxBundleSize: 2 });
    const handle = solver.addFunction(randomKnapsack(30, 10).oracle);
    solver.solve({ maxIterations: 20 });
    const fractional = () => sum(handle.approximatePrimal().map((x) => x * (1 - x)));
    expect(fractional()).toBeGreaterThan(0.1);
    solver.clearAggregates(handle);
    expect(fractional()).toBe(0);
    expect(solver.solve({ maxIterations: 5 }).iterations).toBe(5);
  });
});
