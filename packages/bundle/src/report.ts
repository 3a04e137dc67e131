import type { Progress } from "@minorant/core";
import type { GroundData } from "@minorant/modifications";
import type { Metric } from "@minorant/qp";
import type { BundleState, BundleStatistics } from "./state.js";

/** The state of the method. What is not known is `undefined`, or NaN for a number. */
export interface BundleReport extends Readonly<BundleStatistics> {
  /** The current bounds, costs and rows. They must not be changed. */
  readonly ground: Omit<GroundData, "point">;
  /** The stability centre, from which the steps start. */
  readonly center: Float64Array;
  readonly centerValue: number;
  /** The relative precision that the oracles were asked for at the centre. */
  readonly centerPrecision: number;
  /** The point evaluated last. */
  readonly candidate: Float64Array | undefined;
  readonly candidateValue: number;
  readonly lastStep: "descent" | "null" | undefined;
  /** The model's value at the solution of the last subproblem. */
  readonly cutValue: number;
  /** The aggregate subgradient less the multipliers of bounds and rows. It tends to 0. */
  readonly aggregate: Float64Array | undefined;
  readonly aggregateNorm: number;
  /**
   * Positive where a lower side is active, and negative where an upper side is. In a Lagrangian relaxation, the bound
   * multipliers are the slacks of the relaxed inequalities at the approximate primal.
   */
  readonly boundMultipliers: Float64Array | undefined;
  readonly rowMultipliers: Float64Array | undefined;
  /** The variables that `fixActiveBounds` holds at present. */
  readonly fixedVariables: Int32Array;
  readonly lastWeight: number;
  readonly nextWeight: number;
  /** It must not be changed. */
  readonly metric: Metric;
}

export function report(state: BundleState): BundleReport {
  const { trial, candidate, ground } = state;
  const { point: _, ...data } = ground.data;
  return {
    ...structuredClone(state.statistics),
    ground: data,
    center: state.center.slice(),
    centerValue: state.centerValue,
    centerPrecision: state.centerPrecision ?? Number.NaN,
    candidate: candidate?.point.slice(),
    candidateValue: candidate?.value ?? Number.NaN,
    lastStep: state.lastStep,
    cutValue: trial?.modelValue ?? Number.NaN,
    aggregate: trial?.aggregate.slice(),
    aggregateNorm: Math.sqrt(trial?.aggregate.reduce((sum, entry) => sum + entry * entry, 0) ?? Number.NaN),
    boundMultipliers: trial?.solution.boundMultipliers.slice(),
    rowMultipliers: trial?.solution.rowMultipliers.slice(0, data.rows.lower.length),
    fixedVariables: state.fixed.slice(),
    lastWeight: trial?.weight ?? Number.NaN,
    nextWeight: state.weight,
    metric: state.settings.proximalTerm.metric(ground.dimension),
  };
}

export type BundleProgress = Omit<Progress, "seconds"> & { readonly oracleCalls: number; readonly estimate: number };

export function progressOf(state: BundleState, iterations: number, oracleCalls: number): BundleProgress {
  const objective = state.best.value;
  const bound = state.bound > -Infinity ? Math.min(state.bound, objective) : Number.NaN;
  const estimate = Math.min(Math.max(state.trial?.modelValue ?? Number.NaN, state.bound), objective);
  const gap = (objective - (Number.isNaN(bound) ? estimate : bound)) / (1 + Math.abs(objective));
  return { method: "bundle", iterations, oracleCalls, objective, bound, estimate, gap };
}
