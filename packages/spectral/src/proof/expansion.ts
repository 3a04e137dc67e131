import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import type { LinearMatrixProblem, RankOneTerm } from "../form/form.js";
import type { Slack } from "../form/slack.js";

/** A term is multiplied out only up to this many entries. */
const MAX_DENSE_ENTRIES = 1e7;

/** A sparse matrix that is positive definite only if the slack is. Every column starts with its diagonal entry. */
export interface Expansion {
  readonly pattern: SparseMatrix;
  values(slack: Slack): Float64Array;
}

/**
 * S − w·vv' ≻ 0 for w > 0 is the Schur complement of [S, v; v', 1/w] ≻ 0, so a term of C with a positive weight only
 * adds a border. Other terms are multiplied out. There is no expansion if they are too large for that.
 */
export function expand({ constant, rankOneTerms, order }: LinearMatrixProblem): Expansion | undefined {
  if (rankOneTerms.length === 0) return { pattern: constant, values: (slack) => slack.values.slice() };
  const isBorder = ({ variable, weight }: RankOneTerm) => variable < 0 && weight > 0;
  const supports = rankOneTerms.map(({ vector }) => Array.from(vector.keys()).filter((i) => vector[i] !== 0));
  const entries = rankOneTerms.reduce((sum, term, t) => sum + (isBorder(term) ? 0 : supports[t].length ** 2 / 2), 0);
  if (entries > MAX_DENSE_ENTRIES) return undefined;
  const size = order + rankOneTerms.filter(isBorder).length;
  const assemble = (values: Float64Array, weights: readonly number[]) => {
    const builder = new SparseBuilder();
    builder.addMatrix(0, 0, new SparseMatrix(order, order, constant.columnStarts, constant.rowIndices, values));
    let border = order;
    rankOneTerms.forEach((term, t) => {
      if (isBorder(term)) addBorder(builder, border++, term, supports[t]);
      else addSquare(builder, weights[t], term.vector, supports[t]);
    });
    return builder.build(size, size);
  };
  const pattern = assemble(constant.values, Array(rankOneTerms.length).fill(0));
  return { pattern, values: (slack) => assemble(slack.values, slack.weights).values };
}

function addBorder(builder: SparseBuilder, row: number, { weight, vector }: RankOneTerm, support: number[]): void {
  for (const j of support) builder.add(row, j, vector[j]);
  builder.add(row, row, 1 / weight);
}

function addSquare(builder: SparseBuilder, weight: number, vector: Float64Array, support: number[]): void {
  for (let b = 0; b < support.length; b++) {
    const scaled = weight * vector[support[b]];
    for (let a = b; a < support.length; a++) builder.add(support[a], support[b], scaled * vector[support[a]]);
  }
}
