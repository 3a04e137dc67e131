import { projectOntoCones } from "../membership.js";
import type { ConeSpec } from "../problem.js";

/** The entries of one cone. `remainders` holds the digits that `values` has lost, where they are known. */
export interface ConeEntries {
  readonly values: Float64Array;
  readonly remainders?: Float64Array;
}

const DUAL_KINDS = {
  exponential: "dualExponential",
  dualExponential: "exponential",
  power: "dualPower",
  dualPower: "power",
} as const;

export function isCurved({ kind }: ConeSpec): boolean {
  return kind !== "zero" && kind !== "nonnegative";
}

/** The dual of a curved cone. */
export function dualCone(cone: ConeSpec): ConeSpec {
  return cone.kind in DUAL_KINDS
    ? ({ ...cone, kind: DUAL_KINDS[cone.kind as keyof typeof DUAL_KINDS] } as ConeSpec)
    : cone;
}

/** Calls `visit` with each cone, the range of its rows and its number. */
export function forEachCone(
  cones: readonly ConeSpec[],
  visit: (cone: ConeSpec, start: number, end: number, index: number) => void,
): void {
  let start = 0;
  cones.forEach((cone, index) => {
    visit(cone, start, start + cone.dimension, index);
    start += cone.dimension;
  });
}

/**
 * Whether the entries lie in a curved cone once each has moved towards it by its own `room`. Negative room moves them
 * away. No formula here subtracts large numbers, so the answer is right for entries of very different sizes too.
 */
export function liesInCone(cone: ConeSpec, entries: ConeEntries, room: (index: number) => number): boolean {
  const { values } = entries;
  const raised = (i: number) => values[i] + room(i);
  switch (cone.kind) {
    case "secondOrder":
      return liesInSecondOrderCone(entries, room);
    case "rotatedSecondOrder":
      return Math.sqrt(2 * raised(0)) * Math.sqrt(raised(1)) >= tailNorm(values, 2, room);
    case "exponential":
      return liesInExponentialCone(raised(0), values[1], room(1), values[2] - room(2));
    case "dualExponential":
      return liesInExponentialCone(Math.E * raised(0), -values[2], room(2), -raised(1));
    case "power":
    case "dualPower": {
      const factor = (alpha: number, i: number) =>
        raised(i) < 0 ? Number.NaN : (cone.kind === "power" ? raised(i) : raised(i) / alpha) ** alpha;
      const mean = cone.exponents.reduce((product, alpha, i) => product * factor(alpha, i), 1);
      return mean >= tailNorm(values, cone.exponents.length, room);
    }
    default:
      return false;
  }
}

/** s₀² − sₖ² ≥ the other squares, where sₖ is the largest entry of the tail and s₀ − |sₖ| keeps all its digits. */
function liesInSecondOrderCone({ values, remainders }: ConeEntries, room: (index: number) => number): boolean {
  let k = 1;
  for (let i = 2; i < values.length; i++) if (Math.abs(values[i]) > Math.abs(values[k])) k = i;
  const head = values[0] + room(0);
  if (k >= values.length) return head >= 0;
  const largest = Math.abs(values[k]);
  const relief = Math.min(room(k), largest);
  const lost = remainders ? remainders[0] - Math.sign(values[k]) * remainders[k] : 0;
  const difference = values[0] - largest + lost + room(0) + relief;
  return Math.sqrt(difference) * Math.sqrt(head + largest - relief) >= tailNorm(values, 1, room, k);
}

function tailNorm(values: Float64Array, first: number, room: (index: number) => number, skipped = -1): number {
  let largest = 0;
  let squares = 0;
  for (let i = first; i < values.length; i++) {
    const size = i === skipped ? 0 : Math.max(0, Math.abs(values[i]) - room(i));
    if (size > largest) {
      squares = 1 + squares * (largest / size) ** 2;
      largest = size;
    } else if (size !== 0) squares += (size / largest) ** 2;
  }
  return largest * Math.sqrt(squares);
}

/** s·log(t/s) ≥ r for the best s within `room` of `middle`, or with negative room for the worst. The best of all is t/e. */
function liesInExponentialCone(t: number, middle: number, room: number, r: number): boolean {
  const holdsAt = (s: number) => t >= 0 && (s === 0 ? r <= 0 : s * (Math.log(t) - Math.log(s)) >= r);
  if (room < 0) return holdsAt(middle - room) && holdsAt(middle + room);
  return holdsAt(Math.min(middle + room, Math.max(middle - room, t / Math.E)));
}

/** Shares of itself by which the first entry is raised, to bring in a point that only rounding has put outside. */
const NUDGES = [4 * Number.EPSILON, 1e-13];

/** The multipliers, moved into the duals of their cones. Those that are inside already keep every digit. */
export function intoDualCones(cones: readonly ConeSpec[], multipliers: Float64Array): Float64Array {
  const z = multipliers.slice();
  forEachCone(cones, (cone, start, end) => {
    const values = z.subarray(start, end);
    if (cone.kind === "nonnegative") for (let i = start; i < end; i++) z[i] = Math.max(z[i], 0);
    if (!isCurved(cone) || nudgeInto(dualCone(cone), values)) return;
    values.set(projectOntoCones([cone], values, true));
    nudgeInto(dualCone(cone), values);
  });
  return z;
}

function nudgeInto(cone: ConeSpec, values: Float64Array): boolean {
  if (liesInCone(cone, { values }, () => 0)) return true;
  const nudge = NUDGES.find((share) => liesInCone(cone, { values }, (i) => (i === 0 ? share * values[0] : 0)));
  if (nudge !== undefined) values[0] *= 1 + nudge;
  return nudge !== undefined;
}

/** Errors below this count as none, and those above `LARGEST_ERROR` as infinite. */
const SMALLEST_ERROR = 1e-16;
const LARGEST_ERROR = 1e16;
/** The search for an error ends when it is known to within this factor. */
export const SEARCH_PRECISION = 1.2;

/** A little more than the least t ≥ 0 that `suffices`, by bisection of its logarithm. */
export function leastSufficient(suffices: (t: number) => boolean): number {
  if (suffices(SMALLEST_ERROR)) return 0;
  let [low, high] = [SMALLEST_ERROR, LARGEST_ERROR];
  while (high > SEARCH_PRECISION * low) {
    const middle = Math.sqrt(low * high);
    if (suffices(middle)) high = middle;
    else low = middle;
  }
  return high < LARGEST_ERROR ? high : Infinity;
}
