import { InputError, relativeGap } from "@minorant/core";
import { evaluateQuadratic, type QuadraticValues } from "@minorant/relaxations";
import { readInput } from "../frame/files.js";
import { quadraticReader } from "../frame/inputs.js";
import type { Verifier } from "./verifier.js";

/** The stated figures come from the same sums as those here, so they may differ by rounding only. */
const ROUNDING = 1e-10;

/** Proves the bound again from the stored multipliers, and evaluates the stored point. */
export default ((path, { kind, status, x = new Float64Array(0), objective, incumbent = NaN, extras }, options) => {
  const problem = readInput(path, quadraticReader(kind, options));
  const sign = problem.sense === "maximize" ? 1 : -1;
  const solution = extras?.point instanceof Float64Array ? extras.point : undefined;
  let values: QuadraticValues;
  try {
    values = evaluateQuadratic(problem, { multipliers: x, solution });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      holds: false,
      failures: [`The solution does not fit the problem. ${error.message}`],
      confirmed: [],
      unchecked: [],
    };
  }
  const [failures, confirmed, unchecked]: string[][] = [[], [], []];
  const stated = status === "infeasible" ? -Infinity : sign * objective;
  if (status === "dual_infeasible") unchecked.push("That no multipliers give a finite bound.");
  else if (stated >= sign * values.bound || relativeGap(values.bound, sign * stated) <= ROUNDING) {
    confirmed.push(
      status === "infeasible" ? "There is no feasible point." : `No feasible point is better than ${values.bound}.`,
    );
  } else failures.push(`The multipliers prove the bound ${values.bound}, but the solution states ${sign * stated}.`);
  if (solution || !Number.isNaN(incumbent)) {
    if (!Number.isFinite(values.incumbent)) failures.push('The field "point" is not a feasible point.');
    else if (relativeGap(values.incumbent, incumbent) <= ROUNDING)
      confirmed.push(`The point is feasible, with the value ${values.incumbent}.`);
    else failures.push(`The point has the value ${values.incumbent}, but the solution states ${incumbent}.`);
  }
  if (status.endsWith("optimal")) unchecked.push("That no other multipliers give a better bound.");
  return { holds: failures.length === 0, failures, confirmed, unchecked };
}) satisfies Verifier;
