import { Random } from "@minorant/matrix";
import { createProblem, LINKING, validatePartition } from "@minorant/problem";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findBlocks } from "../src/detection/find-blocks.js";
import { BLOCK_MODELS } from "./block-models.js";

const countLinking = (labels: Int32Array) => labels.filter((label) => label === LINKING).length;

describe("findBlocks", () => {
  test.each(BLOCK_MODELS)("finds the usual partition: $name", ({ problem, expected }) => {
    const found = findBlocks(problem);
    expect(found && [found.blockCount, countLinking(found.rows), countLinking(found.variables)]).toEqual(expected);
  });

  test("takes cones as the constraints of blocks", () => {
    const identity = [0, 1, 2, 3, 4, 5].map((i, _, all) => all.map((j) => Number(i === j)));
    const cone = { kind: "secondOrder", dimension: 3 } as const;
    const problem = createProblem({
      costs: [1, 0, 0, 1, 0, 0],
      rows: { matrix: [[0, 1, 1, 0, 1, 1]], lower: 1 },
      conic: { matrix: identity, cones: [cone, cone] },
    });
    const found = findBlocks(problem);
    expect([found?.rows, found?.cones, found?.variables].map((labels) => [...(labels ?? [])])).toEqual([
      [LINKING],
      [0, 1],
      [0, 0, 0, 1, 1, 1],
    ]);
  });

  test("only returns partitions that fit, also with products in the objective", () => {
    let found = 0;
    const fits = fc.property(fc.nat(), fc.boolean(), (seed, isQuadratic) => {
      const random = new Random(seed);
      const size = 6 + random.integer(20);
      const products = random.sparseMatrix(size, size, 0.02).toDense();
      const triangle = Array.from({ length: size }, (_, i) =>
        Array.from({ length: size }, (_, j) => (j <= i ? products.get(i, j) : 0)),
      );
      const problem = createProblem({
        costs: random.normalVector(size),
        quadratic: isQuadratic ? triangle : undefined,
        rows: { matrix: random.sparseMatrix(2 + random.integer(14), size, 0.15), upper: 1 },
      });
      const partition = findBlocks(problem);
      if (!partition) return;
      validatePartition(problem, partition);
      expect(partition.blockCount).toBeGreaterThan(1);
      found++;
    });
    fc.assert(fits, { seed: 1, numRuns: 150 });
    expect(found).toBeGreaterThan(30);
  });
});
