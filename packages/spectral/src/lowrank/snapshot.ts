import { InputError } from "@minorant/core";
import { type EigenvalueForm, isImposed } from "../form/form.js";
import { RANK_STEP } from "./factor/rows.js";
import type { LowRankSnapshot } from "./factor/search.js";

/** Throws unless a run on this form could have made the snapshot. One of another problem of the same shape is only a poor start. */
export function validateSnapshot(
  snapshot: LowRankSnapshot,
  form: EigenvalueForm,
  expected: LowRankSnapshot["method"],
): void {
  const { method, iterations, rank, rows, parameter, multipliers } = snapshot;
  const refuse = (cause: string) => new InputError(`The run cannot resume from this snapshot: ${cause}.`);
  if (method !== expected) throw refuse(`its method is ${method}, but this problem needs ${expected}`);
  if (!(rows instanceof Float32Array || rows instanceof Float64Array) || !(multipliers instanceof Float64Array)) {
    throw refuse("its rows and multipliers must be typed arrays");
  }
  if (!(rank > 0 && rank % RANK_STEP === 0 && Number.isInteger(iterations) && iterations >= 0)) {
    throw refuse(`it has the rank ${rank} and ${iterations} iterations`);
  }
  const count = method !== "lagrangian" ? 0 : form.costs.length + (isImposed(form.trace) ? 2 : 1);
  if (rows.length !== form.order * rank || multipliers.length !== count)
    throw refuse("it belongs to a problem of another size");
  const isInRange = method === "sweeps" ? parameter >= 1 && parameter < 2 : parameter > 0 && parameter < Infinity;
  if (!isInRange) throw refuse(`its parameter is ${parameter}`);
  if (!rows.every(Number.isFinite) || !multipliers.every(Number.isFinite))
    throw refuse("it holds numbers that are not finite");
  for (let first = 0; first < rows.length && method !== "lagrangian"; first += rank) {
    let square = 0;
    for (let k = first; k < first + rank; k++) square += rows[k] * rows[k];
    if (!(Math.abs(square - 1) < 1e-4)) throw refuse("its rows are not of length 1");
  }
}
