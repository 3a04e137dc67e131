import type { ConicProblem } from "@minorant/problem";
import { withMeansOfCopies } from "../lagrangian/fractional.js";
import type { Pricing } from "../lagrangian/pricing.js";
import { nearestPointProblem } from "../oracles/nearest.js";
import type { Memory, SolveTask } from "../oracles/tasks.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { ownRowsOfMaster } from "../structure/master-rows.js";
import { Cutter } from "../structure/restrict.js";
import { assemble } from "../structure/structure.js";
import { clamp, pick, range } from "../vectors.js";

/** How often a point is moved into the feasible set of a block that refuses it. */
const MAX_REPAIRS = 4;
/** The blocks are solved to this share of the gap that is still open, and to this relative gap at the loosest. */
const ACCURACY = { share: 0.05, loosest: 1e-3 };

/** Finds feasible points by fixing the linking columns at one common value, and solving each block with that. */
export class Consensus {
  private readonly master: ConicProblem;
  private readonly tried = new Set<string>();
  private readonly memories: (Memory | undefined)[] = [];
  private turn = 0;

  constructor(
    private readonly state: RunState,
    private readonly pricing: Pricing,
  ) {
    const { master } = state.structure;
    const selection = { columns: range(0, master.costs.length), rows: ownRowsOfMaster(state.structure) };
    this.master = new Cutter(master).cut({ ...selection, cones: [], semidefinite: [], products: [] });
  }

  /**
   * Tries `count` new values. They are the rounded mean of the copies in `means`, and the copies in `points` of single
   * blocks, those nearest to the mean first.
   */
  *tryNext(means: readonly Float64Array[], points: readonly Float64Array[], count: number): Method<void> {
    const { state, master } = this;
    const { blocks } = state.structure;
    const mean = withMeansOfCopies(
      state.structure,
      master.lower.map((lower, j) => clamp(0, lower, master.upper[j])),
      means,
    );
    const spreads = new Float64Array(mean.length);
    blocks.forEach(({ copies, weight }, k) => {
      for (const [j, column] of copies.entries()) spreads[column] += weight * Math.abs(points[k][j] - mean[column]);
    });
    const weights = mean.map((value, j) => 1 / (spreads[j] + Math.abs(value) + 1e-3));
    const distanceOf = (k: number) =>
      blocks[k].copies.reduce((sum, column, j) => sum + weights[column] * Math.abs(points[k][j] - mean[column]), 0);
    const distances = blocks.map((_, k) => distanceOf(k));
    const order = range(0, blocks.length).sort((a, b) => distances[a] - distances[b]);
    const proposers = this.turn++ % 2 === 0 || count > 1 ? [-1, ...order] : [...order, -1];
    let left = count;
    const seen = new Set<string>();
    for (const k of proposers) {
      const target = mean.slice();
      if (k >= 0) for (const [j, column] of blocks[k].copies.entries()) target[column] = points[k][j];
      if (seen.has(keyOf(target)) || this.tried.has(keyOf(target))) continue;
      seen.add(keyOf(target));
      const point = yield* this.nearest(master, target, weights);
      if (!point || this.tried.has(keyOf(point))) continue;
      yield* this.attempt(point, weights);
      yield* state.report();
      if (--left === 0 || state.isClosed) return;
    }
  }

  private *attempt(start: Float64Array, weights: Float64Array): Method<void> {
    const { state, pricing, master } = this;
    const { classes } = pricing;
    const size = Number.isFinite(state.bound) ? Math.abs(state.bound) : 0;
    const totalWeight = state.structure.blocks.reduce((sum, { weight }) => sum + weight, 0);
    const gap =
      Math.max(0, Math.min(ACCURACY.share * (state.incumbent - state.bound), ACCURACY.loosest * size)) / totalWeight;
    let point: Float64Array | undefined = start;
    for (let repairs = 0; point && repairs <= MAX_REPAIRS && !this.tried.has(keyOf(point)); repairs++) {
      const fixed: Float64Array = point;
      this.tried.add(keyOf(fixed));
      const answers = yield* state.solve(
        classes.map(
          ({ members, block }, c): SolveTask => ({
            kind: "solve",
            target: members[0],
            fixed: pick(fixed, block.copies),
            gap,
            effort: 1,
            memory: this.memories[c],
          }),
        ),
      );
      const points: Float64Array[] = [];
      answers.forEach(({ points: [x], memory }, c) => {
        this.memories[c] = memory;
        if (x) pricing.remember(classes[c], x);
        for (const k of classes[c].members) points[k] = x;
      });
      const refusing = classes.find((_, c) => answers[c].points.length === 0)?.block;
      if (!refusing) {
        state.offer(assemble(state.structure, fixed, (k) => points[k]));
        return;
      }
      const moved = yield* this.nearest(refusing.problem, pick(fixed, refusing.copies), pick(weights, refusing.copies));
      if (!moved) return;
      const target = fixed.slice();
      for (const [j, column] of refusing.copies.entries()) target[column] = moved[j];
      point = yield* this.nearest(master, target, weights);
    }
  }

  /** The first columns of the feasible point of a problem in which they are nearest to the target. */
  private *nearest(
    problem: ConicProblem,
    target: Float64Array,
    weights: Float64Array,
  ): Method<Float64Array | undefined> {
    const task = {
      kind: "solve",
      target: nearestPointProblem(problem, target, weights),
      gap: 1e-6,
      effort: 0.1,
    } as const;
    const [{ points }] = yield* this.state.solve([task]);
    return points[0]?.slice(0, target.length).map((value, j) => clamp(value, problem.lower[j], problem.upper[j]));
  }
}

function keyOf(point: Float64Array): string {
  return String(Float32Array.from(point));
}
