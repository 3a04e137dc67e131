import { DimensionError, InputError } from "@minorant/core";
import type { BundleState, BundleStatistics } from "./state.js";
import type { History } from "./stopping.js";

/**
 * The state of a run as plain data: numbers, arrays, typed arrays and the oracles' primals. It holds no problem data,
 * so it is restored into a solver that was built in the same way.
 */
export interface BundleSnapshot {
  readonly formatVersion: 1 | 2;
  readonly center: Float64Array;
  /** 0 before the first evaluation. */
  readonly weight: number;
  /** What the stopping test has seen: `descents` in format 1, which is no longer needed, and `history` since. */
  readonly descents: readonly { readonly gain: number; readonly length: number }[];
  readonly history?: unknown;
  readonly statistics: BundleStatistics;
  readonly models: unknown;
  readonly metric: unknown;
}

export function takeSnapshot(state: BundleState): BundleSnapshot {
  return {
    formatVersion: 2,
    center: state.center.slice(),
    weight: state.weight || 0,
    descents: [],
    history: state.stopping.history,
    statistics: structuredClone(state.statistics),
    models: state.sum.snapshot(),
    metric: state.settings.proximalTerm.snapshot?.(),
  };
}

export function restoreSnapshot(state: BundleState, snapshot: BundleSnapshot): void {
  if (snapshot?.formatVersion !== 1 && snapshot?.formatVersion !== 2) {
    throw new InputError(`The snapshot has the format version ${snapshot?.formatVersion}, but only 1 and 2 are known.`);
  }
  const { dimension } = state.ground;
  if (snapshot.center.length !== dimension) {
    throw new DimensionError(`The snapshot has ${snapshot.center.length} variables, but the solver has ${dimension}.`);
  }
  state.sum.restore(snapshot.models);
  if (snapshot.metric !== undefined) state.settings.proximalTerm.restore?.(snapshot.metric);
  state.center = Float64Array.from(snapshot.center);
  state.weight = snapshot.weight || Number.NaN;
  state.statistics = structuredClone(snapshot.statistics);
  state.changed({ keepsCenter: false });
  state.stopping.restart(snapshot.history as History | undefined);
}
