import type { Work } from "@minorant/core";
import { svecLength } from "@minorant/matrix";
import { blockOfRow } from "../../form/block-rows.js";
import type { StandardForm } from "../../form/standard-form.js";
import type { Pace } from "../work.js";
import { type RankTwoTerms, TermWriter } from "./terms.js";

/** The constraint matrices of one block, laid out as the Schur kernels want them. */
export interface SchurPlan extends RankTwoTerms {
  readonly order: number;
  /** The variables of the block, those with the most entries first (Fujisawa, Kojima and Nakata, 1997). */
  readonly variables: Int32Array;
  /** The positions (row, column) that have an entry. The variables from number a on use only the first `needed[a]`. */
  readonly positions: Int32Array;
  readonly needed: Int32Array;
  /** Each matrix by entries: the position, and the value, doubled off the diagonal. */
  readonly entryStarts: Int32Array;
  readonly places: Int32Array;
  readonly weights: Float64Array;
}

/** One variable's entries of `blockMatrix` within one block. */
interface Run {
  readonly variable: number;
  readonly first: number;
  end: number;
}

export function* planSchur(form: StandardForm, pace: Pace): Work<SchurPlan[]> {
  const { blocks, blockMatrix } = form;
  if (blocks.length === 0) return [];
  const { columnStarts, rowIndices } = blockMatrix;
  const runs = blocks.map((): Run[] => []);
  for (let variable = 0; variable < blockMatrix.columns; variable++) {
    for (let k = columnStarts[variable]; k < columnStarts[variable + 1]; ) {
      const block = blockOfRow(blocks, rowIndices[k]);
      const end = blocks[block].start + svecLength(blocks[block].order);
      const first = k;
      while (k < columnStarts[variable + 1] && rowIndices[k] < end) k++;
      runs[block].push({ variable, first, end: k });
    }
  }
  const plans: SchurPlan[] = [];
  for (let block = 0; block < blocks.length; block++) {
    plans.push(planBlock(form, block, runs[block]));
    if (pace.isDue(plans[block].places.length + svecLength(blocks[block].order))) yield;
  }
  return plans;
}

function planBlock({ blocks, blockMatrix }: StandardForm, block: number, runs: Run[]): SchurPlan {
  const { start, order } = blocks[block];
  runs.sort((a, b) => b.end - b.first - (a.end - a.first));
  const entryStarts = new Int32Array(runs.length + 1);
  runs.forEach(({ first, end }, a) => {
    entryStarts[a + 1] = entryStarts[a] + end - first;
  });
  const count = entryStarts[runs.length];
  const entries = { rows: new Int32Array(count), columns: new Int32Array(count), weights: new Float64Array(count) };
  const places = new Int32Array(count);
  const needed = new Int32Array(runs.length);
  const positions: number[] = [];
  const numbers = new Int32Array(svecLength(order)).fill(-1);
  const columnOf = new Int32Array(numbers.length);
  for (let j = 0, at = 0; j < order; at += order - j++) columnOf.fill(j, at, at + order - j);
  for (let a = runs.length - 1; a >= 0; a--) {
    for (let k = runs[a].first, at = entryStarts[a]; k < runs[a].end; k++, at++) {
      const index = blockMatrix.rowIndices[k] - start;
      const column = columnOf[index];
      const row = index - column * order + (column * (column + 1)) / 2;
      if (numbers[index] < 0) numbers[index] = positions.push(row, column) / 2 - 1;
      places[at] = numbers[index];
      entries.rows[at] = row;
      entries.columns[at] = column;
      entries.weights[at] = (row === column ? 1 : Math.SQRT2) * blockMatrix.values[k];
    }
    needed[a] = positions.length / 2;
  }
  return {
    order,
    variables: Int32Array.from(runs, (run) => run.variable),
    positions: new Int32Array(positions),
    needed,
    entryStarts,
    places,
    weights: entries.weights,
    ...new TermWriter(order, entries).write(entryStarts),
  };
}
