import { InputError } from "@minorant/core";
import type { LagrangianMethod } from "../lagrangian/method.js";
import type { Multipliers } from "../result.js";
import { addSparse, type SparseVector } from "../vectors.js";
import type { RunState } from "./state.js";

/** What a run has found, as plain data from which another run on the same input can go on. */
export interface DecomposeSnapshot {
  readonly formatVersion: 1;
  readonly dimension: number;
  readonly blocks: number;
  /** The bound of the minimisation, and the multipliers that give it. */
  readonly bound: number;
  readonly multipliers?: Multipliers;
  readonly x?: Float64Array;
  /** For Benders' method, the master's best point. */
  readonly point?: Float64Array;
  /** For a Lagrangian bound, the solutions that each class of equal blocks has given. */
  readonly solutions?: readonly (readonly SparseVector[])[];
}

export function takeSnapshot(
  state: RunState,
  found: Pick<DecomposeSnapshot, "point" | "solutions">,
): DecomposeSnapshot {
  const { structure, bound, multipliers, x } = state;
  return {
    formatVersion: 1,
    dimension: structure.dimension,
    blocks: structure.blocks.length,
    bound,
    multipliers,
    x,
    ...found,
  };
}

export function solutionsOf({ pricing }: LagrangianMethod): SparseVector[][] {
  return pricing.classes.map(({ pool }) => [...pool.all()].filter(({ isRay }) => !isRay).map(({ source }) => source));
}

export function restoreSnapshot(state: RunState, snapshot: DecomposeSnapshot, method?: LagrangianMethod): void {
  const { structure } = state;
  if (snapshot?.formatVersion !== 1) {
    throw new InputError(`The snapshot has the format version ${snapshot?.formatVersion}, but only 1 is known.`);
  }
  if (snapshot.dimension !== structure.dimension || snapshot.blocks !== structure.blocks.length) {
    throw new InputError("The snapshot belongs to another problem, or to other blocks.");
  }
  state.bound = snapshot.bound;
  state.multipliers = snapshot.multipliers;
  if (snapshot.x) state.offer(snapshot.x);
  method?.pricing.classes.forEach((entry, k) => {
    for (const solution of snapshot.solutions?.[k] ?? []) {
      method.pricing.remember(entry, addSparse(new Float64Array(entry.block.problem.costs.length), 1, solution));
    }
  });
}
