import type { KernelHelpers } from "@minorant/kernels";
import { svecLength } from "@minorant/matrix";
import type { ConicProblem, Solution } from "@minorant/problem";
import { type KktPlan, KktSystem } from "@minorant/qp";
import { cacheOf, planOrReuse } from "../cache.js";
import { blockBytes, refusal } from "../estimate.js";
import { StandardForm } from "../form/standard-form.js";
import type { Point } from "../reductions/reduction.js";
import { SemidefiniteBlocks } from "./blocks/blocks.js";
import { planSchur } from "./blocks/schur-plan.js";
import { type SlackPattern, SlackPatterns } from "./blocks/sweeps.js";
import { scaleStart } from "./given-start.js";
import { KktLayout } from "./kkt-layout.js";
import { PathFollower } from "./path-follower.js";
import { startSizes } from "./start.js";
import { Pace } from "./work.js";

/** The options of the iteration itself. */
export interface IterationOptions {
  /**
   * A guess at the solution and its multipliers, such as an earlier `Solution` of this or a similar problem. The method
   * moves it into the interior of the cones, the further the worse it is, and ignores one that is worse than its own start.
   */
  readonly start?: Pick<Solution, "x" | "duals">;
  /**
   * Any object, such as `{}`. Solves that get the same one share the ordering and the symbolic factorisation for as long
   * as the pattern of nonzeros stays the same. With a `start` too, a linear or quadratic program first tries that
   * start's active set.
   */
  readonly cache?: object;
  /** Threads for the work on large blocks and large factors, from `withSweepThreads`. They do not change the result. */
  readonly helpers?: KernelHelpers;
}

export interface IterationSettings extends IterationOptions {
  readonly memoryLimit: number;
  /** Whether semidefinite blocks start at the size 1, and not far out. */
  readonly hasSmallStart?: boolean;
}

/** Plans the factorisation, and allocates only once everything is known to fit. `start` belongs to `problem`. */
export function* prepare(problem: ConicProblem, settings: IterationSettings, start?: Point) {
  const { memoryLimit, helpers } = settings;
  const reserved = blockBytes(problem);
  if (reserved > memoryLimit) throw refusal(problem, reserved, memoryLimit);
  const form = new StandardForm(problem);
  const pace = new Pace();
  const size = form.constants.length + form.matrix.nonzeros + form.blockMatrix.nonzeros;
  if (pace.isDue(size)) yield;
  const schurPlans = yield* planSchur(form, pace);
  const layout = new KktLayout(
    form,
    schurPlans.map((plan) => plan.variables),
  );
  const plan = yield* planOrReuse(layout.structure, memoryLimit - reserved, cacheOf(settings.cache));
  if (typeof plan === "number") throw refusal(problem, reserved + plan, memoryLimit);
  const finder = new SlackPatterns();
  const patterns: SlackPattern[] = [];
  for (const [b, { start, order }] of form.blocks.entries()) {
    patterns.push(finder.of(schurPlans[b], form.constants.subarray(start, start + svecLength(order))));
    if (pace.isDue(svecLength(order))) yield;
  }
  const blocks =
    patterns.length > 0 ? new SemidefiniteBlocks(form.matrix.rows, schurPlans, patterns, helpers) : undefined;
  if (pace.isDue(size)) yield;
  const system = new KktSystem(plan, { helpers });
  if (pace.isDue(size)) yield;
  const sizes = startSizes(form, settings.hasSmallStart);
  const follower = new PathFollower(form, layout, system, blocks, correctorRepeats(plan, blocks), sizes);
  yield* follower.start(start && scaleStart(form, start));
  return { form, follower };
}

/** Each repeat of the corrector saves about a twentieth of the iterations, and is needed in every second one. */
const SHARE_PER_REPEAT = 0.1;
const MAX_REPEATS = 3;
/** A corrector takes two products with H⁻¹, and its refinement and step lengths about two more. */
const PRODUCTS_PER_CORRECTOR = 4;
/** Its two solves read each entry of the factor four times, at the speed of memory. */
const FLOPS_PER_FACTOR_ENTRY = 30;
/** An iteration of any size takes as long as this many flops, for its calls and checks. */
const FLOPS_PER_ITERATION = 2e6;

/** How many further correctors an iteration can afford, beside its Schur complement and factorisation. */
function correctorRepeats({ analysis }: KktPlan, blocks: SemidefiniteBlocks | undefined): number {
  if (!blocks) return 0;
  const corrector = PRODUCTS_PER_CORRECTOR * blocks.productFlops + FLOPS_PER_FACTOR_ENTRY * analysis.entries;
  const rest = FLOPS_PER_ITERATION + blocks.schurFlops + analysis.flops;
  return Math.min(MAX_REPEATS, Math.round((SHARE_PER_REPEAT * rest) / corrector));
}
