import { DenseMatrix } from "@minorant/matrix";
import { conicForm } from "../convexity.js";
import type { ConicProblem } from "../problem.js";
import type { Duals } from "../solution.js";
import { INFINITE_BOUND, largestSize, Worst } from "../sums.js";
import {
  CLEARANCE,
  cancelledShare,
  INEXACT_GAIN,
  isClearGain,
  NEARLY_CANCELLED,
  NOISE_LEVELS,
  normalizer,
  POLISH_ROUNDS,
  TOUCHING_GAIN,
} from "./cancellation.js";
import { dualCone, forEachCone, isCurved, liesInCone } from "./cone-membership.js";
import { denseTest } from "./definiteness.js";
import { Lagrangian, withoutQuadraticCones, withQuadraticCones } from "./lagrangian.js";
import { MultiplierVector } from "./multiplier-vector.js";
import { type Check, type CheckOptions, Verdict } from "./verdict.js";

/** A small gain must be this many times what it could lose to the correction that makes the sums cancel exactly. */
const GAIN_OVER_CORRECTION = 4;

/**
 * Checks that `dualRay` combines the constraints into 0 ≥ a positive number (Farkas). The multipliers of the bounds
 * follow from the others, and crossed bounds need none. The tolerance is only for the digits of `dualRay`: it must
 * polish to a combination that needs no tolerance.
 */
export function checkDualRay(problem: ConicProblem, dualRay: Duals, options: CheckOptions = {}): Check {
  const verdict = new Verdict(options);
  if (hasCrossedBounds(problem)) return verdict.result();
  const form = conicForm(problem).problem;
  const combination = new Combination(form, onConicForm(problem, form, dualRay));
  if (!(combination.gain > 0)) return verdict.refuse("The dual value of the ray is not positive.").result();
  const { worst } = combination;
  verdict.test(worst.error, () => `The multipliers fail to cancel ${worst.place}`);
  if (!verdict.holds || combination.isProof || polishDualRay(problem, dualRay)) return verdict.result();
  if (combination.wrong.length === 0) return verdict.refuse("The dual value of the ray is within rounding.").result();
  const radius = `the points within about ${combination.radius.toExponential(0)} of zero`;
  return verdict
    .refuse(`The multipliers do not quite cancel ${worst.place}, so they only rule out ${radius}.`)
    .result();
}

/** Multipliers near `near` that prove the problem infeasible to the last digit of the data, if some are found. */
export function polishDualRay(problem: ConicProblem, near: Duals): Duals | undefined {
  if (hasCrossedBounds(problem)) return near;
  const form = conicForm(problem).problem;
  const proof = polish(form, normalized(onConicForm(problem, form, near)));
  return proof && withoutQuadraticCones(problem, proof);
}

function polish(form: ConicProblem, near: Duals): Duals | undefined {
  const first = new Combination(form, near);
  if (first.isProof) return first.duals;
  if (!MultiplierVector.fits(near)) return undefined;
  const vector = new MultiplierVector(form, first.duals);
  let previous = -1;
  for (const level of NOISE_LEVELS) {
    const kept = vector.restart(level);
    if (kept === previous) continue;
    previous = kept;
    const chosen = new Uint8Array(form.costs.length);
    for (let round = 0; round <= POLISH_ROUNDS; round++) {
      const combination = new Combination(form, vector.duals());
      if (combination.isProof) return combination.duals;
      // Where every sum passes, their last digits may still hide what nearly dependent rows leave.
      const { isInexact } = combination;
      const open = isInexact ? combination.mustCancel : combination.wrong;
      const wrong = combination.gain > 0 ? open : [...open, ...combination.costly];
      if (wrong.length === 0 || (round > 0 && !(combination.gain > 0) && combination.costly.length === 0)) break;
      for (const j of wrong) chosen[j] = 1;
      if (round > 0) vector.chooseNearlyCancelled(chosen);
      vector.cancel(chosen, combination.duals, { isThorough: isInexact || 2 * round >= POLISH_ROUNDS });
    }
  }
  return undefined;
}

/** The multipliers with a largest entry near 1. */
function normalized({ bounds, rows, conic, semidefinite }: Duals): Duals {
  const largest = semidefinite.reduce(
    (most, { kind, values }) => Math.max(most, largestSize(values) ** (kind === "dense" ? 1 : 2)),
    Math.max(largestSize(rows), largestSize(conic)),
  );
  const root = normalizer(Math.sqrt(largest));
  const times = (values: Float64Array, factor = root * root) => values.map((value) => value * factor);
  const blocks = semidefinite.map((block) => ({
    ...block,
    values: times(block.values, block.kind === "dense" ? root * root : root),
  }));
  return { bounds, rows: times(rows), conic: times(conic), semidefinite: blocks };
}

function hasCrossedBounds({ lower, upper, rows }: ConicProblem): boolean {
  return lower.some((bound, j) => bound > upper[j]) || rows.lower.some((bound, i) => bound > rows.upper[i]);
}

function onConicForm(problem: ConicProblem, form: ConicProblem, duals: Duals): Duals {
  const quadratic = duals.quadratic ?? new Float64Array(form.conic.offset.length - problem.conic.offset.length);
  const { bounds, rows, conic, semidefinite } = withQuadraticCones({ ...duals, quadratic });
  return { bounds, rows, conic, semidefinite };
}

/** One combination of the constraints, measured. */
class Combination {
  /** The multipliers in their cones, with those of the bounds filled in. */
  readonly duals: Duals;
  readonly gain: number;
  readonly isProof: boolean;
  /** Whether it is no proof only because its gain could come from the last digits of the sums. */
  readonly isInexact: boolean;
  /** The variables whose sums have to cancel. */
  readonly mustCancel: number[] = [];
  /** The variables that neither cancel nor have a bound to take up the rest. */
  readonly wrong: number[] = [];
  /** The variables that nearly cancel, and whose bound takes up the rest at a loss. */
  readonly costly: number[] = [];
  /** The largest remainder, relative to the whole combination. */
  readonly worst = new Worst();
  /** No point whose entries are all smaller than this is feasible. */
  readonly radius: number;

  constructor(form: ConicProblem, given: Duals) {
    const { lower, upper, variableNames } = form;
    const lagrangian = new Lagrangian(form, given, 1);
    const { values, sizes } = lagrangian.gradient;
    const largest = largestSize(sizes);
    const bounds = new Float64Array(values.length);
    const cancelled = cancelledShare(form);
    let remainder = 0;
    let left = 0;
    for (let j = 0; j < values.length; j++) {
      const isOpen = lower[j] <= -INFINITE_BOUND || upper[j] >= INFINITE_BOUND;
      if (values[j] === 0 && isOpen) this.mustCancel.push(j);
      if (values[j] === 0) continue;
      const share = Math.abs(values[j]) / sizes[j];
      const bound = values[j] < 0 ? lower[j] : upper[j];
      const isLoss = values[j] * bound > 0;
      if (Math.abs(bound) < INFINITE_BOUND && !(isLoss && share <= cancelled)) {
        if (isLoss && share <= NEARLY_CANCELLED) this.costly.push(j);
        bounds[j] = lagrangian.addBound(j, -values[j]);
        // What is left is the rounding of the bound's multiplier, which a large bound would magnify.
        lagrangian.value.add(0, -values[j], bound);
        continue;
      }
      this.mustCancel.push(j);
      remainder = Math.max(remainder, share);
      if (share <= cancelled) continue;
      this.wrong.push(j);
      left += Math.abs(values[j]);
      this.worst.note(Math.abs(values[j]) / largest, "variable", j, variableNames);
    }
    this.duals = { bounds, rows: lagrangian.rows, conic: lagrangian.conic, semidefinite: given.semidefinite };
    this.gain = lagrangian.value.values[0];
    this.radius = this.gain / left;
    const terms = lagrangian.value.sizes[0];
    const outlastsCorrection = () =>
      MultiplierVector.fits(given) &&
      this.gain > GAIN_OVER_CORRECTION * terms * new MultiplierVector(form, this.duals).neededChange(this.mustCancel);
    const passes =
      this.wrong.length === 0 &&
      isClearGain(this.gain, terms, remainder) &&
      isClearOfCurvature(form, this.duals, this.gain / terms, this.gain);
    this.isProof = passes && (remainder === 0 || this.gain > INEXACT_GAIN * terms || outlastsCorrection());
    this.isInexact = passes && !this.isProof;
  }
}

/** Whether the multipliers have room in their curved cones, or else gain too much for a curved boundary to explain. */
function isClearOfCurvature(form: ConicProblem, duals: Duals, share: number, gain: number): boolean {
  // The most that the multipliers on a curved boundary could gain from the sides, were they turned towards them.
  let most = 0;
  forEachCone(form.conic.cones, (cone, start, end) => {
    const values = duals.conic.subarray(start, end);
    if (!isCurved(cone) || liesInCone(dualCone(cone), { values }, (i) => -CLEARANCE * Math.abs(values[i]))) return;
    most = Math.max(most, gain / share, largestSize(values) * largestSize(form.conic.offset.subarray(start, end)));
  });
  duals.semidefinite.forEach(({ kind, order, values }, k) => {
    const margin = (i: number) => -CLEARANCE * values[i * (order + 1)];
    if (kind === "dense" ? denseTest(new DenseMatrix(order, order, values))(margin) : values.length === 0) return;
    const { variables, values: data } = form.semidefinite[k];
    const size = largestSize(values) ** (kind === "dense" ? 1 : 2);
    most = Math.max(most, gain / share, size * largestSize(data.filter((_, at) => variables[at] < 0)));
  });
  return gain > TOUCHING_GAIN * most;
}
