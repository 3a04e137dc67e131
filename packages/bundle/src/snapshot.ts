import { DimensionError, InputError } from "@minorant/matrix";
import type { BundleState, BundleStatistics } from "./state.js";

/**
 * The state of a run as plain data: numbers, arrays, typed arrays and the oracles' primals. It holds no problem data,
 * so it is restored into a solver that was built in the same way.
 */
export interface BundleSnapshot {
  readonly formatVersion: 1;
  readonly center: Float64Array;
  /** 0 before the first evaluation. */
  readonly weight: number;
  readonly descents: readonly { readonly gain: number; readonly length: number }[];
  readonly statistics: BundleStatistics;
  readonly models: unknown;
  readonly metric: unknown;
}

export function takeSnapshot(state: BundleState): BundleSnapshot {
  return {
    formatVersion: 1,
    center: state.center.slice(),
    weight: state.weight || 0,
    descents: state.stopping.history.slice(),
    statistics: structuredClone(state.statistics),
    models: state.sum.snapshot(),
    metric: state.settings.proximalTerm.snapshot?.(),
  };
}

export function restoreSnapshot(state: BundleState, snapshot: BundleSnapshot): void {
  if (snapshot?.formatVersion !== 1) {
    throw new InputError(`The snapshot has the format version ${snapshot?.formatVersion}, but only 1 is known.`);
  }
  const { dimension } = state.ground;
  if (snapshot.center.length !== dimension) {
    throw new DimensionError(`The snapshot has ${snapshot.center.length} variables, but the solver has ${dimension}.`);
  }
  state.sum.restore(snapshot.models);
  if (snapshot.metric !== undefined) state.settings.proximalTerm.restore?.(snapshot.metric);
  state.center = Float64Array.from(snapshot.center);
  state.weight = snapshot.weight || Number.NaN;
  state.stopping.history = snapshot.descents.slice();
  state.statistics = structuredClone(snapshot.statistics);
  state.changed({ keepsCenter: false });
}
