import type { Work } from "@minorant/core";
import { norm } from "@minorant/linalg";
import { Admm } from "./admm.js";
import { Balancer } from "./balance.js";
import type { Iterate } from "./iterate.js";
import type { Measures, Meter } from "./measures.js";
import { Newton } from "./newton.js";
import type { NormalMatrix } from "./normal-matrix.js";

/** The iterations of each phase's first turn. ADMM needs about so many to find the scales, and the rank. */
const FIRST_TURN = 250;
/** A turn is this share of the work before it, once that is more. */
const TURN_SHARE = 0.3;
/** A phase that divides the error by this in one turn gets the next turn too. */
const GOOD_PROGRESS = 3;

/** ADMM is measured after so many iterations, as a measurement costs a good part of one. */
const MEASURE_INTERVAL = 5;
/** A change of the scales costs a factorisation and Anderson's history, so changes get rarer, by this share of the count. */
const WINDOW_SHARE = 0.2;
const SHORTEST_WINDOW = 10;
const LONGEST_WINDOW = 200;
/** The most by which one update changes ADMM's penalty, and by which all of them together do. */
const PENALTY_STEP = 10;
const PENALTY_RANGE = 1e10;
/** Good penalties lie within about this factor of ‖y‖/‖s‖. Errors that ask for more only reflect the units of the data. */
const NATURAL_RANGE = 100;

/** Newton's method pays only with a larger penalty than ADMM's. It starts at this multiple, and changes by this factor. */
const NEWTON_PENALTY = 10;
const PENALTY_GROWTH = 3;
/** The multiplier is updated once the gradient is this small beside the update (Rockafellar's relative criterion). */
const INEXACTNESS = 0.1;
/** Once a check has failed on the dual side, it also waits while the primal error is below this share of the dual one. */
const DUAL_LAG = 0.2;
/** An update of the multiplier is slow if it leaves this share of the primal error. Only a larger penalty speeds it up. */
const SLOW_RATE = 0.8;
/** The penalty grows only while the primal error is above this share of the dual one, which a larger penalty raises. */
const GROWTH_IMBALANCE = { slow: 0.01, fast: 0.5 };
/** A subproblem that takes at most so many Newton steps allows a larger penalty, and one that takes the most needs a smaller. */
const FEW_STEPS = 5;
const MOST_STEPS = 20;

/** Work that yields the measures of each iterate that is worth a look, and nothing at its other pauses. */
export type Iterates<Result> = Generator<Measures | undefined, Result, unknown>;

/**
 * ADMM and Newton's method in turns, without end. ADMM adapts the scales and removes rough errors cheaply. Newton's
 * method is far faster once the rank has settled, which cannot be told beforehand, so the progress decides.
 */
export class Phases {
  private readonly admm: Admm;
  private readonly balancer: Balancer;
  private readonly firstPenalty: number;
  private admmPenalty: number;
  private admmSteps = 0;
  /** The smallest error of the current turn. */
  private error = Infinity;

  constructor(
    private readonly point: Iterate,
    private readonly normal: NormalMatrix,
    private readonly meter: Meter,
  ) {
    this.admm = new Admm(point, normal);
    this.balancer = new Balancer(point);
    this.firstPenalty = point.penalty;
    this.admmPenalty = point.penalty;
  }

  *iterates(): Iterates<never> {
    for (;;) {
      yield* this.runAdmm();
      yield* this.runNewton();
    }
  }

  private *runAdmm(): Iterates<void> {
    const { point, admm } = this;
    const goesOn = this.beginTurns();
    do {
      yield* this.setPenalty(this.admmPenalty);
      yield* pauses(admm.restart());
      const window = Math.max(SHORTEST_WINDOW, Math.min(WINDOW_SHARE * this.admmSteps, LONGEST_WINDOW));
      const samples = Math.ceil(window / MEASURE_INTERVAL);
      let logRatio = 0;
      for (let sample = 0; sample < samples; sample++) {
        for (let step = 0; step < MEASURE_INTERVAL; step++, this.admmSteps++) {
          yield;
          yield* pauses(admm.step());
        }
        point.updateDualResidual();
        const measures = this.measure();
        yield measures;
        logRatio += Math.log(this.imbalance(measures)) / samples;
      }
      // A larger penalty lowers the primal error and raises the dual one, each about in proportion.
      this.admmPenalty = this.nextAdmmPenalty(within(Math.exp(logRatio / 2) || 1, PENALTY_STEP));
      this.balancer.rebalance();
    } while (goesOn());
  }

  /** The penalty times a factor, as far as that does not lead away from the range of ‖y‖/‖s‖. */
  private nextAdmmPenalty(factor: number): number {
    const { point, admmPenalty } = this;
    const natural = norm(point.y) / point.slackSize() / admmPenalty;
    if (!(natural > 0 && natural < Infinity)) return this.limited(admmPenalty * factor);
    const [least, most] = [Math.min(1, natural / NATURAL_RANGE), Math.max(1, natural * NATURAL_RANGE)];
    return this.limited(admmPenalty * Math.max(least, Math.min(factor, most)));
  }

  private *runNewton(): Iterates<void> {
    const newton = new Newton(this.point, this.normal);
    const goesOn = this.beginTurns();
    let lastPrimal = Infinity;
    for (let penalty = NEWTON_PENALTY * this.admmPenalty; ; ) {
      yield* this.setPenalty(penalty);
      newton.recenter();
      let steps = 0;
      let measures: Measures;
      do {
        yield* pauses(newton.step());
        measures = this.measure();
        yield measures;
      } while (++steps < MOST_STEPS && (newton.inexactness() > INEXACTNESS || this.dualLags(measures)));
      if (!goesOn()) return;
      const isSlow = measures.primal > SLOW_RATE * lastPrimal && this.meter.primalWeight >= 1;
      const needsMore = this.imbalance(measures) > (isSlow ? GROWTH_IMBALANCE.slow : GROWTH_IMBALANCE.fast);
      lastPrimal = measures.primal;
      if (steps === MOST_STEPS) penalty = this.limited(penalty / PENALTY_GROWTH);
      else if (steps <= FEW_STEPS && needsMore) penalty = this.limited(penalty * PENALTY_GROWTH);
    }
  }

  /** Returns a test of whether the phase that starts now may go on. */
  private beginTurns(): () => boolean {
    const { effort } = this.point;
    let before = 0;
    let end = 0;
    const begin = () => {
      // The first turn has nothing to be compared with, and does not count as progress.
      before = this.error < Infinity ? this.error : 0;
      end = effort.iterations + Math.max(FIRST_TURN, TURN_SHARE * effort.iterations);
      this.error = Infinity;
    };
    begin();
    return () => {
      if (effort.iterations < end) return true;
      if (!(GOOD_PROGRESS * this.error < before)) return false;
      begin();
      return true;
    };
  }

  private measure(): Measures {
    const measures = this.meter.measure(this.point);
    this.error = Math.min(this.error, measures.error);
    return measures;
  }

  private imbalance({ primal, dual }: Measures): number {
    return (this.meter.primalWeight * primal) / dual;
  }

  private dualLags(measures: Measures): boolean {
    return this.meter.primalWeight < 1 && this.imbalance(measures) < DUAL_LAG;
  }

  private *setPenalty(penalty: number): Iterates<void> {
    this.point.penalty = penalty;
    yield* pauses(this.normal.update(penalty));
  }

  private limited(penalty: number): number {
    return this.firstPenalty * within(penalty / this.firstPenalty, PENALTY_RANGE);
  }
}

function within(factor: number, range: number): number {
  return Math.max(1 / range, Math.min(factor, range));
}

function* pauses(work: Work<void>): Iterates<void> {
  for (const _ of work) yield;
}
