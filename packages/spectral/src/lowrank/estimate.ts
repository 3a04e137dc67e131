import type { SparseMatrix } from "@minorant/matrix";
import type { EigenvalueForm } from "../form/form.js";
import { layOutRows, roundRank } from "./factor/rows.js";
import { typicalRank } from "./factor/search.js";
import { firstRank, iterationWork } from "./lagrangian/columns.js";
import { findIdentityBlocks } from "./stiefel/identity-blocks.js";
import { firstStiefelRank, stiefelWork } from "./stiefel/riemannian-descent.js";
import { findFixedDiagonal } from "./sweeps/fixed-diagonal.js";
import { sweepWork } from "./sweeps/sweeps.js";

/** Multiplications in a second, in the sparse kernels. */
export const RATE = 5e9;
/** Iterations for each digit of the tolerance, as measured on random and on grid-like problems. */
const SWEEPS_PER_DIGIT = 60;
const RIEMANNIAN_STEPS_PER_DIGIT = 15;
const STEPS_PER_DIGIT = 250;
/** A step carries news along one edge of the pattern, and a digit takes about this many crossings of it. */
const CROSSINGS_PER_DIGIT = 4;
/** A high first rank has either fallen after so many steps, or the run is nearly over. */
const FIRST_RANK_STEPS = 300;
/** Assessments, and the compilation of code that runs for the first time. */
const OVERHEAD_SECONDS = 0.02;

export function estimateSeconds(
  form: EigenvalueForm,
  tolerance: number,
): { seconds: number; secondsPerIteration: number } {
  const { work, laterWork = work, perDigit } = countWork(form);
  const iterations = -Math.log10(tolerance) * perDigit;
  const first = Math.min(iterations, FIRST_RANK_STEPS);
  return {
    seconds: OVERHEAD_SECONDS + (first * work + (iterations - first) * laterWork) / RATE,
    secondsPerIteration: work / RATE,
  };
}

/** The multiplications of an iteration at the first rank and at a later one, and the iterations for each digit. */
function countWork(form: EigenvalueForm): { work: number; laterWork?: number; perDigit: number } {
  if (findFixedDiagonal(form))
    return { work: sweepWork(form, roundRank(typicalRank(form.order))), perDigit: SWEEPS_PER_DIGIT };
  const blocks = findIdentityBlocks(form);
  if (blocks)
    return {
      work: stiefelWork(form, blocks, roundRank(firstStiefelRank(blocks))),
      perDigit: RIEMANNIAN_STEPS_PER_DIGIT,
    };
  const crossings = form.rankOneTerms.length > 0 ? 0 : CROSSINGS_PER_DIGIT * depthOf(form.constant);
  return {
    work: iterationWork(form, roundRank(firstRank(form))),
    laterWork: iterationWork(form, roundRank(typicalRank(form.order))),
    perDigit: Math.max(STEPS_PER_DIGIT, crossings),
  };
}

/** The most levels of a breadth-first search in a component of the pattern: at least half of its diameter. */
function depthOf(pattern: SparseMatrix): number {
  const order = pattern.columns;
  const queue = new Int32Array(order).map((_, i) => i);
  const { starts, indices } = layOutRows(pattern, queue, false);
  const levels = new Int32Array(order);
  let depth = 0;
  for (let root = 0, head = 0, tail = 0; root < order; root++) {
    if (levels[root] > 0) continue;
    levels[root] = 1;
    for (queue[tail++] = root; head < tail; head++) {
      const i = queue[head];
      depth = Math.max(depth, levels[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (levels[indices[k]] > 0) continue;
        levels[indices[k]] = levels[i] + 1;
        queue[tail++] = indices[k];
      }
    }
  }
  return depth;
}
