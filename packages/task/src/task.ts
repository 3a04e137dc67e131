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
  type Sensitivity,
  sensitivity,
  solveWithBasis,
  toConic,
} from "@minorant/integer";
import { type DenseMatrix, InputError } from "@minorant/matrix";
import { type ConicProblem, createProblem, NonconvexError, type ProblemInput, requireConvex } from "@minorant/problem";
import { type Inspection, inspect, verify } from "@minorant/solver";
import { type Repair, type RepairOptions, repair } from "./analysis/repair.js";
import { describeProblem } from "./analysis/report.js";
import { findInfeasibleSubsystem, type Subsystem } from "./analysis/subsystem.js";
import { type Callbacks, Listener } from "./callbacks.js";
import { fillFromProblem, layoutOf, toProblem } from "./data/convert.js";
import { Names } from "./data/names.js";
import { requireFinite, spread } from "./data/selection.js";
import { TaskData } from "./data/task-data.js";
import { Parameters } from "./parameters.js";
import { Coefficients, QuadraticTerms } from "./parts/coefficients.js";
import { Cones } from "./parts/cones.js";
import { Constraints, Variables } from "./parts/scalars.js";
import { Inequalities, MatrixVariables } from "./parts/semidefinite.js";
import { TaskSolution } from "./solution.js";

export interface TaskRunOptions extends Callbacks {
  /** For an integer problem: a guess at the scalar variables. NaN leaves one to the search. */
  readonly start?: ArrayLike<number>;
  /** For the simplex method: the basis to start from. */
  readonly basis?: Basis;
}

export interface AsyncTaskRunOptions extends TaskRunOptions {
  /** Solves in place of `optimizeAsync` of `@minorant/integer`: in a worker, say, or on another machine. */
  readonly solver?: (problem: ConicProblem, options: OptimizeOptions) => Promise<OptimizeResult>;
}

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
  readonly parameters = new Parameters();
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

  /** A copy of the problem. Each matrix variable is the scalars of its lower triangle, after the other variables. */
  toProblem(): ConicProblem {
    return toProblem(this.data);
  }

  write(format: ProblemFormat, options?: WriteOptions): string {
    return writeProblem(this.toProblem(), format, options);
  }

  /** The simplex method needs `await loadHighs()` first, and integer problems are far faster after it. */
  optimize(options: TaskRunOptions = {}): TaskSolution {
    const run = this.begin(options);
    return run.end(optimize(run.problem, run.options));
  }

  /** Loads HiGHS if it is needed, and lets the event loop run between steps. It solves the problem as it is now. */
  async optimizeAsync({ solver = optimizeAsync, ...options }: AsyncTaskRunOptions = {}): Promise<TaskSolution> {
    const run = this.begin(options);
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
      requireConvex(this.toProblem());
      return { convex: true };
    } catch (error) {
      if (!(error instanceof NonconvexError)) throw error;
      return { convex: false, reason: error.message, ...(error.row !== undefined && { constraint: error.row }) };
    }
  }

  /** A task with the variables of `toProblem` and cones in place of quadratic terms. The objective's adds a variable. */
  toConic(): Task {
    const task = Task.fromProblem(toConic(this.toProblem()));
    task.parameters.set(this.parameters.values);
    return task;
  }

  /** A smallest set, by inclusion, of requirements that contradict each other. */
  findInfeasibleSubsystem(callbacks: Callbacks = {}): Promise<Subsystem> {
    return findInfeasibleSubsystem(this, callbacks);
  }

  /** The moves of bounds, least in their weighted sum, that make the problem feasible. This task does not change. */
  repair(options: RepairOptions = {}): Promise<Repair> {
    return repair(this, options);
  }

  /** An optimal basis of a linear program. Unless the current solution has one, the simplex method replaces it. */
  async basis(): Promise<Basis> {
    await loadHighs();
    if (this.solution?.basis) return this.solution.basis;
    const run = this.begin({});
    if (run.problem.integers.length > 0)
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
    return this.parameters.values.relax ? { ...problem, integers: new Int32Array(0) } : problem;
  }

  /** Takes all that the run needs from the task, which may change before the run ends. */
  private begin(given: TaskRunOptions) {
    const misplaced = Object.keys(given).find((key) => Object.hasOwn(this.parameters.values, key));
    if (misplaced) throw new InputError(`${misplaced} is a parameter of the task. Set it with task.parameters.set.`);
    const problem = this.solvedProblem();
    const [layout, revision] = [layoutOf(this.data), this.data.revision];
    const { warmStart, ...parameters } = this.parameters.values;
    const listener = new Listener(given, layout.variables);
    const options: OptimizeOptions = {
      ...parameters,
      ...listener.options(),
      ...(warmStart && warmStartFrom(this.last?.solution.run, problem)),
      ...(given.basis && { basis: given.basis }),
      ...(given.start && { start: padded(spread("entries in the start", given.start, layout.variables), problem) }),
    };
    listener.tell({ stage: "begin", variables: layout.variables, constraints: this.constraints.count });
    const end = (result: OptimizeResult) => {
      const run = given.start ? result : withoutStartWarning(result);
      const solution = new TaskSolution(layout, problem, run);
      // A run of a later state of the task may have ended first.
      if (revision >= (this.last?.revision ?? 0)) this.last = { solution, revision, relax: parameters.relax };
      const { status, objective, bound, gap, iterations, seconds } = run;
      listener.tell({ stage: "end", status, objective, bound, gap, iterations, seconds });
      return solution;
    };
    return { problem, options, end };
  }
}

/** A stored solution is checked at its own tolerance, but not more strictly than this. */
const READ_TOLERANCE = 1e-6;

/** A basis or a point of the right size is a fair guess, whatever has changed since. New rows start as basic. */
function warmStartFrom(
  last: OptimizeResult | undefined,
  { costs, rows, conic, semidefinite }: ConicProblem,
): OptimizeOptions {
  if (!last?.x || last.x.length > costs.length) return {};
  const { basis } = last;
  if (!basis) return last.x.length === costs.length ? { start: last.x } : {};
  const missing = rows.matrix.rows + conic.matrix.rows + semidefinite.length - basis.rows.length;
  if (missing < 0) return {};
  const variables = Array.from(costs, (_, j) => basis.variables[j] ?? "lower");
  return { basis: { variables, rows: [...basis.rows, ...new Array<"basic">(missing).fill("basic")] } };
}

/** That the last solution no longer fits is no news to one who has changed the task. */
function withoutStartWarning(result: OptimizeResult): OptimizeResult {
  const warnings = result.warnings?.filter((warning) => !warning.startsWith("The start "));
  return warnings ? { ...result, warnings } : result;
}

function padded(start: ArrayLike<number>, { costs }: ConicProblem): Float64Array {
  return costs.map((_, j) => start[j] ?? NaN);
}
