import type { ConicProblem } from "../problem.js";
import { INFINITE_BOUND } from "../sums.js";

/**
 * The sizes that the data suggest for each variable, for the terms of each constraint, and for the objective. Dividing
 * by them brings every coefficient, side and cost as near to 1 as scaling can. They are powers of two.
 * @internal
 */
export interface Units {
  readonly variables: Float64Array;
  readonly rows: Float64Array;
  readonly conic: Float64Array;
  /** For the diagonal of each block. Entry (i, j) has the geometric mean of units i and j. */
  readonly semidefinite: readonly Float64Array[];
  readonly objective: number;
}

/** So many numbers, all within this factor of 1, are taken to be in their natural units, which saves the fit's memory. */
const PLAIN = { count: 2e5, range: 2 ** 10 };
/** The weight of a side or bound that zero satisfies. Such a side often stands for infinity, and then says nothing. */
const LOOSE_WEIGHT = 1 / 16;
/** The fit ends when the root mean square of its corrections, in binary orders of magnitude, is below this. */
const FIT_PRECISION = 0.02;
/** The fit may pass over so many numbers in all, but takes at least `FEWEST_PASSES`. */
const FIT_WORK = 2e7;
const FEWEST_PASSES = 4;
/** Units stay far enough from overflow for their products to be formed. */
const LARGEST_EXPONENT = 300;
const NONE = -1;

/** Visits a number in the constraints `p` and `q`, which differ only off a diagonal, that multiplies the variables `j` and `k`. */
type Visitor = (value: number, weight: number, p: number, q: number, j: number, k: number) => void;

const known = new WeakMap<ConicProblem, Units>();

/**
 * The least-squares fit of the logarithms of the data (Curtis and Reid, 1972). Unlike a scaling by largest entries, it
 * undoes any scaling of rows and columns, and follows a chain of rows through many orders of magnitude.
 * @internal
 */
export function unitsOf(problem: ConicProblem): Units {
  const units = known.get(problem) ?? fitUnits(problem);
  known.set(problem, units);
  return units;
}

/**
 * `problem` within other bounds and without integrality. It keeps its units, so a search fits them once for all nodes.
 * @internal
 */
export function relaxationOn(problem: ConicProblem, lower: Float64Array, upper: Float64Array): ConicProblem {
  const relaxed = { ...problem, lower, upper, integers: new Int32Array(0) };
  known.set(relaxed, unitsOf(problem));
  return relaxed;
}

function fitUnits(problem: ConicProblem): Units {
  const { costs, rows, conic, semidefinite } = problem;
  const lengths = [costs.length, 1, rows.lower.length, conic.offset.length, ...semidefinite.map(({ order }) => order)];
  const unknowns = lengths.reduce((sum, length) => sum + length, 0);
  const most = mostData(problem);
  const exponents =
    most >= PLAIN.count && isLargeAndPlain(problem)
      ? new Float64Array(unknowns)
      : new LogarithmicFit(problem, most, unknowns).solve();
  const all = exponents.map((e) => 2 ** Math.round(Math.max(-LARGEST_EXPONENT, Math.min(e, LARGEST_EXPONENT))));
  let end = 0;
  const [variables, objective, rowUnits, conicUnits, ...blocks] = lengths.map((length) => {
    end += length;
    return all.subarray(end - length, end);
  });
  let start = 0;
  for (const { kind, dimension } of conic.cones) {
    const [first, second] = conicUnits.subarray(start);
    if (kind === "rotatedSecondOrder") conicUnits.fill(Math.sqrt(first * second), start + 2, start + dimension);
    else if (kind !== "zero" && kind !== "nonnegative") conicUnits.fill(first, start, start + dimension);
    start += dimension;
  }
  return { variables, objective: objective[0], rows: rowUnits, conic: conicUnits, semidefinite: blocks };
}

/** A limit on the count of numbers that `forEachDatum` visits. */
function mostData({ costs, quadratic, rows, conic, semidefinite }: ConicProblem): number {
  const vectors = 3 * costs.length + 2 * rows.lower.length + conic.offset.length;
  const matrices = [rows.matrix, conic.matrix, ...(quadratic ? [quadratic] : []), ...rows.quadratic, ...semidefinite];
  return matrices.reduce((sum, { values }) => sum + values.length, vectors);
}

function isLargeAndPlain(problem: ConicProblem): boolean {
  let count = 0;
  let isPlain = true;
  forEachDatum(problem, (value) => {
    count++;
    isPlain &&= Math.abs(value) <= PLAIN.range && Math.abs(value) * PLAIN.range >= 1;
  });
  return isPlain && count >= PLAIN.count;
}

/** The unknowns are numbered: variables, objective, rows, conic rows, diagonals of blocks. */
function forEachDatum(problem: ConicProblem, visitor: Visitor): void {
  const { costs, quadratic, lower, upper, rows, conic, semidefinite } = problem;
  const visit = (value: number, p: number, q: number, j: number, k = NONE, weight = 1) => {
    if (value !== 0) visitor(value, weight, p, q, j, k);
  };
  const visitSides = (low: number, high: number, p: number) => {
    if (Math.abs(low) < INFINITE_BOUND) visit(low, p, p, NONE, NONE, low > 0 || low === high ? 1 : LOOSE_WEIGHT);
    if (Math.abs(high) < INFINITE_BOUND && high !== low) visit(high, p, p, NONE, NONE, high < 0 ? 1 : LOOSE_WEIGHT);
  };
  const objective = costs.length;
  for (let j = 0; j < costs.length; j++) {
    visit(costs[j], objective, objective, j);
    visitSides(lower[j], upper[j], j);
  }
  quadratic?.forEach((value, i, j) => {
    visit(value, objective, objective, i, j);
  });
  const firstRow = objective + 1;
  const { columnStarts, rowIndices, values } = rows.matrix;
  for (let j = 0; j < costs.length; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++)
      if (values[k] !== 0) visitor(values[k], 1, firstRow + rowIndices[k], firstRow + rowIndices[k], j, NONE);
  }
  for (let i = 0; i < rows.lower.length; i++) visitSides(rows.lower[i], rows.upper[i], firstRow + i);
  for (const { row, first, second, values } of rows.quadratic) {
    for (let k = 0; k < values.length; k++) visit(values[k], firstRow + row, firstRow + row, first[k], second[k]);
  }
  const firstConic = firstRow + rows.lower.length;
  const [p, q] = sharedUnits(problem, firstConic);
  conic.matrix.forEach((value, i, j) => {
    visit(value, p[i], q[i], j);
  });
  for (let i = 0; i < p.length; i++) visit(conic.offset[i], p[i], q[i], NONE);
  let first = firstConic + p.length;
  for (const { order, variables, rows, columns, values } of semidefinite) {
    for (let k = 0; k < values.length; k++) visit(values[k], first + rows[k], first + columns[k], variables[k]);
    first += order;
  }
}

/** A curved cone has one unit. A rotated cone has two, like a block of order 2, and its tail has their mean. */
function sharedUnits({ conic }: ConicProblem, first: number): [Int32Array, Int32Array] {
  const p = Int32Array.from(conic.offset, (_, i) => first + i);
  const q = p.slice();
  let start = 0;
  for (const { kind, dimension } of conic.cones) {
    const isRotated = kind === "rotatedSecondOrder";
    if (kind !== "zero" && kind !== "nonnegative") {
      p.fill(first + start, start + (isRotated ? 2 : 0), start + dimension);
      q.fill(first + start + Number(isRotated), start + (isRotated ? 2 : 0), start + dimension);
    }
    start += dimension;
  }
  return [p, q];
}

/** Minimises Σ weight·(log₂|value| + eⱼ + eₖ − (e_p + e_q)/2)² over the exponents e, by conjugate gradients. */
class LogarithmicFit {
  /** Four for each number. A missing variable points at a last unknown, which stays 0. */
  private readonly places: Int32Array;
  private readonly weights: Float32Array;
  private readonly diagonal: Float64Array;
  private readonly residual: Float64Array;

  constructor(problem: ConicProblem, most: number, unknowns: number) {
    const [places, weights] = [new Int32Array(4 * most), new Float32Array(most)];
    const [diagonal, residual] = [new Float64Array(unknowns + 1), new Float64Array(unknowns + 1)];
    let at = 0;
    // The loops call nothing, since a small problem is solved before the compiler would inline a call.
    forEachDatum(problem, (value, weight, p, q, first, second) => {
      const j = first === NONE ? unknowns : first;
      const k = second === NONE ? unknowns : second;
      const amount = -weight * Math.log2(Math.abs(value));
      places[4 * at] = p;
      places[4 * at + 1] = q;
      places[4 * at + 2] = j;
      places[4 * at + 3] = k;
      weights[at++] = weight;
      diagonal[p] += weight / 2;
      diagonal[q] += weight / 2;
      diagonal[j] += weight;
      diagonal[k] += weight;
      residual[p] -= amount / 2;
      residual[q] -= amount / 2;
      residual[j] += amount;
      residual[k] += amount;
    });
    diagonal[unknowns] = 0;
    [this.places, this.weights, this.diagonal, this.residual] = [places, weights.subarray(0, at), diagonal, residual];
  }

  solve(): Float64Array {
    const { diagonal, residual, weights } = this;
    const { length } = diagonal;
    const [exponents, correction, direction, image] = [0, 1, 2, 3].map(() => new Float64Array(length));
    const passes = Math.max(FEWEST_PASSES, Math.min(length, FIT_WORK / weights.length));
    for (let pass = 0, previous = Infinity; pass < passes; pass++) {
      let size = 0;
      for (let i = 0; i < length; i++) {
        correction[i] = diagonal[i] > 0 ? residual[i] / diagonal[i] : 0;
        size += residual[i] * correction[i];
      }
      if (size <= FIT_PRECISION ** 2 * weights.length) break;
      for (let i = 0; i < length; i++) direction[i] = correction[i] + (size / previous) * direction[i];
      const step = size / this.multiply(direction, image);
      if (!Number.isFinite(step)) break;
      for (let i = 0; i < length; i++) {
        exponents[i] += step * direction[i];
        residual[i] -= step * image[i];
      }
      previous = size;
    }
    return exponents.subarray(0, length - 1);
  }

  /** Applies the matrix of the normal equations, and returns the curvature along `e`. */
  private multiply(e: Float64Array, into: Float64Array): number {
    const { places, weights } = this;
    into.fill(0);
    let curvature = 0;
    for (let at = 0, place = 0; at < weights.length; at++, place += 4) {
      const p = places[place];
      const q = places[place + 1];
      const j = places[place + 2];
      const k = places[place + 3];
      const change = e[j] + e[k] - (e[p] + e[q]) / 2;
      const amount = weights[at] * change;
      curvature += amount * change;
      into[p] -= amount / 2;
      into[q] -= amount / 2;
      into[j] += amount;
      into[k] += amount;
    }
    return curvature;
  }
}
