import { SparseBuilder, svecIndex, svecLength } from "@minorant/matrix";
import { type ConicProblem, createProblem, type SemidefiniteBlock } from "@minorant/problem";

type Entry = readonly [variable: number, row: number, column: number, value: number];

export function blockOf(order: number, entries: readonly Entry[]): SemidefiniteBlock {
  const [variables, rows, columns] = [0, 1, 2].map((k) => Int32Array.from(entries, (entry) => entry[k]));
  return { order, variables, rows, columns, values: Float64Array.from(entries, (entry) => entry[3]) };
}

const cycleEdges = (order: number) => Array.from({ length: order }, (_, i) => (i === 0 ? [order - 1, 0] : [i, i - 1]));

/** The semidefinite bound on the largest cut of an odd cycle. */
export const cycleBound = (order: number) => (order * (1 + Math.cos(Math.PI / order))) / 2;

/** Minimise Σ x subject to Diag(x) − L/4 ⪰ 0. */
export function cycleInequality(order: number): ConicProblem {
  const entries = cycleEdges(order).flatMap(([i, j], k): Entry[] => [
    [k, k, k, 1],
    [-1, k, k, 0.5],
    [-1, i, j, -0.25],
  ]);
  return createProblem({ costs: new Float64Array(order).fill(1), semidefinite: [blockOf(order, entries)] });
}

/** Maximise ⟨L/4, X⟩ over a matrix variable X ⪰ 0 with a unit diagonal. */
export function cycleMatrixVariable(order: number): ConicProblem {
  const costs = new Float64Array(svecLength(order));
  const entries: Entry[] = [];
  const diagonal = new SparseBuilder();
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) entries.push([svecIndex(order, i, j), i, j, 1]);
    diagonal.add(j, svecIndex(order, j, j), 1);
    costs[svecIndex(order, j, j)] = 0.5;
  }
  for (const [i, j] of cycleEdges(order)) costs[svecIndex(order, i, j)] = -0.5;
  const rows = { matrix: diagonal.build(order, costs.length), lower: 1, upper: 1 };
  return createProblem({ sense: "maximize", costs, rows, semidefinite: [blockOf(order, entries)] });
}
