import { LimitError } from "@minorant/core";
import { Random, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { analyzeSparse, analyzeSparseSteps, chordalExtension, SparseCholesky } from "../src/index.js";
import { dominantMatrix, eliminate, gridEdges, ones, randomEdges } from "./sparse-fixtures.js";

const pattern = (order: number, edges: Iterable<[number, number]>) => dominantMatrix(ones(order), edges, new Random());
const graphs = fc
  .record({ seed: fc.nat(), order: fc.nat(70), degree: fc.nat(10) })
  .map(({ seed, order, degree }) => pattern(order, randomEdges(order, degree / order, new Random(seed))));
const ascending = (nodes: Iterable<number>) => [...nodes].sort((i, j) => i - j);

describe("analyzeSparse", () => {
  it("counts the entries and flops of the elimination game", () => {
    const holds = fc.property(graphs, (matrix) => {
      const { permutation, entries, flops } = analyzeSparse(matrix);
      expect(ascending(permutation)).toEqual([...permutation.keys()]);
      const counts = eliminate(matrix, permutation).map((column) => column.length);
      expect(entries).toBe(counts.reduce((sum, count) => sum + count, 0));
      expect(flops).toBe(counts.reduce((sum, count) => sum + count * count, 0));
    });
    fc.assert(holds, { seed: 1 });
  });

  it("orders a tree without fill", () => {
    const random = new Random(1);
    const edges = ones(4999).map((_, i): [number, number] => [i + 1, random.integer(i + 1)]);
    expect(analyzeSparse(pattern(5000, edges)).entries).toBe(2 * 5000 - 1);
  });

  it("beats George's count for nested dissection on a grid", () => {
    expect(analyzeSparse(pattern(10000, gridEdges(100))).entries).toBeLessThan((31 / 8) * 10000 * Math.log2(100));
  });

  it("dissects a cube, where that takes far fewer flops than minimum degree", () => {
    const cube = pattern(30 ** 3, gridEdges(30, 3));
    const greedy = analyzeSparse(cube, { ordering: "minimumDegree" }).flops;
    expect(analyzeSparse(cube).flops).toBeLessThan(greedy / 2);
    expect(analyzeSparse(cube, { maxFlops: greedy / 2 })).toBeDefined();
  });

  it("dissects graphs with holes, several components and a dense row", () => {
    const holds = fc.property(fc.nat(), fc.integer({ min: 50, max: 100 }), fc.boolean(), (seed, percent, hub) => {
      const random = new Random(seed);
      const edges = [...gridEdges(20)].filter(() => random.integer(100) < percent);
      if (hub) for (let i = 1; i < 250; i++) edges.push([i, 0]);
      const matrix = pattern(400, edges);
      const { permutation, entries } = analyzeSparse(matrix, { ordering: "nestedDissection" });
      expect(ascending(permutation)).toEqual([...permutation.keys()]);
      expect(entries).toBe(eliminate(matrix, permutation).flat().length);
    });
    fc.assert(holds, { seed: 4, numRuns: 30 });
  });

  it("gives up on a large random graph sooner than minimum degree does, but not on a long band", () => {
    const random = new Random(5);
    const order = 60000;
    const budget = { maxFlops: 1e9 };
    const expander = pattern(
      order,
      ones(3 * order).map((): [number, number] => [random.integer(order), random.integer(order)]),
    );
    expect(analyzeSparse(expander, budget)).toBeUndefined();
    const steps = (ordering: "auto" | "minimumDegree") =>
      [...analyzeSparseSteps(expander, { ...budget, ordering })].length;
    expect(steps("auto")).toBeLessThan(steps("minimumDegree"));
    const band = pattern(
      order,
      ones(order - 1).map((_, i): [number, number] => [i + 1, i]),
    );
    expect(analyzeSparse(band, budget)?.entries).toBe(2 * order - 1);
  });

  it("puts dense rows last, without scanning them again and again", () => {
    const order = 30000;
    const edges = ones(order).flatMap((_, i): [number, number][] => [
      [i, 0],
      [i, 7],
    ]);
    const matrix = pattern(order, edges);
    const { permutation, entries } = analyzeSparse(matrix);
    expect(ascending(permutation.slice(-2))).toEqual([0, 7]);
    expect(entries).toBe(3 * order - 3);
    expect([...analyzeSparseSteps(matrix)].length).toBeLessThan(3);
  });

  it("gives up exactly when the budget is exceeded", () => {
    const holds = fc.property(graphs, (matrix) => {
      fc.pre(matrix.rows > 0);
      const { flops, bytes } = analyzeSparse(matrix);
      expect(analyzeSparse(matrix, { maxFlops: flops, maxBytes: bytes })?.flops).toBe(flops);
      expect(analyzeSparse(matrix, { maxFlops: flops - 1 })).toBeUndefined();
      expect(analyzeSparse(matrix, { maxBytes: bytes - 1 })).toBeUndefined();
    });
    fc.assert(holds, { seed: 2 });
  });

  it("measures a factor that cannot fit, which is then refused", () => {
    const order = 40000;
    const arrow = pattern(
      order,
      ones(order).map((_, i): [number, number] => [i, 0]),
    );
    const analysis = analyzeSparse(arrow, { ordering: "natural" });
    expect(analysis.entries).toBe((order * (order + 1)) / 2);
    expect(analysis.bytes / (8 * analysis.entries)).toBeCloseTo(1, 1);
    expect(() => new SparseCholesky(analysis)).toThrow(LimitError);
  });

  it("names what is wrong with its input", () => {
    const matrix = pattern(3, [[1, 0]]);
    expect(() => analyzeSparse(matrix.transpose())).toThrow(/\(0, 1\) is above the diagonal/);
    expect(() => analyzeSparse(SparseMatrix.zeros(2, 3))).toThrow(/2 × 3/);
    expect(() => analyzeSparse(matrix, { ordering: [0, 1, 1] })).toThrow(/no permutation/);
    expect(() => analyzeSparse(matrix, { ordering: [0, 1.5, 2] })).toThrow(/no permutation/);
    expect(() => analyzeSparse(matrix, { maxFlops: NaN })).toThrow(/maxFlops/);
  });
});

describe("chordalExtension", () => {
  it("gives the maximal cliques of the elimination game, in a tree with the running intersection property", () => {
    const holds = fc.property(graphs, (matrix) => {
      const { permutation, cliques, parents, separators, fill, toMatrix } = chordalExtension(matrix);
      const columns = eliminate(matrix, permutation);
      const maximal = columns.filter((a) => !columns.some((b) => a !== b && a.every((node) => b.includes(node))));
      expect(cliques.map(String).sort()).toEqual(maximal.map((clique) => String(ascending(clique))).sort());
      for (const [k, clique] of cliques.entries()) {
        const later = new Set(cliques.slice(k + 1).flatMap((other) => [...other]));
        expect(separators[k]).toEqual(clique.filter((node) => later.has(node)));
        expect(separators[k]).toEqual(clique.filter((node) => cliques[parents[k]]?.includes(node)));
      }
      const extension = toMatrix();
      extension.validate();
      expect(extension.nonzeros).toBe(matrix.nonzeros + fill);
      expect(eliminate(extension, permutation).map(ascending)).toEqual(columns.map(ascending));
    });
    fc.assert(holds, { seed: 3, numRuns: 50 });
  });

  it("triangulates a cycle", () => {
    const { cliques, fill } = chordalExtension(
      pattern(
        9,
        ones(9).map((_, i): [number, number] => [i, (i + 1) % 9]),
      ),
    );
    expect(fill).toBe(6);
    expect(cliques.map((clique) => clique.length)).toEqual(new Array(7).fill(3));
  });
});
