import { InputError } from "@minorant/core";
import {
  type ProblemFormat,
  type ProblemOptions,
  type ReadOptions,
  readProblem,
  readSolution,
  type Source,
  type WriteOptions,
  writeProblem,
  writeSolution,
} from "@minorant/formats";
import {
  type Basis,
  loadHighs,
  type OptimizeOptions,
  type OptimizeResult,
  optimize,
  optimizeAsync,
  type RunCallbacks,
  type Sensitivity,
  sensitivity,
  solveWithBasis,
  toConic,
} from "@minorant/integer";
import type { DenseMatrix } from "@minorant/matrix";
import {
  type ConicProblem,
  createProblem,
  NonconvexError,
  type Partition,
  type ProblemInput,
  relaxLogic,
  requireConvex,
} from "@minorant/problem";
import { type Inspection, inspect, verify } from "@minorant/solver";
import { type RepairOf, type RepairOptions, repair } from "./analysis/repair.js";
import { describeProblem } from "./analysis/report.js";
import { findInfeasibleSubsystem, type SubsystemOf } from "./analysis/subsystem.js";
import { findUnboundedSubsystem, type UnboundedSubsystem } from "./analysis/unbounded.js";
import { type Block, partitionOf } from "./data/blocks.js";
import { fillFromProblem, layoutOf, toProblem } from "./data/convert.js";
import { Names } from "./data/names.js";
import { requireFinite } from "./data/selection.js";
import { TaskData } from "./data/task-data.js";
import { Parameters } from "./parameters.js";
import { Coefficients, QuadraticTerms } from "./parts/coefficients.js";
import { Cones } from "./parts/cones.js";
import { Disjunctions, Indicators, OrderedSets } from "./parts/logic.js";
import { Constraints, Variables } from "./parts/scalars.js";
import { Inequalities, MatrixVariables } from "./parts/semidefinite.js";
import { Run, type TaskRunOptions } from "./run.js";
import { TaskSolution } from "./solution.js";

export interface AsyncTaskRunOptions extends TaskRunOptions {
  /** Solves in place of `optimizeAsync` of `@minorant/integer`: in a worker, say, or on another machine. */
  readonly solver?: (problem: ConicProblem, options: OptimizeOptions) => Promise<OptimizeResult>;
}

/** The least moves of bounds that make a task feasible. */
export interface Repair extends RepairOf<Task> {}

/** Requirements of a task that contradict each other. */
export interface Subsystem extends SubsystemOf<Task> {}

/** A problem in matrix form that can be built and changed in any order, with its parameters and its last solution. */
export class Task {
  private readonly data = new TaskData();
  readonly variables = new Variables(this.data);
  readonly constraints = new Constraints(this.data);
  readonly matrix = new Coefficients(this.data);
  readonly quadratic = new QuadraticTerms(this.data);
  readonly cones = new Cones(this.data);
  readonly matrixVariables = new MatrixVariables(this.data);
  readonly inequalities = new Inequalities(this.data);
  readonly sets = new OrderedSets(this.data);
  readonly indicators = new Indicators(this.data);
  readonly disjunctions = new Disjunctions(this.data);
  readonly parameters = new Parameters();
  private readonly cache = {};
  private last: { readonly solution: TaskSolution; readonly revision: number; readonly relax: boolean } | undefined;

  constructor({ name = "", sense = "minimize" }: Partial<Pick<ConicProblem, "name" | "sense">> = {}) {
    this.name = name;
    this.sense = sense;
  }

  static fromProblem(problem: ProblemInput): Task {
    const task = new Task();
    fillFromProblem(task.data, createProblem(problem));
    return task;
  }

  /** Reads the text or the bytes of an SDPA, MPS, LP, CBF, QPLIB or JSON file. */
  static read(source: Source, options?: ProblemOptions): Task {
    return Task.fromProblem(readProblem(source, options));
  }

  get name(): string {
    return this.data.name;
  }

  set name(name: string) {
    Names.require(name);
    this.data.name = name;
  }

  get sense(): ConicProblem["sense"] {
    return this.data.sense;
  }

  set sense(sense: ConicProblem["sense"]) {
    this.data.sense = createProblem({ costs: [], sense }).sense;
    this.data.revision++;
  }

  /** The constant of the objective. */
  get offset(): number {
    return this.data.offset;
  }

  set offset(offset: number) {
    requireFinite("The offset", offset);
    this.data.offset = offset;
    this.data.revision++;
  }

  /** The last solution, until the problem or the parameter `relax` changes. */
  get solution(): TaskSolution | undefined {
    const { last } = this;
    return last?.revision === this.data.revision && last.relax === this.parameters.values.relax
      ? last.solution
      : undefined;
  }

  /** An independent copy, with the parameters and the solution. */
  clone(): Task {
    const copy = new Task();
    copy.data.copyFrom(this.data);
    copy.parameters.set(this.parameters.values);
    copy.last = this.last;
    return copy;
  }

  /** A copy of the problem. After the scalar variables come the lower triangles of the matrix variables, then one binary variable for each alternative of a disjunction. */
  toProblem(): ConicProblem {
    return toProblem(this.data);
  }

  /** The blocks of `toProblem`, for `decompose`. A constraint that no block takes is linking. */
  partition(blocks: readonly Block[]): Partition {
    return partitionOf(this.data, blocks);
  }

  write(format: ProblemFormat, options?: WriteOptions): string {
    return writeProblem(this.toProblem(), format, options);
  }

  /** The simplex method needs `await loadHighs()` first, and integer problems are far faster after it. */
  optimize(options: TaskRunOptions = {}): TaskSolution {
    const run = this.begin(options, this.cache);
    return run.end(optimize(run.problem, run.options));
  }

  /** Loads HiGHS if it is needed, and lets the event loop run between steps. It solves the problem as it is now. */
  async optimizeAsync({ solver = optimizeAsync, ...options }: AsyncTaskRunOptions = {}): Promise<TaskSolution> {
    const run = this.begin(options, solver === optimizeAsync ? this.cache : undefined);
    return run.end(await solver(run.problem, run.options));
  }

  /** The solution as JSON, which `minorant verify` also reads. */
  writeSolution(): string {
    if (!this.solution) throw new InputError("The task has no solution: it was never solved, or has changed since.");
    const { basis: _, ...run } = this.solution.run;
    const { tolerance, relax } = this.parameters.values;
    return writeSolution({ kind: "conic", tolerance, ...run, ...(relax && { extras: { relaxed: true } }) });
  }

  /** Makes a stored solution the current one. It is refused unless what it claims holds for this problem. */
  readSolution(source: Source, options?: ReadOptions): TaskSolution {
    const { kind: _kind, extras: _extras, tolerance, ...stored } = readSolution(source, options);
    const problem = this.solvedProblem();
    const { holds, failures } = verify(problem, stored, { tolerance: Math.max(tolerance ?? 0, READ_TOLERANCE) });
    if (!holds) throw new InputError(`The solution does not hold for this task. ${failures.join(" ")}`);
    const solution = new TaskSolution(layoutOf(this.data), problem, stored);
    this.last = { solution, revision: this.data.revision, relax: this.parameters.values.relax };
    return solution;
  }

  /** The sizes, the structure and the scaling. */
  inspect(): Inspection {
    return inspect(this.toProblem());
  }

  /** `inspect` in a few lines of text. */
  report(): string {
    return describeProblem(this.inspect());
  }

  /** Whether the quadratic terms are convex. If not: why, and which constraint, unless it is the objective. */
  checkConvexity(): { readonly convex: boolean; readonly reason?: string; readonly constraint?: number } {
    try {
      requireConvex(relaxLogic(this.toProblem()));
      return { convex: true };
    } catch (error) {
      if (!(error instanceof NonconvexError)) throw error;
      return { convex: false, reason: error.message, ...(error.row !== undefined && { constraint: error.row }) };
    }
  }

  /** A task with the variables of `toProblem` and cones in place of quadratic terms. The objective's adds a variable. */
  toConic(): Task {
    const { sets, indicators, ...convex } = this.toProblem();
    const task = Task.fromProblem({ ...toConic(convex), sets, indicators });
    task.parameters.set(this.parameters.values);
    return task;
  }

  /** A smallest set, by inclusion, of requirements that contradict each other. */
  findInfeasibleSubsystem(callbacks: RunCallbacks = {}): Promise<Subsystem> {
    return findInfeasibleSubsystem<Task>(this, callbacks);
  }

  /** A smallest set, by inclusion, of variables that together let the objective improve without end. */
  findUnboundedSubsystem(callbacks: RunCallbacks = {}): Promise<UnboundedSubsystem> {
    const flat = Task.fromProblem(this.toProblem());
    flat.parameters.set(this.parameters.values);
    return findUnboundedSubsystem(flat, layoutOf(this.data), callbacks);
  }

  /** The moves of bounds, least in their weighted sum, that make the problem feasible. This task does not change. */
  repair(options: RepairOptions = {}): Promise<Repair> {
    return repair<Task>(this, options);
  }

  /** An optimal basis of a linear program. Unless the current solution has one, the simplex method finds one near it, and replaces it. */
  async basis(): Promise<Basis> {
    await loadHighs();
    if (this.solution?.basis) return this.solution.basis;
    const run = this.begin({});
    if (run.problem.integers.length > 0 || run.problem.sets)
      throw new InputError("An integer problem has no basis. Set the parameter relax.");
    const { basis, status } = run.end(optimize(run.problem, { ...run.options, method: "simplex" }));
    if (!basis) throw new InputError(`There is no optimal basis: the simplex method ended as ${status}.`);
    return basis;
  }

  /** How far each cost and each bound may move before `basis` changes, and the objective's rate until then. */
  async sensitivity(): Promise<Sensitivity> {
    const basis = await this.basis();
    return sensitivity(this.solvedProblem(), basis);
  }

  /** Solves Bz = `right`, or B'z = `right`, where B holds the columns of [A, −I] that `basis` marks as basic. */
  async solveWithBasis<Right extends Float64Array | DenseMatrix>(
    right: Right,
    options?: { readonly transpose?: boolean },
  ) {
    const basis = await this.basis();
    return solveWithBasis(this.solvedProblem(), basis, right, options);
  }

  private solvedProblem(): ConicProblem {
    const problem = this.toProblem();
    return this.parameters.values.relax ? { ...relaxLogic(problem), integers: new Int32Array(0) } : problem;
  }

  /** Another solver gets no cache, for it may run elsewhere. */
  private begin(given: TaskRunOptions, cache?: object) {
    const { revision } = this.data;
    const parameters = this.parameters.values;
    const run = new Run(this.solvedProblem(), layoutOf(this.data), parameters, given, {
      last: this.last?.solution.run,
      cache,
    });
    const keep = (solution: TaskSolution) => {
      // A run of a later state of the task may have ended first.
      if (revision >= (this.last?.revision ?? 0)) this.last = { solution, revision, relax: parameters.relax };
    };
    return { problem: run.problem, options: run.options, end: (result: OptimizeResult) => run.end(result, keep) };
  }
}

/** A stored solution is checked at its own tolerance, but not more strictly than this. */
const READ_TOLERANCE = 1e-6;
