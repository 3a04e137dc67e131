import { SparseMatrix } from "@minorant/matrix";
import { ChangedProblem, type ConicProblem, INFINITE_BOUND, unitsOf } from "@minorant/problem";
import { BIG_M, tightenBigM } from "./big-m.js";

// HiGHS's tolerances are absolute, about 1e-7, and it drops small entries. So it gets its problems in fitting units.

/** Coefficients and costs in this range are passed as they are. */
const SMALLEST = 2 ** -17;
const LARGEST = 2 ** 40;
/** A row is scaled up for the sake of its smallest entry only until its largest is this. */
const LARGEST_RAISED = 2 ** 20;
/** HiGHS's search takes a smaller entry or cost for zero. */
const VISIBLE = { entry: 1e-8, cost: 1e-6 };
/** A term that cannot get larger than this within its variable's bounds may be dropped. */
const NEGLIGIBLE_TERM = 1e-10;
/** A variable whose bounds keep it this far from zero, as those of a time stamp do, is counted from its bound. */
const FAR = 2 ** 24;
/** The difference of two such bounds still fits into 32 bits. */
const LARGEST_INTEGER_BOUND = 2 ** 30 - 1;

/** A linear problem as HiGHS gets it. */
export interface ScaledProblem {
  readonly changed: ChangedProblem;
  /** The factor of the objective. */
  readonly objective: number;
}

const powerOfTwo = (value: number) => 2 ** Math.round(Math.log2(value));

/** Changes only the rows, columns and costs that are out of range. Rows from `ownRows` on are cuts, whose small entries are noise. */
export function scaledIntoRange(problem: ConicProblem, ownRows = problem.rows.lower.length): ScaledProblem {
  const { costs, lower, upper, integers } = problem;
  const { matrix } = problem.rows;
  const origin = farOrigin(problem);
  const columns = costs.map(() => 1);
  const rows = new Float64Array(matrix.rows).fill(1);
  const isNegligible = (value: number, j: number) =>
    Math.abs(value) * Math.max(origin[j] - lower[j], upper[j] - origin[j]) <= NEGLIGIBLE_TERM;
  const rangesBy = (index: (i: number, j: number) => number, length: number, skipsNegligible = false) => {
    const ranges = new Ranges(length);
    matrix.forEach((value, i, j) => {
      if (!(skipsNegligible && isNegligible(rows[i] * value, j)))
        ranges.note(index(i, j), rows[i] * value * columns[j]);
    });
    return ranges;
  };
  const given = rangesBy((i) => i, rows.length);
  for (let i = 0; i < ownRows; i++) rows[i] = given.commonFactor(i);
  const byColumn = rangesBy((_, j) => j, columns.length);
  for (let j = 0; j < columns.length; j++) columns[j] = byColumn.commonFactor(j);
  for (const j of integers) columns[j] = 1;
  const byRow = rangesBy((i) => i, rows.length, true);
  for (let i = 0; i < ownRows; i++) rows[i] *= byRow.fittingFactor(i, LARGEST_RAISED);
  const prices = new Ranges(1);
  costs.forEach((cost, j) => {
    if (!isNegligible(cost, j)) prices.note(0, cost * columns[j]);
  });
  const objective = prices.commonFactor(0) === 1 ? prices.fittingFactor(0, LARGEST) : prices.commonFactor(0);
  const changed = new ChangedProblem(problem, { origin, columns: SparseMatrix.fromDiagonal(columns), rows, objective });
  return { changed, objective };
}

/** A linear program in the units that its data suggest, sides and costs included. */
export function scaledToUnits(problem: ConicProblem, origin = farOrigin(problem)): ChangedProblem {
  const { variables, rows, objective } = unitsOf(new ChangedProblem(problem, { origin }).problem);
  const columns = SparseMatrix.fromDiagonal(variables);
  return new ChangedProblem(problem, { origin, columns, rows: rows.map((unit) => 1 / unit), objective: 1 / objective });
}

function farOrigin({ lower, upper }: ConicProblem): Float64Array {
  return lower.map((bound, j) => (bound >= FAR ? bound : upper[j] <= -FAR ? upper[j] : 0));
}

export interface ScaledSearch extends ScaledProblem {
  /** This is added to the points of `changed`. Integer variables are shifted, and never scaled. */
  readonly origin: Float64Array;
  /** Why HiGHS's bounds are not to be trusted. Its points are still of use, since they are checked. */
  readonly doubt: string | undefined;
}

/** A mixed-integer linear problem as HiGHS gets it. */
export function scaledForSearch(problem: ConicProblem, ownRows?: number): ScaledSearch {
  const origin = farOrigin(problem);
  const shifted = origin.some((value) => value !== 0) ? new ChangedProblem(problem, { origin }).problem : problem;
  const scaled = scaledIntoRange(withoutHugeIntegerBounds(tightenBigM(shifted)), ownRows);
  return { ...scaled, origin, doubt: doubtAbout(scaled.changed.problem, problem, ownRows) };
}

/**
 * HiGHS counts through the range of an integer variable in 32 bits, and can loop for ever on a bound beyond them.
 * Leaving such a bound out relaxes the problem, so the bound of the search holds, and its points are checked anyway.
 */
function withoutHugeIntegerBounds(problem: ConicProblem): ConicProblem {
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of problem.integers) {
    if (lower[j] < -LARGEST_INTEGER_BOUND) lower[j] = -Infinity;
    if (upper[j] > LARGEST_INTEGER_BOUND) upper[j] = Infinity;
  }
  return { ...problem, lower, upper };
}

/** The cuts of a cone inherit its coefficients, and mix them beyond what scaling can part. */
export function doubtAboutCones(problem: ConicProblem): string | undefined {
  const { matrix, offset } = problem.conic;
  const rows = {
    matrix,
    lower: offset,
    upper: offset,
    quadratic: [],
    names: Array.from(offset, (_, i) => `${i} of the cones`),
  };
  const asRows = { ...problem, costs: problem.costs.map(() => 0), rows };
  return doubtAbout(asRows, asRows);
}

/** Why HiGHS's search cannot be trusted on `scaled`, in the terms of the `original` problem. */
function doubtAbout(scaled: ConicProblem, original: ConicProblem, ownRows = Infinity): string | undefined {
  const { costs, lower, upper, rows, integers } = scaled;
  const matters = (value: number, j: number) => Math.abs(value) * Math.max(-lower[j], upper[j]) > NEGLIGIBLE_TERM;
  const hidden = costs.findIndex((cost, j) => Math.abs(cost) < VISIBLE.cost && matters(cost, j));
  if (hidden >= 0) {
    const name = original.variableNames?.[hidden] ?? hidden;
    return `The cost ${original.costs[hidden]} of variable ${name} is too small beside the others for HiGHS.`;
  }
  const ranges = new Ranges(rows.matrix.rows);
  rows.matrix.forEach((value, i, j) => {
    if (matters(value, j)) ranges.note(i, value);
  });
  const isInteger = new Set(integers);
  let doubt: string | undefined;
  rows.matrix.forEach((value, i, j) => {
    const isFree = rows.lower[i] <= -INFINITE_BOUND && rows.upper[i] >= INFINITE_BOUND;
    if (doubt || i >= ownRows || isFree || !matters(value, j)) return;
    const size = Math.abs(value);
    const isLarge = size > 2 * LARGEST || (isInteger.has(j) && size >= BIG_M * ranges.smallest[i]);
    if (!isLarge && size >= VISIBLE.entry) return;
    doubt = `${describeEntry(original, i, j)} is too ${isLarge ? "large" : "small"} beside the others for HiGHS.`;
  });
  return doubt;
}

export function describeEntry({ rows, variableNames }: ConicProblem, i: number, j: number): string {
  return `The coefficient ${rows.matrix.get(i, j)} of variable ${variableNames?.[j] ?? j} in row ${rows.names?.[i] ?? i}`;
}

/** The smallest and the largest size in each of several groups of numbers. */
class Ranges {
  readonly smallest: Float64Array;
  private readonly largest: Float64Array;

  constructor(length: number) {
    this.smallest = new Float64Array(length).fill(Infinity);
    this.largest = new Float64Array(length);
  }

  note(index: number, value: number): void {
    if (value === 0) return;
    this.smallest[index] = Math.min(this.smallest[index], Math.abs(value));
    this.largest[index] = Math.max(this.largest[index], Math.abs(value));
  }

  /** The factor for a group that is out of range as a whole, or else 1. */
  commonFactor(index: number): number {
    const [smallest, largest] = [this.smallest[index], this.largest[index]];
    if (largest === 0) return 1;
    if (largest < SMALLEST) return powerOfTwo(1 / largest);
    return smallest > LARGEST ? powerOfTwo(1 / smallest) : 1;
  }

  /** The factor that brings a wide group as far into range as it goes, raising none of it beyond `ceiling`. */
  fittingFactor(index: number, ceiling: number): number {
    const [smallest, largest] = [this.smallest[index], this.largest[index]];
    if (largest > LARGEST) return powerOfTwo(LARGEST / largest);
    return smallest < SMALLEST
      ? Math.max(1, powerOfTwo(Math.min(Math.sqrt(SMALLEST) / smallest, ceiling / largest)))
      : 1;
  }
}
