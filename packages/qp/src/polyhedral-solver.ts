import { entryCount } from "@minorant/linalg";
import { ActiveSetSolver } from "./active-set/solver.js";
import { CoordinateMethod, type Workspace } from "./coordinate/method.js";
import { ScaledStep } from "./coordinate/scaled-step.js";
import { Simplices } from "./coordinate/simplices.js";
import { GramSolver } from "./gram-solver.js";
import { columnsOf, type Subproblem, type SubproblemSolution, type SubproblemSolver } from "./subproblem.js";

/**
 * What a subproblem may cost. Any multipliers give a valid aggregate, and the next subproblem goes on from them, so
 * with a cheap oracle it pays to stop early. `work` is the operations that are too few to matter beside a call.
 */
const EFFORT = {
  step: { accuracy: 0.4, sweeps: 200, work: 3e6 },
  bound: { accuracy: 0.4, sweeps: 100, work: 2e7 },
  costlyStep: { accuracy: 0.1, sweeps: 2000, work: 3e8 },
};
/** So many columns can enter the active set for the work of a typical run of sweeps. */
const FEW_ENTRANTS = 20;
/** The Gram method stores zeros too. A kernel passes over so many entries in the time that one indexed entry takes. */
const DENSE_SPEED = 8;
/** Up to so many stored entries, the zeros cost less than JavaScript's own overhead. */
const SMALL = 1e6;
/** The Gram method gains a digit for little work, and the more exact aggregates save oracle calls. */
const GRAM_ACCURACY = 0.1;

/**
 * Solves subproblems with polyhedral models. A few dense models go to the Gram method. The active-set method also takes
 * sparse columns, rows and a metric's factor, and is accurate to the last digits. Both pay for each column that enters
 * with a pass over the others, so where many functions bring new cuts at once, coordinate ascent costs far less.
 */
export class PolyhedralSolver implements SubproblemSolver {
  private gram: GramSolver | undefined;
  /** Each failure of the Gram method doubles the number of subproblems for which it is then passed over. */
  private readonly setback = { left: 0, next: 4 };
  private activeSet = new ActiveSetSolver();
  private workspace: Workspace | undefined;
  /** Whether an exact method solved the last subproblem, so that it has the factor of its solution. */
  private isWarm = true;

  solve(problem: Subproblem): SubproblemSolution {
    const effort = EFFORT[problem.purpose ?? "step"];
    const { entrants, work, isDense } = measure(problem, this.isWarm);
    this.isWarm = entrants <= FEW_ENTRANTS || work <= effort.work;
    if (this.isWarm) return (isDense && this.tryGram(problem)) || this.solveByActiveSet(problem);
    if (!this.workspace?.primal.fits(problem)) {
      const primal = new ScaledStep(problem.dimension, problem.bounds !== undefined);
      this.workspace = { primal, simplices: new Simplices(primal), exact: new ActiveSetSolver() };
    }
    return new CoordinateMethod(problem, this.workspace).run(effort.accuracy, effort.sweeps);
  }

  private tryGram(problem: Subproblem): SubproblemSolution | undefined {
    const { setback } = this;
    if (problem.blocks.length > FEW_ENTRANTS || !GramSolver.accepts(problem) || setback.left-- > 0) return undefined;
    if (this.gram?.dimension !== problem.dimension) {
      this.gram = new GramSolver(problem.dimension);
      this.activeSet = new ActiveSetSolver();
    }
    const { absolute, relative } = problem.tolerance;
    const solution = this.gram.solve({ ...problem, tolerance: { absolute, relative: GRAM_ACCURACY * relative } });
    if (solution) return solution;
    setback.left = setback.next;
    setback.next *= 2;
    return undefined;
  }

  /** Each of the two exact methods has a copy of the columns, so only the one in use is kept. */
  private solveByActiveSet(problem: Subproblem): SubproblemSolution {
    this.gram = undefined;
    return this.activeSet.solve(problem);
  }
}

/** About one column enters for each block with a choice, and after a pause so does each column of the start. */
function measure({ blocks, dimension }: Subproblem, isWarm: boolean) {
  let choices = 0;
  let members = 0;
  let entries = 0;
  let count = 0;
  for (const block of blocks) {
    const columns = columnsOf(block);
    let used = 0;
    for (let j = 0; j < columns.length; j++) {
      entries += entryCount(columns[j]);
      if (block.start && block.start[j] > 0) used++;
    }
    if (columns.length > 1) choices++;
    members += Math.max(used - 1, 0);
    count += columns.length;
  }
  const entrants = isWarm ? choices : choices + members;
  const order = Math.min(members + choices, dimension);
  const isDense = count * dimension <= SMALL + DENSE_SPEED * entries;
  return { entrants, work: entrants * (entries + order * order + dimension), isDense };
}
