import { NumericalError } from "@minorant/core";
import { addVector, vectorDot } from "@minorant/linalg";
import type { GroundData } from "@minorant/modifications";
import { ActiveSetSolver, type Subproblem, type SubproblemSolution } from "@minorant/qp";

/** A point may violate a row by this much, relative to the sizes of the row's terms. */
const FEASIBILITY = 1e-10;
/** A smaller violation is mended too where that is possible, since a large multiplier turns it into a false descent. */
const WANTED_FEASIBILITY = 1e-12;
/** A projection that fails aims this much wider than the rows, so that dependent equations agree in spite of rounding. */
const WIDENING = 1e-12;
/** In a proof that the set is empty, a sum that cancels to this share of its terms counts as zero. */
const CANCELLATION = 1e-9;
/** A direction may approach a bound or a row at this share of its length, and still count as open. */
const RECESSION = 1e-6;

type StepLimits = Pick<Subproblem, "bounds" | "rows">;

/** The points within bounds and linear rows, with the objective's linear part. It is immutable. */
export class GroundSet {
  readonly dimension: number;
  readonly hasBounds: boolean;
  /** Absent if they are all zero. */
  readonly costs: Float64Array | undefined;
  private cached: { readonly center: Float64Array; readonly limits: StepLimits } | undefined;

  /** `margins` says by how much each row has been tightened. A projection tries to keep at least half of that. */
  constructor(
    readonly data: GroundData,
    private readonly margins?: readonly number[],
  ) {
    this.dimension = data.lower.length;
    this.hasBounds = data.lower.some(Number.isFinite) || data.upper.some(Number.isFinite);
    this.costs = data.costs.some((cost) => cost !== 0) ? data.costs : undefined;
  }

  linearValue(point: Float64Array): number {
    return this.data.offset + (this.costs ? vectorDot(this.costs, point) : 0);
  }

  /** The set as limits on the step from a feasible centre. The step 0 always satisfies them. */
  stepLimits(center: Float64Array): StepLimits {
    if (this.cached?.center !== center) {
      const limits = this.limitsAround(center, 0);
      limits.rows?.lower.set(limits.rows.lower.map((limit) => Math.min(limit, 0)));
      limits.rows?.upper.set(limits.rows.upper.map((limit) => Math.max(limit, 0)));
      this.cached = { center, limits };
    }
    return this.cached.limits;
  }

  /** centre + step, exactly on a bound where the step is. */
  move(center: Float64Array, step: Float64Array): Float64Array {
    const { lower, upper } = this.data;
    const point = new Float64Array(center.length);
    for (let i = 0; i < point.length; i++) {
      if (step[i] <= lower[i] - center[i]) point[i] = lower[i];
      else if (step[i] >= upper[i] - center[i]) point[i] = upper[i];
      else point[i] = Math.min(Math.max(center[i] + step[i], lower[i]), upper[i]);
    }
    return point;
  }

  /** Whether a bound or a row lies ahead in this direction, apart from entries that are small beside the largest. */
  closes(direction: Float64Array): boolean {
    const { lower, upper, rows } = this.data;
    const longest = direction.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    const isAhead = (move: number, size: number, low: number, high: number) =>
      Math.abs(move) > RECESSION * size && Number.isFinite(move > 0 ? high : low);
    const { activities } = this.activities(direction);
    const { sizes } = this.activities(direction.map(() => longest));
    return (
      direction.some((move, i) => isAhead(move, longest, lower[i], upper[i])) ||
      activities.some((move, r) => isAhead(move, sizes[r], rows.lower[r], rows.upper[r]))
    );
  }

  /** The nearest point of the set, or nothing if the set is proven empty. A point of the set is returned itself. */
  project(point: Float64Array): Float64Array | undefined {
    const { dimension, data } = this;
    let nearest = point;
    for (let i = 0; this.hasBounds && i < dimension && nearest === point; i++) {
      if (point[i] < data.lower[i] || point[i] > data.upper[i]) nearest = this.move(point, new Float64Array(dimension));
    }
    if (this.satisfiesRows(nearest, WANTED_FEASIBILITY, this.margins)) return nearest;
    const exact = this.shortestStep(point, 0);
    const moved = exact.status === "solved" && this.move(point, exact.step);
    if (moved && this.satisfiesRows(moved)) return moved;
    // Later rounds only remove the rounding errors of the first.
    for (let round = 0, from = point; !this.satisfiesRows(nearest); round++, from = nearest) {
      if (round === 4)
        throw new NumericalError("The rows are too ill-conditioned to find a point that satisfies them.");
      const { status, step, rowMultipliers } = this.shortestStep(from, WIDENING);
      if (status !== "solved" && this.provesEmpty(rowMultipliers)) return undefined;
      nearest = this.move(from, step);
    }
    return nearest;
  }

  private shortestStep(from: Float64Array, widening: number): SubproblemSolution {
    const { dimension } = this;
    return new ActiveSetSolver().solve({
      ...this.limitsAround(from, widening),
      ...{ dimension, blocks: [], weight: 1, metric: {}, centerValue: 0, tolerance: { absolute: 0, relative: 0 } },
    });
  }

  private satisfiesRows(point: Float64Array, share = FEASIBILITY, margins?: readonly number[]): boolean {
    const { lower, upper } = this.data.rows;
    if (lower.length === 0) return true;
    const { activities, sizes } = this.activities(point);
    const allowed = (r: number) => (margins?.[r] ? margins[r] / 2 : share * sizes[r]);
    return activities.every((value, r) => Math.max(lower[r] - value, value - upper[r]) <= allowed(r));
  }

  /** Multipliers that are only rounding errors would leave entries that nothing cancels, so it also tries without them. */
  private provesEmpty(multipliers: Float64Array): boolean {
    const { sizes } = this.activities(new Float64Array(this.dimension));
    const largest = multipliers.reduce((most, nu, r) => Math.max(most, Math.abs(nu) * sizes[r]), 0);
    const clean = multipliers.map((nu, r) => (Math.abs(nu) * sizes[r] < CANCELLATION * largest ? 0 : nu));
    return this.isFarkasProof(multipliers) || this.isFarkasProof(clean);
  }

  /** Farkas: ν'Ay is at least the rows' `demand` on the set, but at most `reach` within the bounds. */
  private isFarkasProof(multipliers: Float64Array): boolean {
    const { lower, upper, rows } = this.data;
    const { columnStarts, rowIndices, values } = rows.matrix;
    let demand = 0;
    let size = 0;
    multipliers.forEach((nu, r) => {
      const term = nu === 0 ? 0 : nu * (nu > 0 ? rows.lower[r] : rows.upper[r]);
      demand += term;
      size += Math.abs(term);
    });
    let reach = 0;
    for (let j = 0; j < this.dimension; j++) {
      let sum = 0;
      let terms = 0;
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        sum += multipliers[rowIndices[k]] * values[k];
        terms += Math.abs(multipliers[rowIndices[k]] * values[k]);
      }
      const bound = sum > 0 ? upper[j] : lower[j];
      if (Number.isFinite(bound) || Math.abs(sum) > CANCELLATION * terms) reach += sum * bound;
    }
    return demand - reach > FEASIBILITY * size;
  }

  private limitsAround(center: Float64Array, widening: number): StepLimits {
    const { lower, upper, rows } = this.data;
    const bounds = this.hasBounds ? { lower: minus(lower, center), upper: minus(upper, center) } : undefined;
    if (rows.lower.length === 0) return { bounds };
    const { activities, sizes } = this.activities(center);
    return {
      bounds,
      rows: {
        matrix: rows.matrix,
        lower: rows.lower.map((bound, r) => bound - activities[r] - widening * sizes[r]),
        upper: rows.upper.map((bound, r) => bound - activities[r] + widening * sizes[r]),
      },
    };
  }

  /** Ay, and the size Σ |aⱼ|·(1 + |yⱼ|) against which a row's violation is measured. */
  private activities(point: Float64Array): { activities: Float64Array; sizes: Float64Array } {
    const { rows, columnStarts, rowIndices, values } = this.data.rows.matrix;
    const activities = new Float64Array(rows);
    const sizes = new Float64Array(rows);
    for (let j = 0; j < point.length; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        activities[rowIndices[k]] += values[k] * point[j];
        sizes[rowIndices[k]] += Math.abs(values[k]) * (1 + Math.abs(point[j]));
      }
    }
    return { activities, sizes };
  }
}

function minus(a: Float64Array, b: Float64Array): Float64Array {
  const difference = a.slice();
  addVector(-1, b, difference);
  return difference;
}
