// Accelerated projected gradients (Beck and Teboulle, 2009) with adaptive restarts (O'Donoghue and Candès, 2015), on the
// dual of the subproblem: maximise values'x + min { s'd + weight·d'Dd/2 : d within the bounds } for s = costs + Cx.
// Its gradient is values + C'd, the heights of the columns at the step d.
import { addScaled, addVector, dot, vectorDot } from "@minorant/linalg";
import type { Subproblem, SubproblemSolution } from "../subproblem.js";
import { Spectraplex } from "./spectraplex.js";

/** Multipliers, with their aggregate and their step. */
interface Iterate {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly d: Float64Array;
}

/** The gap costs about half an iteration, so it is measured only once in so many. */
const CHECK_INTERVAL = 4;
/** The estimate of the gradient's Lipschitz constant falls at each step, and rises where a step proves it too low. */
const LIPSCHITZ = { fall: 0.95, rise: 1.5 };

export class ProjectedGradientMethod {
  private readonly sets: Spectraplex[] = [];
  private readonly size: number;
  /** 1 / (weight·Dᵢ). */
  private readonly compliance: Float64Array;

  constructor(private readonly problem: Subproblem) {
    const { blocks, metric, weight, dimension } = problem;
    for (const block of blocks) this.sets.push(new Spectraplex(block, this.sets.at(-1)?.end ?? 0));
    this.size = this.sets.at(-1)?.end ?? 0;
    this.compliance =
      metric.diagonal?.map((entry) => 1 / (weight * entry)) ?? new Float64Array(dimension).fill(1 / weight);
  }

  run(maxIterations: number): SubproblemSolution {
    const first = new Float64Array(this.size);
    for (const set of this.sets) set.begin(first);
    let current = this.iterate(first);
    let ahead = current;
    let heights = this.heights(ahead);
    let lipschitz = this.guessLipschitz(current, heights);
    let momentum = 1;
    for (let iterations = 1, check = 1; iterations <= maxIterations; iterations++) {
      const x = addScaled(1 / lipschitz, heights, ahead.x.slice());
      if (!Number.isFinite(dot(x, x))) break;
      for (const set of this.sets) set.project(x);
      const next = this.iterate(x);
      const bend = curvature(ahead, next);
      if (bend > lipschitz) {
        lipschitz = Math.max(LIPSCHITZ.rise * lipschitz, bend);
        continue;
      }
      lipschitz *= LIPSCHITZ.fall;
      if (iterations >= check) {
        const solution = this.solution(next, iterations);
        if (solution.status === "solved") return solution;
        check = iterations + CHECK_INTERVAL;
      }
      let agreement = 0;
      for (let j = 0; j < x.length; j++) agreement += (x[j] - current.x[j]) * (x[j] - ahead.x[j]);
      const last = agreement < 0 ? 1 : momentum;
      momentum = (1 + Math.sqrt(1 + 4 * last ** 2)) / 2;
      const share = (last - 1) / momentum;
      const s = extrapolate(current.s, next.s, share);
      ahead = { x: extrapolate(current.x, x, share), s, d: this.step(s) };
      heights = this.heights(ahead);
      current = next;
    }
    return this.solution(current, maxIterations);
  }

  /** The curvature along the gradient is a fair start. Where there is none, the first step moves x by about its length. */
  private guessLipschitz(from: Iterate, heights: Float64Array): number {
    const scale = Math.sqrt(dot(heights, heights) / dot(from.x, from.x)) || 1;
    const x = addScaled(1 / scale, heights, from.x.slice());
    for (const set of this.sets) set.project(x);
    const bend = curvature(from, this.iterate(x));
    return bend > 0 ? bend : scale;
  }

  private iterate(x: Float64Array): Iterate {
    const { costs, dimension } = this.problem;
    const s = costs?.slice() ?? new Float64Array(dimension);
    for (const { block, start, end } of this.sets) {
      for (const [j, column] of block.columns.entries()) addVector(x[start + j], column, s);
      block.operator?.addTimes(x.subarray(start + block.columns.length, end), s);
    }
    return { x, s, d: this.step(s) };
  }

  private step(s: Float64Array): Float64Array {
    const { compliance } = this;
    const { bounds } = this.problem;
    const d = new Float64Array(s.length);
    for (let i = 0; i < d.length; i++) d[i] = -s[i] * compliance[i];
    for (let i = 0; bounds && i < d.length; i++) d[i] = Math.min(Math.max(d[i], bounds.lower[i]), bounds.upper[i]);
    return d;
  }

  private heights({ d }: Iterate): Float64Array {
    const heights = new Float64Array(this.size);
    for (const { block, start, end } of this.sets) {
      for (const [j, column] of block.columns.entries()) heights[start + j] = vectorDot(column, d);
      if (block.operator) heights.set(block.operator.transposedTimes(d), start + block.columns.length);
      for (let j = start; j < end; j++) heights[j] += block.values[j - start];
    }
    return heights;
  }

  /** The iterate as a solution. Its duality gap is by how much the models exceed its aggregate at its step. */
  private solution(iterate: Iterate, iterations: number): SubproblemSolution {
    const { sets, compliance } = this;
    const { centerValue, costs, tolerance } = this.problem;
    const { x, s, d } = iterate;
    const heights = this.heights(iterate);
    const multipliers = sets.map(({ start, end }) => x.slice(start, end));
    const blockValues = Float64Array.from(sets, ({ start, end }, b) =>
      dot(multipliers[b], heights.subarray(start, end)),
    );
    const gap = sets.reduce((sum, set, b) => sum + set.support(heights) - blockValues[b], 0);
    const descent = centerValue - blockValues.reduce((sum, value) => sum + value, costs ? dot(costs, d) : 0);
    const status = gap <= tolerance.absolute + tolerance.relative * Math.max(descent, 0) ? "solved" : "stalled";
    const boundMultipliers = s.map((entry, i) => (d[i] === -entry * compliance[i] ? 0 : entry + d[i] / compliance[i]));
    const rowMultipliers = new Float64Array(0);
    return { status, step: d, multipliers, blockValues, boundMultipliers, rowMultipliers, iterations };
  }
}

/** The mean second derivative of the negated dual between two iterates. */
function curvature(from: Iterate, to: Iterate): number {
  let rise = 0;
  let square = 0;
  for (let i = 0; i < to.s.length; i++) rise -= (to.s[i] - from.s[i]) * (to.d[i] - from.d[i]);
  for (let j = 0; j < to.x.length; j++) square += (to.x[j] - from.x[j]) ** 2;
  return square > 0 ? rise / square : 0;
}

function extrapolate(from: Float64Array, to: Float64Array, share: number): Float64Array {
  const beyond = new Float64Array(to.length);
  for (let i = 0; i < to.length; i++) beyond[i] = to[i] + share * (to[i] - from[i]);
  return beyond;
}
