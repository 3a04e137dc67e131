import { SparseBuilder } from "@minorant/matrix";
import type { BlockDual, ConicProblem } from "@minorant/problem";
import { blockEntry, type Reduction } from "./reduction.js";

/**
 * Writes blocks of order 1 and 2 as conic rows, which need no matrix factorisations:
 * [a b; b c] ⪰ 0 says that (a, c, √2·b) lies in the rotated second-order cone.
 */
export function flattenSmallBlocks(problem: ConicProblem): Reduction | undefined {
  const { conic, semidefinite } = problem;
  if (semidefinite.every(({ order }) => order > 2)) return undefined;
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, conic.matrix);
  const offset = Array.from(conic.offset);
  const cones = [...conic.cones];
  const starts = semidefinite.map(({ order, variables, rows, columns, values }) => {
    const start = offset.length;
    if (order > 2) return start;
    cones.push(order === 1 ? { kind: "nonnegative", dimension: 1 } : { kind: "rotatedSecondOrder", dimension: 3 });
    offset.push(...(order === 1 ? [0] : [0, 0, 0]));
    values.forEach((entry, k) => {
      const [row, value] = rows[k] === columns[k] ? [start + rows[k], entry] : [start + 2, Math.SQRT2 * entry];
      if (variables[k] < 0) offset[row] -= value;
      else builder.add(row, variables[k], value);
    });
    return start;
  });
  return {
    problem: {
      ...problem,
      conic: { matrix: builder.build(offset.length, problem.costs.length), offset: Float64Array.from(offset), cones },
      semidefinite: semidefinite.filter(({ order }) => order > 2),
    },
    reduce({ x, duals }) {
      const multipliers = new Float64Array(offset.length);
      multipliers.set(duals.conic);
      duals.semidefinite.forEach((block, b) => {
        if (block.order > 2) return;
        for (let i = 0; i < block.order; i++) multipliers[starts[b] + i] = blockEntry(block, i, i);
        if (block.order === 2) multipliers[starts[b] + 2] = Math.SQRT2 * blockEntry(block, 1, 0);
      });
      const blocks = duals.semidefinite.filter(({ order }) => order > 2);
      return { x, duals: { ...duals, conic: multipliers, semidefinite: blocks } };
    },
    restore({ x, duals }) {
      let next = 0;
      const blocks = semidefinite.map(({ order }, b): BlockDual => {
        if (order > 2) return duals.semidefinite[next++];
        const [first, last, mixed] = duals.conic.subarray(starts[b], starts[b] + 3);
        const values = order === 1 ? [first] : [first, Math.SQRT1_2 * mixed, Math.SQRT1_2 * mixed, last];
        return { kind: "dense", order, values: Float64Array.from(values) };
      });
      return { x, duals: { ...duals, conic: duals.conic.slice(0, conic.offset.length), semidefinite: blocks } };
    },
  };
}
