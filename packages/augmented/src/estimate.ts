import { svecLength } from "@minorant/matrix";
import type { ConicProblem } from "@minorant/problem";
import { HISTORY } from "./method/admm.js";
import type { FactorBudget } from "./method/normal-matrix.js";

/** What a run may cost, from counts alone. */
export interface AugmentedLagrangianCost {
  /** For a typical problem on one core. The number of iterations varies a hundredfold between problems. */
  readonly seconds: number;
  readonly secondsPerIteration: number;
  /** Without the sparse factor, which is only made where the memory limit leaves room for it. */
  readonly bytes: number;
  /** The share of its iterations that a run has behind it once its `gap` is so small. */
  shareDone(gap: number): number;
}

export const DEFAULT_TOLERANCE = 1e-6;

/** Nominal seconds: a projection of a block of order n takes the first times n³ and the second times n². */
const SECONDS = { cubic: 2.5e-10, square: 6e-8, row: 5e-8, entry: 1e-8 };
/** The iterations for four digits. Each two more digits take about twice as many. */
const TYPICAL_ITERATIONS = 500;
/** Doubles for each row or variable beside Anderson's history, for each entry of the data, and for each of a block. */
const DOUBLES = { vector: 30, entry: 12, blockEntry: 3, largestBlockEntry: 6 };
/** A solve with the factor may cost as much as so many products with A, about what conjugate gradients would need… */
const FACTOR_FILL = 40;
/** …and a factorisation as much as so many iterations, at the nominal speed of dense products. */
const FACTOR_ITERATIONS = 30;
const FLOPS_PER_SECOND = 2e10;
/** A factor this small is always worth having. */
const SMALL_FACTOR = { bytes: 2 ** 25, flops: 1e9 };

/** Estimates the time and memory of `augmentedLagrangian`, at the cost of one pass over the list of blocks. */
export function estimateAugmentedLagrangian(
  problem: ConicProblem,
  { tolerance = DEFAULT_TOLERANCE }: { readonly tolerance?: number } = {},
): AugmentedLagrangianCost {
  const { rows, entries } = sizeOf(problem);
  let secondsPerIteration = SECONDS.row * rows + SECONDS.entry * entries;
  let doubles = (DOUBLES.vector + 2 * HISTORY) * rows + DOUBLES.entry * entries;
  let largest = 0;
  for (const { order } of problem.semidefinite) {
    secondsPerIteration += SECONDS.cubic * order ** 3 + SECONDS.square * order ** 2;
    doubles += DOUBLES.blockEntry * order ** 2;
    largest = Math.max(largest, order);
  }
  doubles += DOUBLES.largestBlockEntry * largest ** 2;
  const iterations = TYPICAL_ITERATIONS * 2 ** (-Math.log10(tolerance) / 2 - 2);
  // On a degenerate problem the error falls about as the square of the count of iterations rises.
  const shareDone = (gap: number) => Math.min(1, Math.sqrt(tolerance / gap));
  return { seconds: iterations * secondsPerIteration, secondsPerIteration, bytes: 8 * doubles, shareDone };
}

/** The factor may take a fixed multiple of the data, so that the whole memory grows as the data and the blocks do. */
export function factorBudget(problem: ConicProblem, memoryLimit: number): FactorBudget {
  const { rows, entries } = sizeOf(problem);
  const { bytes, secondsPerIteration } = estimateAugmentedLagrangian(problem);
  return {
    maxBytes: Math.min(SMALL_FACTOR.bytes + 8 * FACTOR_FILL * (rows + entries), memoryLimit - bytes),
    maxFlops: SMALL_FACTOR.flops + FACTOR_ITERATIONS * secondsPerIteration * FLOPS_PER_SECOND,
  };
}

/** The rows and the nonzeros of the stacked form, with a row for each variable. */
function sizeOf({ costs, quadratic, rows, conic, semidefinite }: ConicProblem): { rows: number; entries: number } {
  const size = {
    rows: costs.length + rows.matrix.rows + conic.matrix.rows,
    entries: (quadratic?.nonzeros ?? 0) + rows.matrix.nonzeros + conic.matrix.nonzeros,
  };
  for (const { values } of rows.quadratic) size.entries += values.length;
  for (const { order, values } of semidefinite) {
    size.rows += svecLength(order);
    size.entries += values.length;
  }
  return size;
}
