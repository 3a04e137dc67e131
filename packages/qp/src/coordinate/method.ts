import { addVector, type Vector, vectorDot } from "@minorant/linalg";
import type { ActiveSetSolver } from "../active-set/solver.js";
import { columnsOf, type ModelBlock, type Subproblem, type SubproblemSolution } from "../subproblem.js";
import { Couplings } from "./couplings.js";
import type { ScaledStep } from "./scaled-step.js";
import type { Simplex, Simplices } from "./simplices.js";

/** The columns outside the simplices are priced when the sweeps have cut the gap to this share, or after so many.
 * The gap among the members is looked at after every `check` sweeps. */
const PRICING = { gapShare: 0.4, sweeps: 30, check: 3 };
/** The sweeps see only the members' part of the gap, so they aim at this share of the wanted one. */
const AIM = 0.8;

/** What outlives a subproblem, only to save its allocation. */
export interface Workspace {
  readonly primal: ScaledStep;
  readonly simplices: Simplices;
  /** For the step that belongs to given multipliers of the blocks. */
  readonly exact: ActiveSetSolver;
}

/**
 * Maximises the dual of the subproblem by block coordinate ascent: a sweep solves for one block's multipliers after
 * the other, at the cost of the columns' nonzeros. Nesterov's momentum between the sweeps, restarted whenever the dual
 * function falls (O'Donoghue and Candès), takes about the square root of their number.
 */
export class CoordinateMethod {
  private readonly columns: (readonly Vector[])[];
  /** For each block: the column that it started with the most weight on, and its simplex once it has a second member. */
  private readonly references: Int32Array;
  private readonly simplexOf: (Simplex | undefined)[];
  private readonly couplings: Couplings;
  private readonly step: Float64Array;
  /** The centre's value less that of the references. */
  private referenceError: number;
  private descent = 0;
  private sweeps = 0;

  constructor(
    private readonly problem: Subproblem,
    private readonly workspace: Workspace,
  ) {
    const { blocks, dimension, costs } = problem;
    this.columns = blocks.map(columnsOf);
    this.references = new Int32Array(blocks.length);
    this.simplexOf = blocks.map(() => undefined);
    this.step = new Float64Array(dimension);
    this.referenceError = problem.centerValue;
    workspace.primal.reset(problem);
    workspace.simplices.clear();
    const aggregate = costs ? costs.slice() : new Float64Array(dimension);
    for (let b = 0; b < blocks.length; b++) this.startBlock(b, aggregate);
    workspace.primal.setAggregate(aggregate);
    this.couplings = new Couplings(problem, workspace.primal, workspace.exact);
  }

  /** Sweeps until the duality gap is within this share of the descent. */
  run(accuracy: number, maxSweeps: number): SubproblemSolution {
    const { primal, simplices } = this.workspace;
    const { couplings } = this;
    const wanted = () => this.problem.tolerance.absolute + accuracy * Math.max(this.descent, 0);
    let age = 0;
    let last = -Infinity;
    let gap = this.price();
    while (gap > wanted() && this.sweeps < maxSweeps) {
      for (let k = 1; k <= PRICING.sweeps; k++) {
        const momentum = age / (age + 3);
        primal.extrapolate(momentum);
        simplices.extrapolate(momentum);
        couplings.extrapolate(momentum);
        simplices.sweep();
        couplings.sweep();
        this.sweeps++;
        const value = this.measure();
        age = value >= last ? age + 1 : 0;
        last = value;
        if (k % PRICING.check === 0 && simplices.gap() <= Math.max(AIM * wanted(), PRICING.gapShare * gap)) break;
      }
      gap = this.price();
    }
    return this.solution(gap <= wanted());
  }

  private startBlock(b: number, aggregate: Float64Array): void {
    const block = this.problem.blocks[b];
    const { values, trace } = block;
    const columns = this.columns[b];
    const start = usableStart(block);
    const merit = start ?? values;
    let reference = 0;
    let total = 0;
    for (let j = 0; j < columns.length; j++) {
      if (merit[j] > merit[reference]) reference = j;
      if (start) total += start[j];
    }
    this.references[b] = reference;
    this.referenceError -= trace * values[reference];
    const lead = start ? (trace * start[reference]) / total : trace;
    addVector(lead, columns[reference], aggregate);
    for (let j = 0; start && j < columns.length; j++) {
      if (j === reference || !(start[j] > 0)) continue;
      const multiplier = (trace * start[j]) / total;
      addVector(multiplier, columns[j], aggregate);
      this.admit(b, j, multiplier, lead);
    }
  }

  /** Works out the descent that the multipliers predict, and returns the dual function's value less the centre's. */
  private measure(): number {
    const { primal, simplices } = this.workspace;
    const { slope, square } = primal.measure();
    const value = simplices.value() + this.couplings.value() + slope + square / 2 - this.referenceError;
    this.descent = square / 2 + this.couplings.proximalValue() - value;
    return value;
  }

  /** Admits each block's highest column to its simplex, and returns the duality gap. */
  private price(): number {
    const { step, problem, references } = this;
    const { primal, simplices } = this.workspace;
    this.couplings.settle();
    this.measure();
    primal.unscale(step);
    const heights: number[] = [];
    let gap = 0;
    for (let b = 0; b < references.length; b++) {
      const columns = this.columns[b];
      if (columns.length === 1) continue;
      const { values, trace } = problem.blocks[b];
      let top = 0;
      for (let j = 0; j < columns.length; j++) {
        heights[j] = values[j] + vectorDot(columns[j], step);
        if (heights[j] > heights[top]) top = j;
      }
      const simplex = this.simplexOf[b];
      let isMember = top === references[b];
      if (!simplex) gap += trace * (heights[top] - heights[references[b]]);
      for (let k = simplex?.first ?? 0, end = k + (simplex?.count ?? 0); k < end; k++) {
        gap += simplices.x[k] * (heights[top] - heights[simplices.positions[k]]);
        isMember ||= simplices.positions[k] === top;
      }
      if (!isMember) this.admit(b, top, 0, trace);
    }
    return gap;
  }

  /** `lead` is the reference's multiplier, in case the block has no simplex yet. */
  private admit(b: number, j: number, multiplier: number, lead: number): void {
    const { simplices } = this.workspace;
    const { values, trace } = this.problem.blocks[b];
    const reference = this.references[b];
    const simplex = this.simplexOf[b] ?? simplices.create(trace, this.columns[b][reference], reference, lead);
    this.simplexOf[b] = simplex;
    simplices.add(simplex, j, this.columns[b][j], values[j] - values[reference], multiplier);
  }

  /** The step is formed anew from the multipliers, as the sweeps have let rounding errors part the two. */
  private solution(isSolved: boolean): SubproblemSolution {
    const { problem, columns } = this;
    const costs = problem.costs?.slice() ?? new Float64Array(problem.dimension);
    const multipliers = problem.blocks.map((block, b) => {
      const x = this.multipliersOf(block, b);
      for (let j = 0; j < x.length; j++) if (x[j] > 0) addVector(x[j], columns[b][j], costs);
      return x;
    });
    const solution = this.workspace.exact.solve({ ...problem, blocks: [], costs });
    const blockValues = new Float64Array(multipliers.length);
    multipliers.forEach((x, b) => {
      const { values } = problem.blocks[b];
      for (let j = 0; j < x.length; j++) {
        if (x[j] > 0) blockValues[b] += x[j] * (values[j] + vectorDot(columns[b][j], solution.step));
      }
    });
    const status = isSolved || solution.status === "infeasible" ? solution.status : "stalled";
    return { ...solution, status, multipliers, blockValues, iterations: this.sweeps };
  }

  private multipliersOf({ values, trace }: ModelBlock, b: number): Float64Array {
    const { x, positions } = this.workspace.simplices;
    const multipliers = new Float64Array(values.length);
    const simplex = this.simplexOf[b];
    if (!simplex) return multipliers.fill(trace, this.references[b], this.references[b] + 1);
    const [first, end] = [simplex.first, simplex.first + simplex.count];
    let total = 0;
    for (let k = first; k < end; k++) total += Math.max(x[k], 0);
    for (let k = first; k < end; k++) multipliers[positions[k]] = (trace * Math.max(x[k], 0)) / total;
    return multipliers;
  }
}

function usableStart({ start }: ModelBlock): ArrayLike<number> | undefined {
  for (let j = 0; start && j < start.length; j++) if (start[j] > 0) return start;
  return undefined;
}
