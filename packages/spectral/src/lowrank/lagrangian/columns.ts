// How many columns the factor of the augmented Lagrangian starts with, and when it sheds or gains some.
import type { EigenvalueForm } from "../../form/form.js";
import { roundRank } from "../factor/rows.js";
import { sufficientRank, typicalRank } from "../factor/search.js";

/** Optimal factors of random problems with many constraints have up to this many entries for each of them. */
const ENTRIES_PER_CONSTRAINT = 3.7;
/** Steps of up to this many multiplications are so cheap that spare columns cost less than finding out that they are spare. */
const CHEAP_STEP = 2e7;
/** A run starts at a rank whose steps take under a second, so that it soon has a bound and can heed its limits. */
const DEAREST_STEP = 2e9;
/** A column may go once its squared length is below this share of the mean. Two such columns stay, to watch Z. */
const IDLE_SHARE = 1e-5;
const WATCHING_COLUMNS = 2;
/** Until the residuals are this small for each row, the rank of the minimiser may be below the optimal one. */
const SETTLED_RESIDUAL = 1e-3;
/** From residuals of this size on, the lengths of the columns show whether the rank is far too high or too low. */
const ROUGH_RESIDUAL = 0.1;
/** Columns above this share of the mean are then in use, and half as many again may yet be needed. */
const BUSY_SHARE = 0.1;
const RESERVE = 1.5;

/** The multiplications of one step. */
export function iterationWork({ order, constant, coefficients, rankOneTerms }: EigenvalueForm, rank: number): number {
  return (5 * constant.nonzeros + (30 + 2 * rankOneTerms.length) * order) * rank + 12 * coefficients.nonzeros;
}

/** The rank that the constraints would need if they were random. Structured ones often need far less. */
function genericRank({ order, costs }: EigenvalueForm): number {
  const rank = Math.max(typicalRank(order), (ENTRIES_PER_CONSTRAINT * costs.length) / order);
  return Math.min(rank, sufficientRank(order, costs.length));
}

/**
 * Where the generic rank is dear, the run starts halfway to it from a cheap one, on a logarithmic scale. A definite
 * objective is there to make the rank low, so it starts from the typical one.
 */
export function firstRank(form: EigenvalueForm): number {
  const { order, trace } = form;
  const generic = genericRank(form);
  const perColumn = iterationWork(form, 1) - iterationWork(form, 0);
  const cheap = trace.kind === "guessed" && trace.inside ? 0 : CHEAP_STEP / perColumn;
  const halfway = Math.sqrt(generic * Math.max(typicalRank(order), cheap));
  return Math.min(generic, Math.max(typicalRank(order), Math.min(halfway, DEAREST_STEP / perColumn)));
}

/** The rank to go on with, for orthogonal columns of these squared lengths and this residual for each row. */
export function adaptedRank(form: EigenvalueForm, squares: Float64Array, residual: number): number {
  const rank = squares.length;
  const mean = squares.reduce((sum, square) => sum + square, 0) / rank;
  const longerThan = (share: number) => squares.filter((square) => square > share * mean).length;
  if (!(residual <= ROUGH_RESIDUAL)) return rank;
  const busy = longerThan(BUSY_SHARE);
  if (busy === rank) return Math.max(rank, roundRank(Math.min(2 * rank, genericRank(form))));
  const settled = residual <= SETTLED_RESIDUAL ? roundRank(longerThan(IDLE_SHARE) + WATCHING_COLUMNS) : rank;
  // An early cut risks columns that have to grow back, which only a large saving is worth.
  const early = roundRank(RESERVE * longerThan(Math.max(residual, IDLE_SHARE)) + WATCHING_COLUMNS);
  return Math.min(rank, settled, 2 * early <= rank ? early : rank);
}
