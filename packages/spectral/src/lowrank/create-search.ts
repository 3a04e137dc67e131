import { checkNumber, type RunOptions } from "@minorant/core";
import { Random } from "@minorant/matrix";
import type { Solution } from "@minorant/problem";
import type { EigenvalueForm } from "../form/form.js";
import type { FactorSearch, LowRankSnapshot } from "./factor/search.js";
import type { Guess } from "./factor/start.js";
import { MultiplierMethod } from "./lagrangian/multiplier-method.js";
import { validateSnapshot } from "./snapshot.js";
import { findIdentityBlocks } from "./stiefel/identity-blocks.js";
import { RiemannianDescent } from "./stiefel/riemannian-descent.js";
import { findFixedDiagonal } from "./sweeps/fixed-diagonal.js";
import { Sweeps } from "./sweeps/sweeps.js";
import type { SweepHelpers } from "./sweeps/team.js";

/** The local method that suits the constraints. */
export function createSearch(
  form: EigenvalueForm,
  options: FactorOptions & { tolerance: number },
  guess: Guess = {},
): FactorSearch {
  const { tolerance, rank, resume, seed, helpers } = options;
  checkNumber("rank", rank, "a positive whole number", (count) => Number.isInteger(count) && count > 0);
  const fixed = findFixedDiagonal(form);
  // The augmented Lagrangian takes any constraints, so a run that began with it goes on with it.
  const blocks = fixed || resume?.method === "lagrangian" ? undefined : findIdentityBlocks(form);
  if (resume) validateSnapshot(resume, form, fixed ? "sweeps" : blocks ? "riemannian" : "lagrangian");
  const start = { tolerance, rank: rank && Math.min(rank, form.order + 1), resume, helpers, guess };
  const random = new Random(seed);
  if (fixed) return new Sweeps(form, fixed, random, start);
  return blocks ? new RiemannianDescent(form, blocks, random, start) : new MultiplierMethod(form, random, start);
}

export interface FactorOptions extends RunOptions {
  /** The number of columns to start with, rounded up to a multiple of 8. It adapts from there. */
  readonly rank?: number;
  /** A solution of this or a similar problem. The multipliers of its blocks give the first factor. */
  readonly start?: Pick<Solution, "x" | "duals">;
  /** Called between steps. `capture` copies the state as it is when it is called, also after the run. */
  readonly onSnapshot?: (capture: () => LowRankSnapshot) => void;
  /** Goes on from a snapshot of a run on the same problem. */
  readonly resume?: LowRankSnapshot;
  /** Further threads for the sweeps of a large problem with a fixed diagonal. They do not change the result. */
  readonly helpers?: SweepHelpers;
}
