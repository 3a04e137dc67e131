import { dot } from "@minorant/linalg";
import type { Random } from "@minorant/matrix";
import type { EigenvalueForm, Factor } from "../../form/form.js";
import type { Ray } from "../../proof/ray.js";
import { Lbfgs } from "../factor/lbfgs.js";
import { spreadRows } from "../factor/noise.js";
import { hasNoShortColumn, largestRitzValue } from "../factor/pencil.js";
import { createHeap, type LowRankHeap, roundRank } from "../factor/rows.js";
import { type Assessment, type FactorSearch, type LowRankSnapshot, SLICE_WORK, SPARE_SHARE } from "../factor/search.js";
import { type Guess, writeRows } from "../factor/start.js";
import { Workspace } from "../factor/workspace.js";
import { diagonalRay } from "../sweeps/fixed-diagonal.js";
import type { IdentityBlocks } from "./identity-blocks.js";
import { StiefelObjective } from "./objective.js";
import { SlackFactor } from "./slack-factor.js";

/** Pairs that L-BFGS keeps. */
const MEMORY = 5;
/** Armijo's share of the predicted descent, and the most halvings of a step. */
const SUFFICIENT_DESCENT = 1e-4;
const MAX_HALVINGS = 30;
/** The rounding of f, relative to the sum of the sizes of its terms. */
const VALUE_NOISE = 8 * Number.EPSILON;
/** A graph with short paths is done in about this many steps, and has a full factor. Others get the factor after them. */
const PLAIN_STEPS = 33;
/** The slack is factorised anew when the gradient has changed by this factor, or after so many steps. */
const GRADIENT_CHANGE = 4;
const STEPS_PER_FACTOR = 12;
/** The length of new columns: long enough not to wait for them to grow, short enough to keep what has been found. */
const NEW_COLUMNS = 0.1;

/** What depends on the rank. The numbers are pointers, and `trial` is free between steps. */
interface Arrays {
  readonly space: Workspace;
  readonly lbfgs: Lbfgs;
  readonly inverseMetric: number;
  readonly direction: number;
  u: number;
  trial: number;
  gradient: number;
  nextGradient: number;
}

/** Preconditioned Riemannian L-BFGS, for blocks of X that are fixed to the identity. Every iterate is feasible. */
export class RiemannianDescent implements FactorSearch {
  iterations = 0;
  private readonly heap: LowRankHeap;
  private readonly objective: StiefelObjective;
  private readonly ray: Ray;
  /** The first byte of the arrays. */
  private readonly base: number;
  private arrays: Arrays;
  private value = 0;
  /** `undefined` until it is first wanted, and `null` if it would be too full. */
  private slackFactor: SlackFactor | null | undefined;
  private factorized = { iterations: -Infinity, gradient: Infinity };

  constructor(
    private readonly form: EigenvalueForm,
    private readonly blocks: IdentityBlocks,
    private readonly random: Random,
    { rank, resume, guess: { factor } = {} }: { guess?: Guess; rank?: number; resume?: LowRankSnapshot },
  ) {
    this.heap = createHeap(form.constant);
    this.objective = new StiefelObjective(this.heap, form, blocks);
    this.ray = diagonalRay(form, blocks, this.objective.metric);
    this.base = this.heap.top;
    const width = resume?.rank ?? roundRank(Math.max(rank ?? 0, factor?.rank ?? 0, firstStiefelRank(blocks)));
    const rows = resume?.rows ?? new Float64Array(form.order * width);
    if (factor) writeRows(factor, { rows, width, random }, (i) => blocks.diagonal[i]);
    else if (!resume) spreadRows(rows, 0, width, 1, random);
    this.iterations = resume?.iterations ?? 0;
    this.arrays = this.load(rows, width);
  }

  get rank(): number {
    return this.arrays.space.rank;
  }

  get iterationWork(): number {
    const { entries = 0, flops = 0 } = this.slackFactor?.analysis ?? {};
    return stiefelWork(this.form, this.blocks, this.rank) + 6 * entries * this.rank + flops / 4;
  }

  advance(goal: number, limit: number): boolean {
    for (let work = 0; work < SLICE_WORK && this.iterations < Math.min(goal, limit); work += this.iterationWork) {
      if (this.iterations >= PLAIN_STEPS) this.updatePreconditioner();
      this.step();
      this.iterations++;
    }
    return this.iterations >= goal;
  }

  assess(): Assessment {
    const { form, ray } = this;
    const { space, u, gradient, trial, inverseMetric } = this.arrays;
    const [rows, scaled, inverses] = [u, trial, inverseMetric].map((pointer) => space.view(pointer));
    for (let k = 0; k < rows.length; k++) scaled[k] = rows[k] / inverses[k];
    const gram = space.gram(u, trial);
    const images = space.gram(u, gradient).map((entry) => -entry);
    const point = this.objective.point();
    // X is feasible and ⟨Z, X⟩ = 0, so both sides have the same value.
    const objective = dot(form.costs, point);
    const value = objective + form.offset;
    const trace = this.blocks.diagonal.reduce((sum, entry) => sum + entry, 0);
    const measure = { value, objective, residuals: new Float64Array(point.length), infeasibility: 0, trace };
    const eigenvalue = largestRitzValue(images, gram, 1e-15, 4);
    return { point, value, ray, eigenvalue, measure, lagrangian: value, isFull: hasNoShortColumn(gram, SPARE_SHARE) };
  }

  widen(rank: number): void {
    const { space, u } = this.arrays;
    const rows = new Float64Array(space.order * rank);
    rows.set(space.view(u));
    spreadRows(rows, space.rank, rank, NEW_COLUMNS, this.random);
    this.arrays = this.load(rows, rank);
  }

  factor(): Factor {
    const { space, u } = this.arrays;
    const { order, rank } = space;
    const rows = space.view(u);
    const values = new Float64Array(rows.length);
    for (let i = 0; i < order; i++) {
      const length = Math.sqrt(this.blocks.diagonal[i]);
      for (let c = 0; c < rank; c++) values[c * order + i] = length * rows[i * rank + c];
    }
    return { rank, values };
  }

  snapshot(): LowRankSnapshot {
    const { iterations, rank, arrays } = this;
    const rows = arrays.space.view(arrays.u).slice();
    return { method: "riemannian", iterations, rank, rows, parameter: 1, multipliers: new Float64Array(0) };
  }

  private step(): void {
    const { arrays, objective } = this;
    const { space, lbfgs, u, trial, gradient, nextGradient, direction } = arrays;
    const descent = 2 * lbfgs.direction(gradient, direction);
    objective.manifold.project(space, u, direction);
    const noise = VALUE_NOISE * this.ray.price;
    for (let step = 1, halvings = 0; descent < 0 && halvings < MAX_HALVINGS; step /= 2, halvings++) {
      space.combine(1, u, step, direction, trial);
      objective.manifold.retract(space, trial);
      const value = objective.gradient(space, trial, nextGradient);
      if (!(value <= this.value + SUFFICIENT_DESCENT * step * descent + noise)) continue;
      lbfgs.record(step, direction, gradient, nextGradient);
      Object.assign(arrays, { u: trial, trial: u, gradient: nextGradient, nextGradient: gradient });
      this.value = value;
      return;
    }
    lbfgs.forget();
    objective.gradient(space, u, gradient);
  }

  /** The shift follows the gradient, as in the method of Levenberg and Marquardt. */
  private updatePreconditioner(): void {
    const { objective, factorized, iterations } = this;
    if (this.slackFactor === undefined)
      this.slackFactor = SlackFactor.create(this.form.constant, objective.metric) ?? null;
    if (!this.slackFactor) return;
    const gradient = Math.sqrt(this.weightedSquare(this.arrays, this.arrays.gradient) / this.ray.price);
    const change = Math.max(gradient / factorized.gradient, factorized.gradient / gradient);
    if (change < GRADIENT_CHANGE && iterations < factorized.iterations + STEPS_PER_FACTOR) return;
    if (factorized.gradient === Infinity) this.arrays.lbfgs.forget();
    this.factorized = { iterations, gradient };
    if (!this.slackFactor.update(objective.slack, gradient)) this.slackFactor = null;
  }

  private weightedSquare({ space, inverseMetric, direction }: Omit<Arrays, "lbfgs">, x: number): number {
    space.scale(x, inverseMetric, direction);
    return space.dot(x, direction);
  }

  private precondition(x: number): void {
    const { space, u, inverseMetric } = this.arrays;
    if (!this.slackFactor) {
      space.scale(x, inverseMetric, x);
      return;
    }
    this.objective.manifold.project(space, u, x);
    this.slackFactor.solve(space.view(x), space.rank);
    this.objective.manifold.project(space, u, x);
  }

  private load(rows: Float32Array | Float64Array, rank: number): Arrays {
    const { heap, objective } = this;
    heap.top = this.base;
    const space = new Workspace(heap, this.form.order, rank, 8);
    const [u, trial, gradient, nextGradient, direction, inverseMetric] = Array.from({ length: 6 }, () =>
      space.allocate(),
    );
    const pointers = { space, u, trial, gradient, nextGradient, direction, inverseMetric };
    const lbfgs = new Lbfgs(space, MEMORY, {
      apply: (x) => this.precondition(x),
      square: (y) => (this.slackFactor ? undefined : this.weightedSquare(pointers, y)),
    });
    const inverses = space.view(inverseMetric);
    for (let i = 0; i < space.order; i++) inverses.fill(1 / objective.metric[i], i * rank, (i + 1) * rank);
    space.view(u).set(rows);
    // Random rows may be nearly dependent, and a second pass makes up for what the first has lost.
    for (let pass = 0; pass < 2; pass++) objective.manifold.retract(space, u);
    this.value = objective.gradient(space, u, gradient);
    return { ...pointers, lbfgs };
  }
}

/** Where the relaxation is tight, X has the rank of a block. Two more columns remove the local optima as a rule. */
export function firstStiefelRank({ largest }: IdentityBlocks): number {
  return largest + 2;
}

/** The multiplications of one step without a factorisation. */
export function stiefelWork({ order, constant }: EigenvalueForm, { largest }: IdentityBlocks, rank: number): number {
  return (4 * constant.nonzeros + (50 + 30 * largest) * order) * rank;
}
