import type { EigenvalueForm } from "../form/form.js";
import { firstRank, iterationWork } from "../lagrangian/multiplier-method.js";
import { findFixedDiagonal } from "../sweeps/fixed-diagonal.js";
import { roundRank } from "./rows.js";
import { typicalRank } from "./search.js";

/** Multiplications in a second, in the sparse kernels. */
const RATE = 5e9;
/** Iterations for each digit of the tolerance, as measured on random and on grid-like problems. */
const SWEEPS_PER_DIGIT = 60;
const STEPS_PER_DIGIT = 250;
/** Assessments, and the compilation of code that runs for the first time. */
const OVERHEAD_SECONDS = 0.02;

export function estimateSeconds(
  form: EigenvalueForm,
  tolerance: number,
): { seconds: number; secondsPerIteration: number } {
  const { order, constant } = form;
  const isSwept = findFixedDiagonal(form) !== undefined;
  const work = isSwept
    ? (2 * constant.nonzeros + 4 * order) * roundRank(typicalRank(order))
    : iterationWork(form, roundRank(firstRank(form)));
  const iterations = -Math.log10(tolerance) * (isSwept ? SWEEPS_PER_DIGIT : STEPS_PER_DIGIT);
  return { seconds: OVERHEAD_SECONDS + (iterations * work) / RATE, secondsPerIteration: work / RATE };
}
