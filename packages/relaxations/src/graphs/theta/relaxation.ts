import { DimensionError, InputError, LimitError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, createProblem } from "@minorant/problem";
import type { RankOneTerm } from "@minorant/spectral";
import { type GraphInput, weightTriangle } from "../triangle.js";

export interface ThetaGraphOptions {
  /** Takes the complement first, so that the result bounds the cliques of the graph. */
  readonly complement?: boolean;
  /** A weight, 0 or more, for each node. The result then bounds the weight of a stable set. */
  readonly nodeWeights?: ArrayLike<number>;
}

/** Each edge costs some hundred bytes in the method. */
const MAX_COMPLEMENT_EDGES = 1e7;

export interface ThetaRelaxation {
  /** The edges, as the pattern of a strict lower triangle. Variable 1 + k belongs to entry k. */
  readonly edges: SparseMatrix;
  readonly problem: ConicProblem;
  readonly rankOneTerms: readonly [RankOneTerm];
}

/** Minimise t subject to t·I + Y − rr' ⪰ 0, where Y is free on the edges and 0 elsewhere, and r has the roots of the weights. */
export function thetaRelaxation(graph: GraphInput, { complement, nodeWeights }: ThetaGraphOptions): ThetaRelaxation {
  const given = weightTriangle({ ...graph, weights: undefined });
  const edges = complement ? complementOf(given) : given;
  const { columns: order, nonzeros, columnStarts } = edges;
  const variables = new Int32Array(order + nonzeros);
  const rows = new Int32Array(variables.length);
  const columns = new Int32Array(variables.length);
  for (let j = 0, at = 0; j < order; j++) {
    columns.fill(j, at, at + 1 + columnStarts[j + 1] - columnStarts[j]);
    rows[at++] = j;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      variables[at] = 1 + k;
      rows[at++] = edges.rowIndices[k];
    }
  }
  const costs = new Float64Array(1 + nonzeros).fill(1, 0, 1);
  const block = { order, variables, rows, columns, values: new Float64Array(variables.length).fill(1) };
  const rankOneTerms = [{ variable: -1, weight: 1, vector: rootsOf(nodeWeights, order) }] as const;
  return { edges, problem: createProblem({ costs, semidefinite: [block] }), rankOneTerms };
}

function rootsOf(weights: ArrayLike<number> | undefined, nodes: number): Float64Array {
  if (!weights) return new Float64Array(nodes).fill(1);
  if (weights.length !== nodes) throw new DimensionError(`There must be ${nodes} node weights, not ${weights.length}.`);
  return Float64Array.from(weights, (weight, i) => {
    if (weight >= 0 && weight < Infinity) return Math.sqrt(weight);
    throw new InputError(`The weight of node ${i} must be a finite number, 0 or more, but it is ${weight}.`);
  });
}

function complementOf({ columns: order, columnStarts, rowIndices, nonzeros }: SparseMatrix): SparseMatrix {
  const count = (order * (order - 1)) / 2 - nonzeros;
  if (count > MAX_COMPLEMENT_EDGES)
    throw new LimitError(`The complement has ${count} edges, but at most ${MAX_COMPLEMENT_EDGES} fit.`);
  const starts = new Int32Array(order + 1);
  const rows = new Int32Array(count);
  for (let j = 0, at = 0; j < order; j++) {
    for (let i = j + 1, k = columnStarts[j]; i < order; i++) {
      if (k < columnStarts[j + 1] && rowIndices[k] === i) k++;
      else rows[at++] = i;
    }
    starts[j + 1] = at;
  }
  return new SparseMatrix(order, order, starts, rows, new Float64Array(count).fill(1));
}
