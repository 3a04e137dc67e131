import { objectiveAt } from "@minorant/problem";
import { type Part, type Piece, reducedCostsOf } from "../master/dual-function.js";
import { type Column, Pool, priceOf } from "../master/pool.js";
import type { Memory, SolveAnswer, SolveTask } from "../oracles/tasks.js";
import { Ending, type Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import { classesOfEqualBlocks } from "../structure/equal-blocks.js";
import { addSparse, dot, pick, type SparseVector, sparse } from "../vectors.js";
import type { Relaxation, RelaxedBlock } from "./relaxation.js";

/** A column that is a solution of a block, or a ray. */
export type Solution = Column<SparseVector>;

/** A class of equal blocks, which is solved once. */
export interface BlockClass extends Part<SparseVector> {
  readonly members: readonly number[];
  readonly block: RelaxedBlock;
  memory?: Memory;
}

/** A piece with a proven lower bound on the block's minimum. */
export interface Priced extends Piece<SparseVector> {
  readonly bound: number;
}

/** The numbers that all pools together may hold, and the fewest and most columns of one. */
const POOL = { numbers: 5e7, least: 50, most: 20_000 };
/** A known ray that comes back descends by rounding alone. The costs then count as this much noisier. */
const NOISIER = 100;
/** The effort beyond which a block that yields neither a point nor a proof is given up. */
const MAX_EFFORT = 4 ** 8;

/** Solves the blocks at given multipliers, and keeps their solutions. */
export class Pricing {
  readonly classes: readonly BlockClass[];
  private effort = 1;
  /** Whether a search has stopped short of its gap since the effort last rose. */
  private hasStoppedShort = false;

  constructor(
    relaxation: Relaxation,
    private readonly state: RunState,
  ) {
    const classes = classesOfEqualBlocks(relaxation.blocks);
    this.classes = classes.map((members) => {
      const block = relaxation.blocks[members[0]];
      const room = POOL.numbers / classes.length / (block.problem.costs.length + block.rows.length + 100);
      const pool = new Pool<SparseVector>(Math.min(Math.max(room, POOL.least), POOL.most));
      return { members, block, rows: block.rows, count: members.length, pool };
    });
  }

  sharpen(): boolean {
    if (!this.hasStoppedShort || this.effort >= MAX_EFFORT) return false;
    this.hasStoppedShort = false;
    this.effort *= 4;
    return true;
  }

  /** Adds a solution or a ray to the pool of a class. */
  remember({ block, pool }: BlockClass, x: Float64Array, isRay = false): Solution {
    const { problem, weight, entries } = block;
    const source = sparse(x);
    const activity = new Float64Array(entries.rows);
    source.indices.forEach((j) => {
      for (let k = entries.columnStarts[j]; k < entries.columnStarts[j + 1]; k++) {
        activity[entries.rowIndices[k]] += entries.values[k] * x[j];
      }
    });
    const cost = weight * (isRay || !problem.quadratic ? dot(problem.costs, x) : objectiveAt(problem, x));
    return pool.add({ cost, entries: sparse(activity), isRay, source });
  }

  /** The task of minimising a block's reduced costs. */
  taskFor({ block, members, memory }: BlockClass, y: Float64Array): SolveTask {
    const prices = pick(y, block.rows).map((price) => price / block.weight);
    const { reduced, sizes } = reducedCostsOf({ matrix: block.entries, costs: block.problem.costs }, prices);
    const costSize = sizes.reduce((sum, size) => sum + size, 0);
    return { kind: "solve", target: members[0], costs: reduced, costSize, gap: 0, effort: this.effort, memory };
  }

  /** The bound and the point of each class without integrality, which are quick to get. */
  *solveRelaxed(y: Float64Array): Method<{ bound: number; point?: Float64Array }[]> {
    const answers = yield* this.state.solve(this.classes.map((entry) => ({ ...this.taskFor(entry, y), relax: true })));
    return answers.map(({ bound, points, memory }, k) => {
      if (bound === Infinity) throw new Ending("infeasible");
      this.classes[k].memory = memory;
      return { bound: this.classes[k].block.weight * bound, point: points[0] };
    });
  }

  /** Solves the classes that have a count, to within `precision` in all. */
  *price(y: Float64Array, precision: number, counts: readonly number[]): Method<Priced[]> {
    const { classes } = this;
    const pieces: Priced[] = classes.map(() => ({ value: 0, bound: 0, columns: [] }));
    const totalWeight = classes.reduce((sum, { block }, k) => sum + counts[k] * block.weight, 0);
    let open = classes.flatMap((entry, k) => {
      if (counts[k] === 0) return [];
      const known = entry.pool.best(pick(y, entry.rows));
      const start = known && pointOf(entry, known);
      return [{ k, known, task: { ...this.taskFor(entry, y), start, gap: precision / totalWeight } }];
    });
    for (let attempt = 0; open.length > 0; attempt++) {
      const answers = yield* this.state.solve(open.map(({ task }) => task));
      open = open.filter(({ k, known, task }, place) => {
        const additions = classes[k].pool.additions;
        pieces[k] = this.pieceOf(classes[k], pick(y, classes[k].rows), task, answers[place], known);
        const [first] = pieces[k].columns;
        if (
          first?.isRay &&
          attempt === 0 &&
          classes[k].pool.additions === additions &&
          isSlight(first, y, classes[k])
        ) {
          task.costSize = NOISIER * (task.costSize ?? 0);
          return true;
        }
        task.effort *= 4;
        return !first && classes[k].block.problem.integers.length > 0 && task.effort <= MAX_EFFORT;
      });
    }
    return pieces;
  }

  private pieceOf(
    entry: BlockClass,
    prices: Float64Array,
    task: SolveTask,
    answer: SolveAnswer,
    known?: Solution,
  ): Priced {
    const { weight } = entry.block;
    entry.memory = answer.memory;
    if (answer.bound === Infinity) throw new Ending("infeasible");
    if (answer.ray) {
      const size = answer.ray.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
      const ray = answer.ray.map((value) => value / size);
      return { value: -Infinity, bound: -Infinity, columns: [this.remember(entry, ray, true)] };
    }
    const columns = [
      ...new Set([...answer.points.map((x) => this.remember(entry, x)), ...(known ? [entry.pool.add(known)] : [])]),
    ];
    const bound = weight * answer.bound;
    if (columns.length === 0) return { value: -Infinity, bound, columns };
    // A search that stopped short counts at its best point, so that the master sees one consistent function.
    const reached = Math.min(...columns.map((column) => priceOf(column, prices))) - weight * task.gap;
    if (bound < reached - 1e-7 * Math.abs(reached)) this.hasStoppedShort = true;
    return { value: Math.max(bound, reached), bound, columns };
  }
}

export function pointOf({ block }: BlockClass, { source }: Solution): Float64Array {
  return addSparse(new Float64Array(block.problem.costs.length), 1, source);
}

function isSlight(ray: Solution, y: Float64Array, { rows }: BlockClass): boolean {
  const { indices, values } = ray.entries;
  const size = values.reduce((sum, value, k) => sum + Math.abs(value * y[rows[indices[k]]]), Math.abs(ray.cost));
  return priceOf(ray, pick(y, rows)) > -1e-7 * size;
}
