import { withMeansOfCopies } from "../lagrangian/fractional.js";
import type { RunState } from "../run/state.js";
import type { Structure } from "../structure/structure.js";
import { clamp, pick, range } from "../vectors.js";

/** What the blocks choose near the multipliers y: for each its mean point, and one of its solutions. */
export interface Guide {
  readonly y: Float64Array;
  readonly means: readonly Float64Array[];
  readonly points: readonly Float64Array[];
}

/** Values for the master's columns. The feasible point that is nearest in the weighted 1-norm is to be tried. */
export interface Proposal {
  readonly target: Float64Array;
  readonly weights: Float64Array;
}

/** The copies' mean, their mean distance from it, and weights that make the columns comparable. */
interface Spread {
  readonly mean: Float64Array;
  readonly deviations: Float64Array;
  readonly weights: Float64Array;
}

/** How many deviations the mean is moved to its safe side. */
const MARGINS = [0, 1, 2, 0.5];
/** A step from the incumbent starts at this share of the column's size, and halves until it is below the second. */
const STEP = { first: 1 / 8, last: 1 / 512 };
/** The column that a step moves is so much heavier than those that have to follow it. */
const MOVED_WEIGHT = 1e3;

/** Proposes common values for the linking columns, from three sources. One that succeeds gets more of the work. */
export class Proposals {
  private readonly safeSides: Int8Array;
  private readonly isInteger: Set<number>;
  private readonly spent = [0, 0, 0];
  private margin = 0;
  /** The pattern search: each column's relative step, and the next move, two to a column. */
  private readonly steps: Float64Array;
  private move = 0;

  constructor(private readonly state: RunState) {
    this.safeSides = safeSidesOf(state.structure);
    this.isInteger = new Set(state.structure.master.integers);
    this.steps = new Float64Array(this.safeSides.length).fill(STEP.first);
  }

  /** Each proposal must have been tried before the next is asked for. */
  *of(guide: Guide): Generator<Proposal> {
    const { state, spent } = this;
    const spread = spreadOf(state.structure, guide);
    const sources = [this.means(spread), this.choices(spread, guide), this.neighbours(spread)];
    for (let open = range(0, sources.length); open.length > 0; ) {
      const source = open.reduce((a, b) => (spent[b] < spent[a] ? b : a));
      const { done, value } = sources[source].next();
      if (done) {
        open = open.filter((other) => other !== source);
        continue;
      }
      const { work, x } = state;
      try {
        yield value;
      } finally {
        spent[source] = (spent[source] + state.work - work) / (state.x === x ? 1 : 2);
      }
    }
  }

  /** A column that is a little short can cost a block far more than one that is a little too generous. */
  private *means({ mean, deviations, weights }: Spread): Generator<Proposal> {
    for (const _ of MARGINS) {
      const margin = MARGINS[this.margin++ % MARGINS.length];
      yield { target: mean.map((value, j) => value + margin * this.safeSides[j] * deviations[j]), weights };
    }
  }

  /** The copies of single blocks, those nearest to the mean first. */
  private *choices({ mean, weights }: Spread, { points }: Guide): Generator<Proposal> {
    const { blocks } = this.state.structure;
    const distances = blocks.map(({ copies }, k) =>
      copies.reduce((sum, column, j) => sum + weights[column] * Math.abs(points[k][j] - mean[column]), 0),
    );
    for (const k of range(0, blocks.length).sort((a, b) => distances[a] - distances[b])) {
      const target = mean.slice();
      for (const [j, column] of blocks[k].copies.entries()) target[column] = points[k][j];
      yield { target, weights };
    }
  }

  /** The incumbent with one column moved. It ends when no move of the smallest size helps. */
  private *neighbours({ deviations, weights }: Spread): Generator<Proposal> {
    const { state, steps } = this;
    const { master, masterColumns } = state.structure;
    for (let idle = 0; state.x && idle < 2 * steps.length; idle++) {
      const { x } = state;
      const j = this.move >> 1;
      const direction = this.move % 2 === 0 ? 1 : -1;
      this.move = (this.move + 1) % (2 * steps.length);
      const target = pick(x, masterColumns);
      const step = steps[j] * (Math.abs(target[j]) + deviations[j]);
      const wish = target[j] + direction * (this.isInteger.has(j) ? Math.max(1, Math.round(step)) : step);
      const value = clamp(wish, master.lower[j], master.upper[j]);
      if (direction < 0 && steps[j] > STEP.last) {
        steps[j] /= 2;
        idle = 0;
      }
      if (value === target[j]) continue;
      target[j] = value;
      yield { target, weights: weights.map((weight, i) => (i === j ? MOVED_WEIGHT * weight : weight)) };
      if (state.x === x) continue;
      steps[j] = Math.min(2 * steps[j], 1);
      idle = 0;
    }
  }
}

function spreadOf(structure: Structure, { means, points }: Guide): Spread {
  const { master, blocks } = structure;
  const origin = master.lower.map((lower, j) => clamp(0, lower, master.upper[j]));
  const mean = withMeansOfCopies(structure, origin, means);
  const distances = blocks.map(({ copies }, k) =>
    Float64Array.from(copies, (column, j) => Math.abs(points[k][j] - mean[column])),
  );
  const deviations = withMeansOfCopies(structure, new Float64Array(mean.length), distances);
  return { mean, deviations, weights: mean.map((value, j) => 1 / (deviations[j] + Math.abs(value) + 1e-3)) };
}

/** For each column of the master: 1 if raising it only loosens the blocks' rows, −1 if lowering it does, and else 0. */
function safeSidesOf({ master, blocks }: Structure): Int8Array {
  const [isHeldUp, isHeldDown] = [0, 0].map(() => new Int8Array(master.costs.length));
  for (const { problem, copies } of blocks) {
    const { matrix, lower, upper } = problem.rows;
    copies.forEach((column, j) => {
      for (let k = matrix.columnStarts[j]; k < matrix.columnStarts[j + 1]; k++) {
        const [i, rises] = [matrix.rowIndices[k], matrix.values[k] > 0];
        if (lower[i] > -Infinity) (rises ? isHeldUp : isHeldDown)[column] = 1;
        if (upper[i] < Infinity) (rises ? isHeldDown : isHeldUp)[column] = 1;
      }
    });
  }
  return isHeldUp.map((held, j) => held - isHeldDown[j]);
}
