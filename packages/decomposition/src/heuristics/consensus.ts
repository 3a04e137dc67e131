import type { ConicProblem } from "@minorant/problem";
import type { Pricing, Solution } from "../lagrangian/pricing.js";
import { priceOf } from "../master/pool.js";
import { nearestPointProblem } from "../oracles/nearest.js";
import type { Memory, SolveTask } from "../oracles/tasks.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { ownRowsOfMaster } from "../structure/master-rows.js";
import { Cutter } from "../structure/restrict.js";
import { assemble, type Block, pointOfBlock } from "../structure/structure.js";
import { clamp, pick, range } from "../vectors.js";
import { type Guide, type Proposal, Proposals } from "./proposals.js";

/** How often a point is moved into the feasible set of a block that refuses it. */
const MAX_REPAIRS = 4;
/** The blocks are solved to this share of the gap that is still open, and to this relative gap at the loosest. */
const ACCURACY = { share: 0.05, loosest: 1e-3 };
/** The first batch of blocks on which a point must beat the incumbent. Each further one is twice as large. */
const FIRST_BATCH = { share: 1 / 32, least: 4 };
/** What making a proposal costs, for each copy of a linking column. */
const PROPOSAL_WORK = 50;

/** The classes in the order in which a point is tried on them, and the reduced cost that the incumbent has in each. */
interface Course {
  readonly y: Float64Array;
  readonly order: readonly number[];
  readonly prices?: readonly number[];
}

/** Finds feasible points by fixing the linking columns at one common value, and solving each block with that. */
export class Consensus {
  private readonly master: ConicProblem;
  private readonly proposals: Proposals;
  private readonly tried = new Set<string>();
  private readonly memories: (Memory | undefined)[] = [];

  constructor(
    private readonly state: RunState,
    private readonly pricing: Pricing,
  ) {
    const { master } = state.structure;
    const selection = { columns: range(0, master.costs.length), rows: ownRowsOfMaster(state.structure) };
    this.master = new Cutter(master).cut({ ...selection, cones: [], semidefinite: [], products: [] });
    this.proposals = new Proposals(state);
  }

  /** Tries one proposal, and more until the work is spent or none is left. */
  *search(guide: Guide, work: number): Method<void> {
    const { state } = this;
    const limit = state.work + work;
    const copies = state.structure.blocks.reduce((sum, block) => sum + block.copies.length, 0);
    let course = this.courseAt(guide.y);
    for (const proposal of this.proposals.of(guide)) {
      const { x } = state;
      state.work += PROPOSAL_WORK * copies;
      yield* this.attempt(proposal, course);
      if (state.x !== x) course = this.courseAt(guide.y);
      yield* state.report();
      if (state.work >= limit || state.isClosed) return;
    }
  }

  /**
   * A point's distance from the bound at y is the sum of the blocks' regrets: the amounts by which its reduced costs
   * exceed their least. The blocks in which the incumbent has most regret come first, as they have most to gain.
   */
  private courseAt(y: Float64Array): Course {
    const { state, pricing } = this;
    const { x, structure } = state;
    const { classes } = pricing;
    const order = range(0, classes.length);
    if (!x) return { y, order };
    const prices = classes.map((entry) => {
      const column = pricing.remember(entry, pointOfBlock(structure, structure.blocks[entry.members[0]], x));
      return priceOf(column, pick(y, entry.rows));
    });
    const regrets = classes.map(({ pool, rows }, c) => {
      const own = pick(y, rows);
      return prices[c] - priceOf(pool.best(own) as Solution, own);
    });
    return { y, order: order.sort((a, b) => regrets[b] - regrets[a]), prices };
  }

  private *attempt({ target, weights }: Proposal, course: Course): Method<void> {
    let wish = target;
    for (let repairs = 0; repairs <= MAX_REPAIRS && !this.tried.has(keyOf(wish)); repairs++) {
      const point = yield* this.nearest(this.master, wish, weights);
      const isNew = point && !this.tried.has(keyOf(point));
      this.tried.add(keyOf(wish));
      if (!isNew) return;
      this.tried.add(keyOf(point));
      const refusing = yield* this.evaluate(point, course);
      if (!refusing) return;
      const moved = yield* this.nearest(refusing.problem, pick(point, refusing.copies), pick(weights, refusing.copies));
      if (!moved) return;
      wish = point.slice();
      for (const [j, column] of refusing.copies.entries()) wish[column] = moved[j];
    }
  }

  /**
   * Solves the blocks at the point, batch by batch, for as long as it is ahead of the incumbent. Returns a block that
   * has no solution there, if it meets one.
   */
  private *evaluate(point: Float64Array, { y, order, prices }: Course): Method<Block | undefined> {
    const { state, pricing, memories } = this;
    const { classes } = pricing;
    const gap = this.gapOfBlocks();
    const points: Float64Array[] = [];
    let lead = 0;
    let size = Math.max(FIRST_BATCH.least, Math.ceil(FIRST_BATCH.share * order.length));
    for (let first = 0; first < order.length; first += size, size *= 2) {
      if (first > 0 && prices && lead <= 0) return undefined;
      const batch = order.slice(first, first + size);
      const taskOf = (c: number): SolveTask => {
        const fixed = pick(point, classes[c].block.copies);
        return { kind: "solve", target: classes[c].members[0], fixed, gap, effort: 1, memory: memories[c] };
      };
      const answers = yield* state.solve(batch.map(taskOf));
      for (const [place, c] of batch.entries()) {
        const [x] = answers[place].points;
        memories[c] = answers[place].memory;
        if (!x) return classes[c].block;
        lead += (prices?.[c] ?? 0) - priceOf(pricing.remember(classes[c], x), pick(y, classes[c].rows));
        for (const k of classes[c].members) points[k] = x;
      }
    }
    state.offer(assemble(state.structure, point, (k) => points[k]));
    return undefined;
  }

  private gapOfBlocks(): number {
    const { bound, incumbent, structure } = this.state;
    if (!Number.isFinite(bound)) return 0;
    const totalWeight = structure.blocks.reduce((sum, { weight }) => sum + weight, 0);
    return (
      Math.max(0, Math.min(ACCURACY.share * (incumbent - bound), ACCURACY.loosest * Math.abs(bound))) / totalWeight
    );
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
