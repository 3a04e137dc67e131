import { DenseMatrix, Random, SparseMatrix } from "@minorant/matrix";
import fc from "fast-check";
import { expect, it } from "vitest";
import { analyzeSparse, multiply, SparseLdl } from "../src/index.js";

it("adds dense blocks on overlapping cliques, whatever the order of their rows", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(sizes, fc.boolean(), fc.nat(1000), (lengths, isSorted, seed) => {
      const random = new Random(seed);
      const order = 220;
      const all = Int32Array.from({ length: order }, (_, i) => i);
      const cliques = lengths.map((length) => {
        const keys = Float64Array.from(all, () => random.uniform());
        const members = all.toSorted((i, j) => keys[i] - keys[j]).slice(0, length);
        return isSorted ? members.sort() : members;
      });
      const diagonal = SparseMatrix.fromTriplets(order, order, all, all, new Float64Array(order).fill(1000));
      const factor = new SparseLdl(analyzeSparse(diagonal, { cliques }));
      const matrix = diagonal.toDense();
      cliques.forEach((members, c) => {
        const block = DenseMatrix.fromFunction(members.length, members.length, () => random.uniform());
        members.forEach((j, a) => {
          factor.cliques.addColumn(c, a, block.data, a * (members.length + 1), 1);
          for (let b = a; b < members.length; b++) {
            matrix.data[members[b] + j * order] += block.get(b, a);
            if (b > a) matrix.data[j + members[b] * order] += block.get(b, a);
          }
        });
      });
      const x = Float64Array.from(all, () => random.uniform());
      const found = factor.factorize(diagonal.values).solve(multiply(matrix, x));
      expect(Math.max(...found.map((entry, i) => Math.abs(entry - x[i])))).toBeLessThan(1e-12);
    }),
    { seed: 1, numRuns: 20 },
  );
});
