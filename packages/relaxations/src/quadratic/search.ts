// A local search: coordinate ascent on the augmented Lagrangian of the rows, with the method of multipliers around it.
// Without rows, each move is the exact maximum along its coordinate.
import { FEASIBILITY, isFeasible, type QuadraticProgram, sizeOver, valueAt } from "./program.js";

/** How one function depends on one variable: its slope is `slope + 2·square·x + Σ values · x[partners]`. */
interface Dependence {
  /** A row, or the number of rows for the objective. */
  readonly row: number;
  slope: number;
  square: number;
  readonly partners: number[];
  readonly values: number[];
  /** The slope at the present point. */
  now: number;
}

const MAX_SWEEPS = 100;
const MAX_ROUNDS = 60;
/** The penalty grows by this factor in each round that does not halve the violation. */
const PENALTY_GROWTH = 3;
/** Sweeps end once they gain less than this share of the objective's size. */
const LEAST_GAIN = 1e-15;

/** What it costs to try the moves of one variable in one function, in multiplications. */
const OVERHEAD = 30;

export class LocalSearch {
  /** The multiplications so far. */
  work = 0;
  private readonly dependences: Dependence[][];
  private readonly size: number;
  /** For each row, the penalty at the start of a search. */
  private readonly firstPenalties: Float64Array;
  private penalties: Float64Array;
  /** The rows' multipliers over their penalties. */
  private readonly shifts: Float64Array;
  private readonly activities: Float64Array;

  constructor(private readonly program: QuadraticProgram) {
    const { rows, objective, lower, upper } = program;
    const lists: Dependence[][] = Array.from(lower, () => []);
    [...rows, objective].forEach(({ linear, products }, row) => {
      const of = (j: number) => {
        if (lists[j].at(-1)?.row !== row) lists[j].push({ row, slope: 0, square: 0, partners: [], values: [], now: 0 });
        return lists[j][lists[j].length - 1];
      };
      for (const { variable, value } of linear) of(variable).slope += value;
      for (const { first, second, value } of products) {
        if (first === second) of(first).square += value;
        for (const [j, partner] of first === second
          ? []
          : [
              [first, second],
              [second, first],
            ]) {
          of(j).partners.push(partner);
          of(j).values.push(value);
        }
      }
    });
    this.dependences = lists;
    const widths = lower.map((bound, j) => (Number.isFinite(upper[j] - bound) ? upper[j] - bound : 1));
    this.size = sizeOver({ ...objective, offset: 0 }, widths) || 1;
    // At first, to move a row by its mean term costs about what one variable can gain.
    this.firstPenalties = Float64Array.from(
      rows,
      (row) => this.size / lower.length / (sizeOver(row, widths) / (row.linear.length + row.products.length) || 1) ** 2,
    );
    this.penalties = this.firstPenalties;
    this.shifts = new Float64Array(rows.length);
    this.activities = new Float64Array(rows.length);
  }

  /** A feasible local maximum near the point, if one is found before `work` reaches the limit. `firmness` scales the penalty. */
  improve(point: Float64Array, firmness: number, limit: number): Float64Array | undefined {
    const { rows, lower, upper, isInteger } = this.program;
    const { shifts, activities } = this;
    const x = point.map((entry, j) => Math.min(Math.max(isInteger[j] ? Math.round(entry) : entry, lower[j]), upper[j]));
    this.penalties = this.firstPenalties.map((penalty) => firmness * penalty);
    shifts.fill(0);
    for (let round = 0, last = Infinity; round < MAX_ROUNDS; round++) {
      for (const [r, row] of rows.entries()) activities[r] = valueAt(row, x);
      for (let sweep = 0; sweep < MAX_SWEEPS && this.sweep(x) > LEAST_GAIN * this.size && this.work < limit; sweep++);
      let violation = 0;
      for (let r = 0; r < rows.length; r++) {
        const shift = this.excess(r, activities[r]);
        violation = Math.max(violation, Math.abs(shift - shifts[r]) / (1 + Math.abs(activities[r])));
        shifts[r] = shift;
      }
      if (violation <= FEASIBILITY / 2 || this.work >= limit) break;
      if (violation > last / 2) {
        this.penalties = this.penalties.map((penalty) => PENALTY_GROWTH * penalty);
        for (let r = 0; r < rows.length; r++) shifts[r] /= PENALTY_GROWTH;
      }
      last = violation;
    }
    return isFeasible(this.program, x) ? x : undefined;
  }

  /** How far the shifted activity lies above its range, or below it if negative. */
  private excess(row: number, activity: number): number {
    const { lower, upper } = this.program.rows[row];
    const shifted = activity + this.shifts[row];
    return shifted - Math.min(Math.max(shifted, lower), upper);
  }

  /** Moves each variable once, to the best of its bounds, its neighbours and the Newton point. Returns the gain. */
  private sweep(x: Float64Array): number {
    const { lower, upper, isInteger } = this.program;
    const { activities } = this;
    let total = 0;
    for (let j = 0; j < x.length; j++) {
      const newton = this.newtonStep(j, x);
      let [best, target] = [0, x[j]];
      for (const move of isInteger[j]
        ? [Math.round(newton), 1, -1, Infinity, -Infinity]
        : [newton, newton / 4, Infinity, -Infinity]) {
        const candidate = Math.min(Math.max(x[j] + move, lower[j]), upper[j]);
        const gain = Number.isFinite(candidate) && candidate !== x[j] ? this.gain(j, candidate - x[j]) : 0;
        if (gain > best) [best, target] = [gain, candidate];
      }
      const step = target - x[j];
      for (const { row, now, square } of this.dependences[j])
        if (row < activities.length) activities[row] += step * (now + step * square);
      x[j] = target;
      total += best;
    }
    return total;
  }

  /** Brings the variable's slopes up to date. The curvature counts every row, so that the step does not overshoot one. */
  private newtonStep(j: number, x: Float64Array): number {
    let [slope, curvature, dormant] = [0, 0, 0];
    for (const dependence of this.dependences[j]) {
      const { row, square, partners, values } = dependence;
      let now = dependence.slope + 2 * square * x[j];
      for (let k = 0; k < partners.length; k++) now += values[k] * x[partners[k]];
      dependence.now = now;
      this.work += partners.length + OVERHEAD;
      const [penalty, excess] =
        row < this.activities.length ? [this.penalties[row], this.excess(row, this.activities[row])] : [0, 0];
      const pull = penalty > 0 ? -penalty * excess : 1;
      slope += pull * now;
      curvature -= 2 * pull * square;
      if (excess === 0) dormant += penalty * now * now;
      else curvature += penalty * now * now;
    }
    return slope / (curvature > 0 ? curvature : dormant) || 0;
  }

  private gain(j: number, step: number): number {
    let gain = 0;
    for (const { row, now, square } of this.dependences[j]) {
      const change = step * (now + step * square);
      if (row === this.activities.length) gain += change;
      else
        gain -=
          (this.penalties[row] / 2) *
          (this.excess(row, this.activities[row] + change) ** 2 - this.excess(row, this.activities[row]) ** 2);
    }
    return gain;
  }
}
