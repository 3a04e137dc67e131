import { multiply } from "@minorant/linalg";
import type { ConicProblem } from "../problem.js";
import { INFINITE_BOUND, Worst } from "../sums.js";
import { type Activities, activitiesAt } from "./activities.js";
import { forEachCone, isCurved, leastSufficient, liesInCone, SEARCH_PRECISION } from "./cone-membership.js";
import { choleskyRounding, sparseTest } from "./definiteness.js";
import { Coefficients, ROUNDING, roundingLimit, scaleOf } from "./scales.js";
import { blockTailError, coneTailError } from "./tail-error.js";
import { type Units, unitsOf } from "./units.js";

/** More would let the large sides of a problem in Unix time excuse a violation of seconds. */
export const MOST_BORROWED = 100;

/**
 * How far a point is from feasible. Each violation is relative to 1 + |side|, where the side is counted from zero or
 * from the bounds of the variables, whichever makes it smaller: times that start at an epoch get no scale from it.
 */
export class PrimalError {
  readonly worst = new Worst();
  /** The largest violation, with no scale from large sides or large coefficients. */
  distance = 0;
  readonly activities: Activities;
  /** The violations beyond rounding. Those of the blocks are what their diagonals lack at least. */
  readonly violations: { readonly bounds: Float64Array; readonly rows: Float64Array; readonly blocks: Float64Array[] };
  private readonly units: Units;
  /** The point nearest to zero within the bounds. */
  private readonly origin: Float64Array;
  /** The largest side, bound or constant that the point comes near, in its unit. */
  private readonly reach: number;

  /** `isProven` says that the blocks are known to hold, which saves their factorisations. */
  constructor(
    private readonly problem: ConicProblem,
    private readonly x: Float64Array,
    isProven = false,
  ) {
    this.units = unitsOf(problem);
    this.activities = activitiesAt(problem, x, 1);
    this.origin = originOf(problem);
    // An integer variable is exact, so its term belongs to the side. A big M then excuses nothing.
    for (const j of problem.integers) this.origin[j] = Math.round(x[j]);
    this.reach = this.findReach();
    const bounds = this.measureBounds();
    const rows = this.measureRows();
    this.measureCones();
    const blocks = problem.semidefinite.map(({ order }, k) =>
      isProven ? new Float64Array(order) : this.measureBlock(k),
    );
    this.violations = { bounds, rows, blocks };
  }

  private findReach(): number {
    const { problem, units, x, activities } = this;
    const { lower, upper, rows, conic } = problem;
    let reach = 1;
    const note = (side: number, terms: number, unit: number) => {
      const size = Math.abs(side);
      if (size <= 2 * terms && size < INFINITE_BOUND) reach = Math.max(reach, size / unit);
    };
    for (let j = 0; j < x.length; j++) {
      note(lower[j], Math.abs(x[j]), units.variables[j]);
      note(upper[j], Math.abs(x[j]), units.variables[j]);
    }
    for (let i = 0; i < rows.lower.length; i++) {
      note(rows.lower[i], activities.rows.sizes[i], units.rows[i]);
      note(rows.upper[i], activities.rows.sizes[i], units.rows[i]);
    }
    conic.offset.forEach((offset, i) => {
      note(offset, activities.conic.sizes[i] - Math.abs(offset), units.conic[i]);
    });
    return reach;
  }

  /** A constraint with a small side, such as a balance of flows, borrows some size from the sides of the others. */
  private scale(one: number, side: number, terms: number, unit: number): number {
    const borrowed = Math.min(this.reach * unit, MOST_BORROWED * one);
    return scaleOf(Math.max(one + side, borrowed), terms, unit);
  }

  private allowance(terms: number, scale: number, unit: number): number {
    return Math.min(ROUNDING * terms, roundingLimit(scale, this.reach * unit));
  }

  private measureBounds(): Float64Array {
    const { lower, upper, variableNames } = this.problem;
    return this.x.map((value, j) => {
      const below = lower[j] > -INFINITE_BOUND ? lower[j] - value : 0;
      const above = upper[j] < INFINITE_BOUND ? value - upper[j] : 0;
      if (below <= 0 && above <= 0 && Number.isFinite(value)) return 0;
      const side = below > above ? lower[j] : upper[j];
      const scale = scaleOf(1 + nearerSize(side, this.origin[j]), Math.abs(side), this.units.variables[j]);
      const violation = Math.max(0, Math.max(below, above) - ROUNDING * Math.abs(side));
      this.distance = Math.max(this.distance, violation);
      this.worst.note(violation / scale, "the bound of variable", j, variableNames);
      return violation;
    });
  }

  private measureRows(): Float64Array {
    const { matrix, lower, upper, quadratic, names } = this.problem.rows;
    const sums = this.activities.rows;
    const atOrigin = multiply(matrix, this.origin);
    const coefficients = Coefficients.ofRows(matrix);
    for (const { row, values } of quadratic) for (const value of values) coefficients.note(row, value);
    return sums.sizes.map((terms, i) => {
      const below = lower[i] > -INFINITE_BOUND ? -sums.minus(i, lower[i]) : 0;
      const above = upper[i] < INFINITE_BOUND ? sums.minus(i, upper[i]) : 0;
      if (below <= 0 && above <= 0) return 0;
      const side = below > above ? lower[i] : upper[i];
      const unit = this.units.rows[i];
      const scale = this.scale(coefficients.one(i), nearerSize(side, atOrigin[i]), terms + Math.abs(side), unit);
      const violation = Math.max(0, Math.max(below, above) - this.allowance(terms, scale, unit));
      this.distance = Math.max(this.distance, violation / coefficients.absolute(i));
      this.worst.note(violation / scale, "row", i, names);
      return violation;
    });
  }

  /** The error of a curved cone is the share of its own scale by which each entry has to move. */
  private measureCones(): void {
    const { matrix, offset, cones } = this.problem.conic;
    if (matrix.rows === 0) return;
    const { values, remainders, sizes } = this.activities.conic;
    const units = this.units.conic;
    const atOrigin = multiply(matrix, this.origin);
    const coefficients = Coefficients.ofRows(matrix);
    const scales = sizes.map((terms, i) =>
      this.scale(coefficients.one(i), nearerSize(-offset[i], atOrigin[i]), terms, units[i]),
    );
    const allowances = sizes.map((terms, i) => this.allowance(terms, scales[i], units[i]));
    forEachCone(cones, (cone, start, end, index) => {
      if (isCurved(cone)) {
        const entries = { values: values.subarray(start, end), remainders: remainders.subarray(start, end) };
        const errorBy = (scale: (row: number) => number, known: number) => {
          const suffices = (t: number) =>
            liesInCone(cone, entries, (i) => allowances[start + i] + t * scale(start + i));
          return suffices(known) ? known : Math.max(known, leastSufficient(suffices));
        };
        this.worst.note(
          errorBy((i) => scales[i], this.worst.error),
          "cone",
          index,
        );
        const tail = coneTailError(cone, entries.values, allowances.subarray(start, end), scales.subarray(start, end));
        this.worst.note(tail, "cone", index);
        this.distance = errorBy((i) => coefficients.absolute(i), this.distance);
        return;
      }
      for (let i = start; i < end; i++) {
        const violation = cone.kind === "zero" ? Math.abs(values[i]) : -values[i];
        if (violation <= allowances[i]) continue;
        this.worst.note((violation - allowances[i]) / scales[i], "cone", index);
        this.distance = Math.max(this.distance, (violation - allowances[i]) / coefficients.absolute(i));
      }
    });
  }

  /** The error of a block is the share of its own scale that each diagonal entry lacks. Large entries excuse no others. */
  private measureBlock(index: number): Float64Array {
    const { order, variables, rows, columns, values } = this.problem.semidefinite[index];
    const { triangle, sums } = this.activities.blocks[index];
    const units = this.units.semidefinite[index];
    const coefficients = new Coefficients(order);
    const [sides, atOrigin] = [new Float64Array(order), new Float64Array(order)];
    for (let k = 0; k < values.length; k++) {
      if (rows[k] !== columns[k]) continue;
      if (variables[k] < 0) sides[rows[k]] += values[k];
      else {
        coefficients.note(rows[k], values[k]);
        atOrigin[rows[k]] += values[k] * this.origin[variables[k]];
      }
    }
    const diagonal = triangle.columnStarts;
    const scales = sides.map((side, i) =>
      this.scale(coefficients.one(i), nearerSize(side, atOrigin[i]), sums.sizes[diagonal[i]], units[i]),
    );
    const allowances = scales.map((scale, i) => {
      // Where the factorisation's own rounding passes the limit, the matrix has to be definite by that margin.
      const doubt = choleskyRounding(order) * Math.abs(sums.values[diagonal[i]]);
      return Math.min(ROUNDING * sums.sizes[diagonal[i]] + doubt, roundingLimit(scale, this.reach * units[i]) - doubt);
    });
    const isDefinite = sparseTest(triangle, sums.values);
    const error = leastSufficient((t) => isDefinite((i) => allowances[i] + t * scales[i]));
    const tail = blockTailError(this.activities.blocks[index], allowances, scales);
    this.worst.note(Math.max(error, tail), "semidefinite block", index);
    this.distance = scales.reduce(
      (most, scale, i) => Math.max(most, (error * scale) / coefficients.absolute(i)),
      this.distance,
    );
    return scales.map((scale) => (error / SEARCH_PRECISION) * scale);
  }
}

/** The size of a side, counted from zero or from the value at the origin. */
function nearerSize(side: number, atOrigin: number): number {
  return Math.min(Math.abs(side), Math.abs(side - atOrigin));
}

/** The point nearest to zero within the bounds, and within the rows that are bounds in all but name. */
function originOf({ lower, upper, rows }: ConicProblem): Float64Array {
  const origin = lower.map((bound, j) => Math.max(bound, Math.min(0, upper[j])));
  const counts = new Int32Array(rows.matrix.rows);
  for (let k = 0; k < rows.matrix.nonzeros; k++) counts[rows.matrix.rowIndices[k]]++;
  for (const { row } of rows.quadratic) counts[row] = 0;
  rows.matrix.forEach((value, i, j) => {
    if (counts[i] !== 1 || value === 0) return;
    const nearest = Math.max(rows.lower[i], Math.min(0, rows.upper[i])) / value;
    if (Math.abs(nearest) > Math.abs(origin[j])) origin[j] = nearest;
  });
  return origin;
}
