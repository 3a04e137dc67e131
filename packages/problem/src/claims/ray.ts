import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { conicForm } from "../convexity.js";
import type { ConeSpec, ConicProblem } from "../problem.js";
import { INFINITE_BOUND, largestSize, Sums, senseSign, Worst } from "../sums.js";
import { requireLength } from "../validate.js";
import { activitiesAt, type BlockActivity, patternOf } from "./activities.js";
import {
  CLEARANCE,
  cancel,
  cancelledShare,
  chooseNearlyCancelled,
  INEXACT_GAIN,
  isClearGain,
  NOISE_LEVELS,
  normalizer,
  POLISH_ROUNDS,
  RAY_ROUNDING,
  TOUCHING_GAIN,
} from "./cancellation.js";
import { forEachCone, isCurved, leastSufficient, liesInCone } from "./cone-membership.js";
import { choleskyRounding, sparseTest } from "./definiteness.js";
import { unitsOf } from "./units.js";
import { type Check, type CheckOptions, Verdict } from "./verdict.js";

/** An entry of a violated cone that is down to this share of its terms is taken to be zero on the ray's face. */
const ON_FACE = 1e-5;

/**
 * Checks that every constraint allows the direction `ray` for ever, and that the objective improves linearly along it.
 * The tolerance is only for the digits of `ray`: it must polish to a ray that needs no tolerance.
 */
export function checkRay(problem: ConicProblem, ray: Float64Array, options: CheckOptions = {}): Check {
  requireLength("entries in the ray", ray, problem.costs.length);
  const verdict = new Verdict(options);
  const direction = new Direction(problem, conicForm(problem).problem, ray);
  if (!(direction.gain > 0))
    return verdict.refuse("The objective does not improve along the ray, within the bounds of the variables.").result();
  const { worst } = direction;
  verdict.test(worst.error, () => `The ray violates ${worst.place}`);
  if (!verdict.holds || direction.isRay || polishRay(problem, ray)) return verdict.result();
  const cause = worst.error > 0 ? `it violates ${worst.place} a little` : "its gain is within rounding";
  return verdict.refuse(`The direction is only nearly a ray, so the optimum may lie far along it: ${cause}.`).result();
}

/** A ray near the direction `near` that holds to the last digit of the data, if one is found. */
export function polishRay(problem: ConicProblem, near: Float64Array): Float64Array | undefined {
  const form = conicForm(problem).problem;
  const factor = normalizer(largestSize(near));
  const given = near.map((value) => value * factor);
  const first = new Direction(problem, form, given);
  if (first.isRay) return first.d;
  const matrix = stackedRows(form);
  const sizes = given.map((value, j) => Math.abs(value) * first.columnSizes[j]);
  let previous = -1;
  for (const level of NOISE_LEVELS) {
    const threshold = level * largestSize(sizes);
    let d: Float64Array = given.map((value, j) => (sizes[j] < threshold ? 0 : value));
    const kept = d.reduce((count, value) => count + Number(value !== 0), 0);
    if (kept === previous) continue;
    previous = kept;
    const chosen = new Uint8Array(matrix.rows);
    for (let round = 0; round <= POLISH_ROUNDS; round++) {
      const direction = new Direction(problem, form, d);
      if (direction.isRay) return direction.d;
      if (!(direction.gain > 0) || direction.wrong.length === 0) break;
      for (const i of direction.wrong) chosen[i] = 1;
      if (round > 0) chooseNearlyCancelled(matrix, direction.d, chosen);
      d = cancel(matrix, chosen, direction.d);
    }
  }
  return undefined;
}

/** The sums that a ray may have to cancel: rows, the objective's curvature, conic rows, and the positions of blocks. */
function stackedRows({ costs, rows, quadratic, conic, semidefinite }: ConicProblem): SparseMatrix {
  const builder = new SparseBuilder();
  builder.addMatrix(0, 0, rows.matrix);
  let first = rows.matrix.rows;
  quadratic?.forEach((value, i, j) => {
    builder.add(first + i, j, value);
    if (i !== j) builder.add(first + j, i, value);
  });
  first += costs.length;
  builder.addMatrix(first, 0, conic.matrix);
  first += conic.matrix.rows;
  for (const block of semidefinite) {
    const { triangle, positions } = patternOf(block);
    block.variables.forEach((j, k) => {
      if (j >= 0) builder.add(first + positions[k], j, block.values[k]);
    });
    first += triangle.nonzeros;
  }
  return builder.build(first, costs.length);
}

/** One direction, measured. */
class Direction {
  /** An entry that runs into a bound is dropped, and the rest has to do without it. */
  readonly d: Float64Array;
  readonly gain: number;
  readonly isRay: boolean;
  /** The sums, numbered as in `stackedRows`, that would have to cancel and do not. */
  readonly wrong: number[] = [];
  /** The largest violation, relative to the whole direction. */
  readonly worst = new Worst();
  readonly columnSizes: Float64Array;
  private readonly length: number;
  private readonly cancelled: number;
  private remainder = 0;
  private isAllowed = true;
  private touches = false;

  constructor(problem: ConicProblem, form: ConicProblem, ray: Float64Array) {
    const { costs, lower, upper, rows, quadratic, variableNames } = form;
    const d = ray.map((v, j) => ((v < 0 ? lower[j] > -INFINITE_BOUND : upper[j] < INFINITE_BOUND) ? 0 * v : v));
    this.d = d;
    this.cancelled = cancelledShare(form);
    this.columnSizes = columnSizes(form);
    this.length = largestSize(d.map((value, j) => value * this.columnSizes[j]));
    const gain = new Sums(1);
    for (let j = 0; j < d.length; j++) gain.add(0, -senseSign(form) * costs[j], d[j]);
    this.gain = gain.values[0];
    const activities = activitiesAt(form, d, 0);
    for (let i = 0; i < rows.lower.length; i++) {
      const isBlocked =
        activities.rows.values[i] < 0 ? rows.lower[i] > -INFINITE_BOUND : rows.upper[i] < INFINITE_BOUND;
      if (isBlocked) this.worst.note(this.requireZero(activities.rows, i, 0), "row", i, rows.names);
    }
    const curvature = new Sums(d.length).addSymmetricProduct(quadratic, d, 1);
    for (let j = 0; j < d.length; j++) {
      const error = this.requireZero(curvature, j, rows.lower.length);
      this.worst.note(error, "the objective's linearity in variable", j, variableNames);
    }
    let first = rows.lower.length + d.length;
    forEachCone(form.conic.cones, (cone, start, end, index) => {
      this.worst.note(this.measureCone(cone, activities.conic, start, end, first), "cone", index);
    });
    first += form.conic.offset.length;
    activities.blocks.forEach((block, index) => {
      this.worst.note(this.measureBlock(block, first), "semidefinite block", index);
      first += block.triangle.nonzeros;
    });
    const most = this.length * largestSize(costs.map((cost, j) => (d[j] === 0 ? 0 : cost / this.columnSizes[j])));
    this.isRay =
      this.isAllowed &&
      isClearGain(this.gain, gain.sizes[0], this.remainder) &&
      (this.remainder === 0 || this.gain > INEXACT_GAIN * gain.sizes[0]) &&
      (!this.touches || this.gain > TOUCHING_GAIN * most) &&
      !curvesAway(problem, d, this.cancelled);
  }

  /** Returns the error. `first` is the number of the first of the `sums`. */
  private requireZero({ values, sizes }: Sums, i: number, first: number): number {
    if (values[i] === 0) return 0;
    const share = Math.abs(values[i]) / sizes[i];
    this.remainder = Math.max(this.remainder, share);
    if (share <= this.cancelled) return 0;
    this.isAllowed = false;
    this.wrong.push(first + i);
    return Math.abs(values[i]) / (sizes[i] + this.length);
  }

  private measureCone(cone: ConeSpec, sums: Sums, start: number, end: number, first: number): number {
    if (!isCurved(cone)) {
      let error = 0;
      for (let i = start; i < end; i++) {
        if (cone.kind === "zero" || !(sums.values[i] >= 0)) error = Math.max(error, this.requireZero(sums, i, first));
      }
      return error;
    }
    const sizes = sums.sizes.subarray(start, end);
    const values = this.withoutRemainders(sums.values.subarray(start, end), sizes);
    const holds = (share: number, floor = 0) =>
      liesInCone(cone, { values }, (i) => share * (floor + (values[i] === 0 ? 0 : sizes[i])));
    if (holds(-CLEARANCE)) return 0;
    this.touches = true;
    if (holds(2 * RAY_ROUNDING)) return 0;
    this.isAllowed = false;
    const isFlat = values.map((value, i) => Number(Math.abs(value) <= ON_FACE * sizes[i]));
    for (const i of faceOf(cone, values, isFlat)) this.wrong.push(first + start + i);
    return leastSufficient((share) => holds(share, this.length));
  }

  private measureBlock({ triangle, sums }: BlockActivity, first: number): number {
    const values = this.withoutRemainders(sums.values, sums.sizes);
    const isDefinite = sparseTest(triangle, values);
    const diagonal = triangle.columnStarts;
    const holds = (share: number, floor = 0) =>
      isDefinite((i) => share * (floor + (values[diagonal[i]] === 0 ? 0 : sums.sizes[diagonal[i]])));
    if (holds(-CLEARANCE)) return 0;
    this.touches = true;
    if (holds(choleskyRounding(triangle.rows))) return 0;
    this.isAllowed = false;
    const isFlat = (i: number) => values[diagonal[i]] <= ON_FACE * sums.sizes[diagonal[i]];
    let at = first;
    triangle.forEach((_, i, j) => {
      if (isFlat(i) || isFlat(j)) this.wrong.push(at);
      at++;
    });
    return leastSufficient((share) => holds(share, this.length));
  }

  /** A sum that has cancelled is zero, and lends no room to the other entries of its cone. */
  private withoutRemainders(values: Float64Array, sizes: Float64Array): Float64Array {
    return values.map((value, i) => {
      if (!(value !== 0 && Math.abs(value) <= this.cancelled * sizes[i])) return value;
      this.remainder = Math.max(this.remainder, Math.abs(value) / sizes[i]);
      return 0;
    });
  }
}

/** The entries of a violated cone that are zero on the face that the direction is near. */
function faceOf(cone: ConeSpec, values: Float64Array, isFlat: Float64Array): number[] {
  const all = Array.from(values.keys());
  const isLost = (i: number, sign = 1) => isFlat[i] === 1 || sign * values[i] < 0;
  if (cone.kind === "exponential") return all.filter((i) => i === 1 || isLost(i, i === 2 ? -1 : 1));
  if (cone.kind === "dualExponential") return all.filter((i) => i === 2 || isLost(i));
  const heads = "exponents" in cone ? cone.exponents.length : cone.kind === "secondOrder" ? 1 : 2;
  const hasLostHead = all.slice(0, heads).some((i) => isLost(i));
  return all.filter((i) => (i < heads ? isLost(i) : hasLostHead || isFlat[i] === 1));
}

/** The largest coefficient of each variable in a constraint. A variable in none has the reciprocal of its unit. */
function columnSizes(form: ConicProblem): Float64Array {
  const sizes = new Float64Array(form.costs.length);
  const note = (value: number, _: number, j: number) => {
    if (j >= 0) sizes[j] = Math.max(sizes[j], Math.abs(value));
  };
  form.rows.matrix.forEach(note);
  form.conic.matrix.forEach(note);
  for (const { variables, values } of form.semidefinite) {
    for (let k = 0; k < values.length; k++) note(values[k], 0, variables[k]);
  }
  return sizes.map((size, j) => size || 1 / unitsOf(form).variables[j]);
}

/** The conic form of a quadratic row leaves out curvature that it takes for noise, but a ray feels that too. */
function curvesAway({ rows }: ConicProblem, d: Float64Array, cancelled: number): boolean {
  return rows.quadratic.some(({ row, first, second, values }) => {
    const sum = new Sums(1);
    for (let k = 0; k < values.length; k++) {
      sum.addTriple(0, (first[k] === second[k] ? 1 : 2) * values[k], d[first[k]], d[second[k]]);
    }
    const isBlocked = sum.values[0] < 0 ? rows.lower[row] > -INFINITE_BOUND : rows.upper[row] < INFINITE_BOUND;
    return isBlocked && Math.abs(sum.values[0]) > 2 * cancelled * sum.sizes[0];
  });
}
