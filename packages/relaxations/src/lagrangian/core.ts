// Lagrangian duals with many columns, of which a small core matters.
//
// The bundle method works on the core alone, and finds the right core and good multipliers cheaply. It then tails off,
// because the dual has about as many active pieces as variables. So the last digits come from the linear program on the
// core, whose solution also proves that the bound cannot be raised. Only the pricing of all columns ever gives a bound.
import type { BundleSolver } from "@minorant/bundle";
import { interiorPoint } from "@minorant/conic";
import { LimitError, relativeGap, type Status, type Steps } from "@minorant/core";
import type { ConicProblem, Solution } from "@minorant/problem";
import { FEASIBILITY, type LagrangianRun } from "./run.js";

export interface CoreRelaxation {
  /** Minimises the negated dual function of the core. Its cuts are minorants for every other core too. */
  readonly solver: BundleSolver;
  /** The rounds of the bundle method that cost about as much as one linear program. */
  readonly leastRounds: number;
  /** Offers the run the bound of the whole problem at these multipliers, and lets promising columns into the core. */
  price(multipliers: Float64Array): Steps<void>;
  /** Cuts the core down to what is promising at the run's multipliers. */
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

/** Raises the bound until the run is done. Returns the status for the case that it is not. */
export function* maximizeDual(relaxation: CoreRelaxation, run: LagrangianRun): Steps<Status> {
  yield* run.time("bundle", openByBundle(relaxation, run));
  if (!run.isDone) yield* run.time("interior", closeByPrograms(relaxation, run));
  if (run.isDone || relativeGap(run.bound, run.ceiling) <= CLOSE) return "near_optimal";
  return yield* run.time("bundle", closeByBundle(relaxation, run));
}

function* openByBundle(relaxation: CoreRelaxation, run: LagrangianRun): Steps<void> {
  const { leastRounds } = relaxation;
  for (let round = 1; round <= leastRounds + EXTRA_ROUNDS && !run.isDone; round++) {
    const before = run.bound;
    const { status, value } = yield* bundleRound(relaxation, run, ROUND_ITERATIONS);
    const isTailing = -value - before <= TAILING_GAIN * Math.abs(value);
    if (status === "numerical_failure" || (isTailing && (round >= leastRounds || status !== "interrupted"))) return;
  }
}

function* bundleRound(relaxation: CoreRelaxation, run: LagrangianRun, length: number) {
  const { solver } = relaxation;
  // The last round may have gone astray where the core was too small. Its pricing has mended that, but the centre
  // goes back to the best true value.
  solver.setCenter(run.multipliers);
  const steps = solver.steps({ tolerance: run.tolerance });
  const result = yield* run.follow("bundle", steps, (iterations) => iterations >= length);
  yield* relaxation.price(result.point);
  return result;
}

function* closeByPrograms(relaxation: CoreRelaxation, run: LagrangianRun): Steps<void> {
  yield* relaxation.shrink();
  for (let hasGrown = true; hasGrown && !run.isDone; ) {
    const program = relaxation.restrictedProgram();
    const solution = yield* solveProgram(program, run);
    if (!solution?.x || !solution.duals) return;
    hasGrown = yield* relaxation.refine(solution.x, solution.duals.rows);
  }
}

/** Nothing, if the program's factor does not fit in memory. */
function* solveProgram(program: ConicProblem, run: LagrangianRun): Steps<Solution | undefined> {
  const { loosest, tightest } = PROGRAM_TOLERANCES;
  const tolerance = Math.max(Math.min(PROGRAM_SHARE * run.tolerance, loosest), tightest);
  try {
    return yield* run.follow("interior", interiorPoint(program, { tolerance }));
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

/** The last resort. The bundle method's own test is no fractional solution, so it gives only `near_optimal`. */
function* closeByBundle(relaxation: CoreRelaxation, run: LagrangianRun): Steps<Status> {
  for (let length = ROUND_ITERATIONS; !run.isDone; length *= 2) {
    const { status, value } = yield* bundleRound(relaxation, run, length);
    if (status === "numerical_failure" || status === "unbounded") return "numerical_failure";
    if (status !== "interrupted" && -value - run.bound <= run.slack) break;
  }
  return "near_optimal";
}
