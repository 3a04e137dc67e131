import { ActiveSetSolver } from "./active-set/solver.js";
import { CoordinateMethod, type Workspace } from "./coordinate/method.js";
import { ScaledStep } from "./coordinate/scaled-step.js";
import { Simplices } from "./coordinate/simplices.js";
import { GramSolver } from "./gram-solver.js";
import { columnsOf, type Subproblem, type SubproblemSolution, type SubproblemSolver } from "./subproblem.js";
import { entryCount } from "./vector.js";

/**
 * What a subproblem may cost. Any multipliers give a valid aggregate, and the next subproblem goes on from them, so
 * with a cheap oracle it pays to stop early. `work` is the operations that are too few to matter beside a call.
 */
const EFFORT = {
  step: { accuracy: 0.4, sweeps: 200, work: 3e6 },
  bound: { accuracy: 0.4, sweeps: 100, work: 1e8 },
  costlyStep: { accuracy: 0.1, sweeps: 2000, work: 3e8 },
};
/** So many columns can enter the active set for the work of a typical run of sweeps. */
const FEW_ENTRANTS = 20;

/**
 * Solves subproblems with polyhedral models. The active-set method is exact, but pays for each column that enters
 * with a pass over all the others. Where many functions bring new cuts at once, coordinate ascent costs far less.
 */
export class PolyhedralSolver implements SubproblemSolver {
  private readonly activeSet = new ActiveSetSolver();
  private gram: GramSolver | undefined;
  private workspace: Workspace | undefined;
  /** Whether the active-set method solved the last subproblem, so that it has the factor of its solution. */
  private isWarm = true;

  solve(problem: Subproblem): SubproblemSolution {
    const effort = EFFORT[problem.purpose ?? "step"];
    if (GramSolver.accepts(problem) && problem.blocks.length <= FEW_ENTRANTS && problem.purpose !== "bound" && !process.env.OLD) {
      if (this.gram?.dimension !== problem.dimension) this.gram = new GramSolver(problem.dimension);
      const solution = this.gram.solve(problem);
      if (solution) return solution;
      if (process.env.DBG) console.log("FAIL");
    }
    const { entrants, work } = activeSetCost(problem, this.isWarm);
    this.isWarm = entrants <= FEW_ENTRANTS || work <= effort.work;
    if (this.isWarm) return this.activeSet.solve(problem);
    if (!this.workspace?.primal.fits(problem)) {
      const primal = new ScaledStep(problem.dimension, problem.bounds !== undefined);
      this.workspace = { primal, simplices: new Simplices(primal), exact: new ActiveSetSolver() };
    }
    return new CoordinateMethod(problem, this.workspace).run(effort.accuracy, effort.sweeps);
  }
}

/** About one column enters for each block with a choice, and after a pause so does each column of the start. */
function activeSetCost({ blocks, dimension }: Subproblem, isWarm: boolean): { entrants: number; work: number } {
  let choices = 0;
  let members = 0;
  let entries = 0;
  for (const block of blocks) {
    const columns = columnsOf(block);
    let used = 0;
    for (let j = 0; j < columns.length; j++) {
      entries += entryCount(columns[j]);
      if (block.start && block.start[j] > 0) used++;
    }
    if (columns.length > 1) choices++;
    members += Math.max(used - 1, 0);
  }
  const entrants = isWarm ? choices : choices + members;
  const order = Math.min(members + choices, dimension);
  return { entrants, work: entrants * (entries + order * order + dimension) };
}
