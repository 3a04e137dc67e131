import { interiorPoint } from "@minorant/conic";
import { DimensionError, type Progress, relativeGap, type Steps, type StopReason } from "@minorant/core";
import {
  type ConicProblem,
  checkRay,
  checkSolution,
  fixLogic,
  isLinear,
  repairConvexity,
  type Solution,
} from "@minorant/problem";
import { isHighsLoaded, signOf } from "../highs/runtime.js";
import { simplex } from "../linear/simplex.js";
import { mixedInteger, type SearchOptions } from "../search/mixed-integer.js";
import { NodeQueue } from "../search/node-queue.js";
import { branch } from "./branching.js";
import type { Box, LinearRow } from "./implied-bounds.js";
import { LogicRelaxation } from "./relaxation.js";

const DEFAULT_TOLERANCE = 1e-6;
/** A node is solved to this share of the tolerance, so that one whose solution is feasible is closed by it. */
const NODE_SHARE = 0.5;
/** A search that ran out of nodes within this multiple of the tolerance is `near_optimal`. */
const NEARLY = 100;
/** How far along a ray the point lies whose violations choose the branch. Any choice is valid, so this is only a guide. */
const FAR = 1e6;

/** `bound` is that of the minimisation. */
interface Node {
  readonly box: Box;
  readonly bound: number;
}

/**
 * Solves a problem with special ordered sets or indicators. Where bounds prove an M for each of them, that is one
 * mixed-integer problem. The others are enforced by branching, and each node is such a problem.
 */
export function searchLogic(given: ConicProblem, options: SearchOptions): Steps<Solution> {
  const { problem, warnings } = repairConvexity(given, { allowLogic: true });
  const { start } = options;
  if (start && start.length !== problem.costs.length) {
    throw new DimensionError(`The start has ${start.length} entries, but there are ${problem.costs.length} variables.`);
  }
  const search = new LogicSearch(problem, options);
  for (const warning of warnings) search.warnings.add(warning);
  return search.run();
}

class LogicSearch {
  private readonly began = performance.now();
  private readonly sign: number;
  private readonly tolerance: number;
  readonly warnings = new Set<string>();
  private queue = new NodeQueue<Node>();
  private method = "branch-and-bound";
  private iterations = 0;
  private stop: StopReason | undefined;
  private x: Float64Array | undefined;
  private value = Infinity;
  /** The least bound of the nodes that are finished, and that of the node in work. */
  private finishedBound = Infinity;
  private currentBound = -Infinity;
  private ray: { readonly ray: Float64Array; readonly x: Float64Array } | undefined;

  constructor(
    private readonly problem: ConicProblem,
    private readonly options: SearchOptions,
  ) {
    this.sign = signOf(problem);
    this.tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  }

  *run(): Steps<Solution> {
    const { problem, options } = this;
    const root: Node = { box: problem, bound: -Infinity };
    let start = options.start;
    if (start) this.offer(Float64Array.from(start));
    for (let node: Node | undefined = root; node && !this.ray; start = undefined) {
      const hadIncumbent = this.x !== undefined;
      const [first, ...others]: Node[] = yield* this.expand(node, start);
      for (const child of others) this.queue.push(child);
      // The search dives until it has an incumbent, and goes by the best bound from then on.
      const dives: boolean = first !== undefined && !this.x && !this.stop;
      if (first && !dives) this.queue.push(first);
      if (!hadIncumbent && this.x && !this.isClosed(this.bound) && this.relax(root).isComplete) this.restart();
      if (this.stop) break;
      node = dives ? first : this.queue.pop();
    }
    const { x, warnings } = this;
    const summary = {
      ...this.progress(),
      seconds: this.seconds,
      ...(warnings.size > 0 && { warnings: [...warnings] }),
    };
    if (this.ray) return { ...summary, status: "unbounded", objective: NaN, bound: NaN, gap: NaN, ...this.ray };
    const residuals = x && checkSolution(fixLogic(problem, x), { x }).residuals;
    return { ...summary, status: this.status(), ...(x && { x, residuals }) };
  }

  private get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  private get bound(): number {
    return Math.min(this.value, this.finishedBound, this.currentBound, this.queue.leastBound);
  }

  private isClosed(bound: number, multiple = 1): boolean {
    return this.x ? this.value - bound <= multiple * this.tolerance * (1 + Math.abs(this.value)) : bound === Infinity;
  }

  private status(): Solution["status"] {
    if (this.isClosed(this.bound)) return this.x ? "optimal" : "infeasible";
    return this.stop ?? (this.isClosed(this.bound, NEARLY) ? "near_optimal" : "numerical_failure");
  }

  private progress(): Omit<Progress, "seconds"> {
    const known = (value: number) => (Number.isFinite(value) ? this.sign * value + 0 : NaN);
    const [objective, bound] = [known(this.value), known(this.bound)];
    return { method: this.method, iterations: this.iterations, objective, bound, gap: relativeGap(objective, bound) };
  }

  /** The incumbent's value bounds the variables well enough to prove every M, so one solve replaces the tree. */
  private restart(): void {
    const { bound } = this;
    this.queue = new NodeQueue();
    this.queue.push({ box: this.problem, bound });
    this.finishedBound = Infinity;
  }

  /** A better point has a linear part of the objective below the incumbent's value, as the quadratic part only adds to it. */
  private relax({ box }: Node): LogicRelaxation {
    const { problem, sign } = this;
    const cutoff: LinearRow | undefined = this.x && {
      indices: Int32Array.from(problem.costs.keys()),
      values: problem.costs.map((cost) => sign * cost),
      lower: -Infinity,
      upper: this.value - sign * problem.offset,
    };
    return new LogicRelaxation(problem, box, cutoff);
  }

  /** Solves a node, and returns those that take its place. */
  private *expand(node: Node, start?: ArrayLike<number>): Steps<Node[]> {
    const { problem } = this;
    this.currentBound = node.bound;
    const solution = this.isClosed(node.bound) ? undefined : yield* this.solve(this.relax(node).problem, start);
    const [x, ray] = [solution?.x, solution?.ray].map((values) => values?.slice(0, problem.costs.length));
    if (x) this.offer(x);
    if (x && ray && solution?.status === "unbounded") this.offerRay(x, ray);
    const bound = this.currentBound;
    this.currentBound = Infinity;
    if (this.stop) return [{ ...node, bound }];
    const guide = problem.costs.map((_, j) => (x?.[j] ?? 0) + FAR * (ray?.[j] ?? 0));
    // A node that failed is split too, as its parts are simpler. One that nearly reached its goal would gain nothing.
    const isFinished = this.isClosed(bound) || (solution?.status === "near_optimal" && this.isClosed(bound, NEARLY));
    const split = isFinished ? undefined : branch(problem, node.box, guide);
    if (split) return split.map((box) => ({ box, bound }));
    this.finishedBound = Math.min(this.finishedBound, bound);
    return [];
  }

  private *solve(relaxed: ConicProblem, start?: ArrayLike<number>): Steps<Solution> {
    const steps = this.stepsFor(relaxed, start);
    const before = this.iterations;
    const note = (report: Pick<Progress, "method" | "iterations" | "bound">) => {
      if (relaxed.integers.length === 0) return;
      this.iterations = before + report.iterations;
      if (this.sign * report.bound > this.currentBound) this.currentBound = this.sign * report.bound;
      this.method = report.method;
    };
    let step = steps.next();
    for (; !step.done; step = steps.next(this.stop)) {
      note(step.value);
      this.stop ??= yield this.progress();
    }
    const { status, bound, warnings = [] } = step.value;
    note(step.value);
    this.iterations = Math.max(this.iterations, before + 1);
    if (status === "infeasible") this.currentBound = Infinity;
    if (status === "optimal") this.currentBound = Math.max(this.currentBound, this.sign * bound);
    if (status === "time_limit" || status === "interrupted") this.stop ??= status;
    if (relaxed.integers.length > 0) for (const warning of warnings) this.warnings.add(warning);
    this.stop ??= yield this.progress();
    return step.value;
  }

  private stepsFor(relaxed: ConicProblem, start?: ArrayLike<number>): Steps<Solution> {
    const { options, problem } = this;
    const { method, seed, signal, memoryLimit, onProgress, maxIterations } = options;
    const limits = {
      seed,
      signal,
      memoryLimit,
      timeLimit: Math.max(0, (options.timeLimit ?? Infinity) - this.seconds),
    };
    if (relaxed.integers.length === 0) {
      const usesSimplex =
        method === "simplex" || (method !== "branch-and-bound" && isLinear(relaxed) && isHighsLoaded());
      return usesSimplex ? simplex(relaxed, limits) : interiorPoint(relaxed, limits);
    }
    return mixedInteger(relaxed, {
      ...limits,
      method,
      tolerance: NODE_SHARE * this.tolerance,
      maxIterations: maxIterations === undefined ? undefined : Math.max(0, maxIterations - this.iterations),
      start: start && relaxed.costs.map((_, j) => (j < problem.costs.length ? start[j] : NaN)),
      isStartInherited: options.isStartInherited,
      onProgress: onProgress && (() => onProgress({ ...this.progress(), seconds: this.seconds })),
      onIncumbent: ({ x }) => {
        this.offer(x.slice(0, problem.costs.length));
        return this.stop && "stop";
      },
    });
  }

  /** Makes the point's choices exact, and keeps it if it is then feasible and better. */
  private offer(point: Float64Array): void {
    const { problem } = this;
    const piece = fixLogic(problem, point);
    const x = point.map((value, j) => Math.min(piece.upper[j], Math.max(piece.lower[j], value)) + 0);
    for (const j of problem.integers) x[j] = Math.round(x[j]) + 0;
    if (!x.every(Number.isFinite)) return;
    const { holds, objective } = checkSolution(piece, { x });
    if (!holds || !(this.sign * objective < this.value)) return;
    [this.x, this.value] = [x, this.sign * objective];
    if (this.options.onIncumbent?.({ objective, x: x.slice() }) === "stop") this.stop ??= "interrupted";
  }

  /** The problem is unbounded if one choice for each logical constraint serves the point and the whole ray. */
  private offerRay(x: Float64Array, ray: Float64Array): void {
    const piece = fixLogic(
      this.problem,
      x.map((value, j) => Math.abs(value) + Math.abs(ray[j])),
    );
    if (checkRay(piece, ray).holds && checkSolution(piece, { x }).holds) this.ray = { ray, x };
  }
}
