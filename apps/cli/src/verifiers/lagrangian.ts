import { LAGRANGIAN_READERS } from "@minorant/app-common/relaxations";
import { InputError, relativeGap } from "@minorant/core";
import type { LagrangianValues } from "@minorant/relaxations";
import { readInput } from "../frame/files.js";
import { printWarning } from "../frame/terminal.js";
import type { Verifier } from "./verifier.js";

/** The stated figures come from the same sums as those here, so they may differ by rounding only. */
const ROUNDING = 1e-10;

/** Evaluates the dual function at the stored multipliers, and the cost of the stored solution. */
export default ((path, { kind, status, x, objective, incumbent = NaN, extras }) => {
  const layout = (["rows", "columns"] as const).find((name) => name === extras?.layout);
  const { key, evaluate } = readInput(
    path,
    (bytes, options) => LAGRANGIAN_READERS[kind](bytes, { ...options, layout }),
    printWarning,
  );
  const failed = (failure: string) => ({ holds: false, failures: [failure], confirmed: [], unchecked: [] });
  const listed = extras?.[key];
  const isList = listed instanceof Float64Array && listed.every((index) => index === (index | 0));
  if (listed !== undefined && !isList) return failed(`The field "${key}" is not a list of whole numbers.`);
  let values: LagrangianValues;
  try {
    values = evaluate({
      multipliers: x ?? new Float64Array(0),
      solution: isList ? Int32Array.from(listed) : undefined,
    });
  } catch (error) {
    if (error instanceof InputError) return failed(error.message);
    throw error;
  }
  const stated = status === "infeasible" ? Infinity : objective;
  if (stated > values.bound + ROUNDING * (1 + Math.abs(values.bound))) {
    return failed(`The multipliers prove the bound ${values.bound}, but the solution states ${stated}.`);
  }
  const confirmed = [
    status === "infeasible" ? "There is no solution." : `No solution costs less than ${values.bound}.`,
  ];
  if (isList || !Number.isNaN(incumbent)) {
    if (!Number.isFinite(values.incumbent)) return failed(`The field "${key}" is not a feasible solution.`);
    if (!(relativeGap(values.incumbent, incumbent) <= ROUNDING)) {
      return failed(`The field "${key}" costs ${values.incumbent}, but the solution states ${incumbent}.`);
    }
    confirmed.push(`The field "${key}" is feasible, and costs ${values.incumbent}.`);
  }
  const unchecked = status.endsWith("optimal") ? ["That no other multipliers give a better bound."] : [];
  return { holds: true, failures: [], confirmed, unchecked };
}) satisfies Verifier;
