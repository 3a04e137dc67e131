// A singular covariance matrix that is rounded for printing is indefinite, by about as much as the rounding.
import { analyzeSparse, SparseLdl } from "@minorant/linalg";
import { SparseMatrix } from "@minorant/matrix";
import { NonconvexError, requireConvex } from "./convexity.js";
import { relaxLogic } from "./logic.js";
import type { ConicProblem, QuadraticTerm } from "./problem.js";
import { CURVATURE_NOISE } from "./squares.js";
import { INFINITE_BOUND, senseSign } from "./sums.js";

/** Numbers with fewer digits than this were typed, and are meant as they stand. */
const ROUNDED_DIGITS = 4;
/** Numbers with many digits may still have been computed in single precision. */
const SINGLE_ROUNDING = 2 ** -22;
/** No rounding excuses a change of the diagonal by a larger share. */
const LARGEST_REPAIR = 1e-3;
/** The digits are counted on so many entries. */
const SAMPLED_ENTRIES = 1000;

/**
 * The problem, if it is convex. If rounding can explain why it is not, the diagonal of each quadratic term at fault is
 * raised just enough, and a warning says by how much. Otherwise it throws as `requireConvex` does. With
 * `allowLogic`, special ordered sets and indicators are no fault, and are kept.
 */
export function repairConvexity(
  problem: ConicProblem,
  { allowLogic = false } = {},
): { problem: ConicProblem; warnings: string[] } {
  const check = (candidate: ConicProblem) => requireConvex(allowLogic ? relaxLogic(candidate) : candidate);
  try {
    check(problem);
    return { problem, warnings: [] };
  } catch (error) {
    if (!(error instanceof NonconvexError)) throw error;
    const warnings: string[] = [];
    const repaired = withRaisedDiagonals(problem, warnings);
    if (warnings.length === 0) throw error;
    check(repaired);
    return { problem: repaired, warnings };
  }
}

function withRaisedDiagonals(problem: ConicProblem, warnings: string[]): ConicProblem {
  const { quadratic, rows } = problem;
  const raise = (subject: string, term: Omit<QuadraticTerm, "row">, sign: number) => {
    const share = neededShare(term, sign);
    if (!share) return term.values;
    const diagonal = term.values.filter((_, k) => term.first[k] === term.second[k]);
    const largest = share * diagonal.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    warnings.push(
      `${subject} misses convexity by no more than the rounding of its numbers. To repair it, each diagonal entry ` +
        `is enlarged by ${share.toExponential(1)} of itself, at most by ${largest.toExponential(1)}. ` +
        "The result is that of the repaired problem.",
    );
    return term.values.map((value, k) => (term.first[k] === term.second[k] ? value * (1 + share) : value));
  };
  const raiseObjective = ({ rows: order, columnStarts, rowIndices, values, nonzeros }: SparseMatrix) => {
    const [first, second] = [rowIndices.subarray(0, nonzeros), new Int32Array(nonzeros)];
    for (let j = 0; j < order; j++) second.fill(j, columnStarts[j], columnStarts[j + 1]);
    const raised = raise("The objective", { first, second, values: values.subarray(0, nonzeros) }, senseSign(problem));
    return SparseMatrix.fromTriplets(order, order, first, second, raised);
  };
  const raiseRow = (term: QuadraticTerm) => {
    const side = Number(rows.upper[term.row] < INFINITE_BOUND) - Number(rows.lower[term.row] > -INFINITE_BOUND);
    return { ...term, values: raise(`Row ${rows.names?.[term.row] ?? term.row}`, term, side) };
  };
  return {
    ...problem,
    ...(quadratic && { quadratic: raiseObjective(quadratic) }),
    rows: { ...rows, quadratic: rows.quadratic.map(raiseRow) },
  };
}

/**
 * The least δ, within a factor of 2, for which sign·Q + δ·diag(Q) has a Cholesky factor. It is 0 if none is needed, and
 * also if δ exceeds what the rounding of a row's entries can do to an eigenvalue (Gershgorin).
 */
function neededShare({ first, second, values }: Omit<QuadraticTerm, "row">, sign: number): number {
  const entries = Array.from(values.keys()).filter((k) => values[k] !== 0);
  const diagonal = entries.filter((k) => first[k] === second[k] && sign * values[k] > 0);
  const places = new Map(diagonal.map((k, place) => [first[k], place]));
  const [rows, columns] = [first, second].map((indices) => entries.map((k) => places.get(indices[k]) ?? -1));
  const roundingOf = roundingRule(entries.map((k) => Math.abs(values[k])));
  if (!roundingOf || rows.includes(-1) || columns.includes(-1)) return 0;

  const order = diagonal.length;
  const scales = diagonal.map((k) => Math.sqrt(sign * values[k]));
  const allowed = new Float64Array(order);
  const scaled = entries.map((k, at) => {
    const scale = scales[rows[at]] * scales[columns[at]];
    for (const i of new Set([rows[at], columns[at]])) allowed[i] += roundingOf(Math.abs(values[k])) / scale;
    return (sign * values[k]) / scale;
  });
  const lowerRows = rows.map((i, at) => Math.max(i, columns[at]));
  const lowerColumns = rows.map((i, at) => Math.min(i, columns[at]));
  const triangle = SparseMatrix.fromTriplets(order, order, lowerRows, lowerColumns, scaled);
  const factor = new SparseLdl(analyzeSparse(triangle), { signs: new Int8Array(order).fill(1) });
  const suffices = (shifts: Float64Array) => factor.tryFactorize(triangle.values, { staticRegularization: shifts });
  const everywhere = (share: number) => new Float64Array(order).fill(share);
  if (suffices(everywhere(CURVATURE_NOISE))) return 0;
  if (!suffices(allowed.map((share) => Math.min(share, LARGEST_REPAIR)))) return 0;

  let [low, high] = [CURVATURE_NOISE, LARGEST_REPAIR];
  while (high > 2 * low) {
    const middle = Math.sqrt(low * high);
    if (suffices(everywhere(middle))) high = middle;
    else low = middle;
  }
  return high;
}

/**
 * How far an entry of each size may be from its true value, whether the entries were printed with a fixed number of
 * decimals or of digits. Undefined if they do not look rounded.
 */
function roundingRule(sizes: readonly number[]): ((size: number) => number) | undefined {
  const stride = Math.ceil(sizes.length / SAMPLED_ENTRIES);
  // Formats and models double or halve the entries, which can add a digit.
  const printed = sizes
    .filter((_, k) => k % stride === 0)
    .map((size) => [size, 2 * size, size / 2].map(digitsOf).reduce((a, b) => (b.digits < a.digits ? b : a)));
  const counts = printed.map(({ digits }) => digits).sort((a, b) => a - b);
  if (!(counts[counts.length >> 1] >= ROUNDED_DIGITS)) return undefined;
  const lastPlace = Math.min(...printed.map(({ place }) => place));
  const relative = Math.max(10 ** (1 - counts[counts.length - 1]), SINGLE_ROUNDING);
  return (size) => Math.max(lastPlace, relative * size);
}

/** The number of significant digits, and the value of the last one's place. */
function digitsOf(size: number): { digits: number; place: number } {
  const [mantissa, exponent] = size.toExponential().split("e");
  const digits = mantissa.replace(".", "").length;
  return { digits, place: 10 ** (Number(exponent) - digits + 1) };
}
