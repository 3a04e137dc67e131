// Lagrangian duals with many columns, of which a small core matters.
//
// The bundle method works on the core alone, and finds the right core and good multipliers cheaply. It then tails off,
// because the dual has about as many active pieces as variables. So the last digits come from the linear program on the
// core, whose solution also proves that the bound cannot be raised. Only the pricing of all columns ever gives a bound.
import type { BundleSolver } from "@minorant/bundle";
import { interiorPoint } from "@minorant/conic";
import { LimitError, relativeGap, type Status, type Steps } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import { FEASIBILITY, type Ledger } from "./run.js";

export interface CoreRelaxation {
  /** Minimises the negated dual function of the core. Its cuts are minorants for every other core too. */
  readonly solver: BundleSolver;
  /** The rounds of the bundle method that cost about as much as one linear program. */
  readonly leastRounds: number;
  /** Offers the ledger the bound of the whole problem at these multipliers, and lets promising columns into the core. */
  price(multipliers: Float64Array): Steps<void>;
  /** Cuts the core down to what is promising at the ledger's multipliers. */
  shrink(): Steps<void>;
  /** The linear program on the core, as far as its rows are known. */
  restrictedProgram(): ConicProblem;
  /** Takes a bound and a ceiling from that program's solution. Returns whether the program has grown. */
  refine(x: Float64Array, rowDuals: Float64Array): Steps<boolean>;
}

/** Bundle iterations between two pricings. */
const ROUND_ITERATIONS = 40;
/** The bundle method hands over when a round gains less than this share of the bound. */
const TAILING_GAIN = 1e-3;
/** It hands over in any case after so many rounds beyond the least. */
const EXTRA_ROUNDS = 15;
/** The restricted programs are solved to this share of the tolerance, as their errors add up over the rows. */
const PROGRAM_SHARE = 0.01;
/** But always well enough to count as feasible, and never beyond what doubles allow. */
const PROGRAM_TOLERANCES = { loosest: 0.01 * FEASIBILITY, tightest: 1e-11 };
/** A bound this close to the ceiling is beyond what the bundle method could improve. */
const CLOSE = 1e-7;

/** Raises the bound until the ledger is done. Returns the status for the case that it is not. */
export function* maximizeDual(relaxation: CoreRelaxation, ledger: Ledger): Steps<Status> {
  yield* ledger.time("bundle", openByBundle(relaxation, ledger));
  if (!ledger.isDone) yield* ledger.time("interior", closeByPrograms(relaxation, ledger));
  if (ledger.isDone || relativeGap(ledger.bound, ledger.ceiling) <= CLOSE) return "near_optimal";
  return yield* ledger.time("bundle", closeByBundle(relaxation, ledger));
}

function* openByBundle(relaxation: CoreRelaxation, ledger: Ledger): Steps<void> {
  const { leastRounds } = relaxation;
  for (let round = 1; round <= leastRounds + EXTRA_ROUNDS && !ledger.isDone; round++) {
    const before = ledger.bound;
    const { status, value } = yield* bundleRound(relaxation, ledger, ROUND_ITERATIONS);
    const isTailing = -value - before <= TAILING_GAIN * Math.abs(value);
    if (status === "numerical_failure" || (isTailing && (round >= leastRounds || status !== "interrupted"))) return;
  }
}

function* bundleRound(relaxation: CoreRelaxation, ledger: Ledger, length: number) {
  const { solver } = relaxation;
  // The last round may have gone astray where the core was too small. Its pricing has mended that, but the centre
  // goes back to the best true value.
  solver.setCenter(ledger.multipliers);
  const steps = solver.steps({ tolerance: ledger.tolerance });
  const result = yield* ledger.follow("bundle", steps, (iterations) => iterations >= length);
  yield* relaxation.price(result.point);
  return result;
}

function* closeByPrograms(relaxation: CoreRelaxation, ledger: Ledger): Steps<void> {
  yield* relaxation.shrink();
  for (let hasGrown = true; hasGrown && !ledger.isDone; ) {
    const program = relaxation.restrictedProgram();
    const solution = yield* solveProgram(program, ledger);
    if (!solution?.x || !solution.duals) return;
    hasGrown = yield* relaxation.refine(solution.x, solution.duals.rows);
  }
}

/** Nothing, if the program's factor does not fit in memory. */
function* solveProgram(program: ConicProblem, ledger: Ledger): Steps<Solution | undefined> {
  const { loosest, tightest } = PROGRAM_TOLERANCES;
  const tolerance = Math.max(Math.min(PROGRAM_SHARE * ledger.tolerance, loosest), tightest);
  try {
    return yield* ledger.follow("interior", interiorPoint(program, { tolerance }));
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** The last resort. The bundle method's own test is no fractional solution, so it gives only `near_optimal`. */
function* closeByBundle(relaxation: CoreRelaxation, ledger: Ledger): Steps<Status> {
  for (let length = ROUND_ITERATIONS; !ledger.isDone; length *= 2) {
    const { status, value } = yield* bundleRound(relaxation, ledger, length);
    if (status === "numerical_failure" || status === "unbounded") return "numerical_failure";
    if (status !== "interrupted" && -value - ledger.bound <= ledger.slack) break;
  }
  return "near_optimal";
}
