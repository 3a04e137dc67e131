import type { Work } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import type { Change } from "./coordinates/changes.js";
import { Pace } from "./method/work.js";
import { decompose } from "./reductions/chordal.js";
import { Dualization } from "./reductions/dualize.js";
import { normalize } from "./reductions/normalize.js";
import { dualIsSmaller } from "./reductions/ownership.js";
import { presolve } from "./reductions/presolve.js";
import type { Point, Reduction } from "./reductions/reduction.js";
import { flattenSmallBlocks } from "./reductions/small-blocks.js";

/** Which reductions to apply. */
export interface ReformulationOptions {
  /** Remove fixed variables, and empty, singleton, redundant and forcing rows. It is on by default. */
  readonly presolve?: boolean;
  /** Solve the dual problem. By default that is done where its Schur complement is smaller, as it is for matrix variables. */
  readonly dualize?: boolean;
  /** Split large sparse semidefinite blocks along the cliques of a chordal extension, where that saves work. On by default. */
  readonly chordal?: boolean;
}

/** Applies the reductions, and yields between them if the problem is large. */
export function* reformulate(
  original: ConicProblem,
  options: ReformulationOptions,
  change?: Change,
): Work<Reformulation> {
  const chain = new Reformulation(original, change);
  const pace = new Pace();
  const stages: ((problem: ConicProblem) => Reduction | undefined)[] = [
    (problem) => ((options.presolve ?? true) ? presolve(problem) : undefined),
    (problem) => ((options.dualize ?? dualIsSmaller(problem)) ? new Dualization(problem) : undefined),
    (problem) => ((options.chordal ?? true) ? decompose(problem) : undefined),
    flattenSmallBlocks,
  ];
  for (const stage of stages) {
    chain.apply(stage(chain.problem));
    if (pace.isDue(countNonzeros(chain.problem))) yield;
  }
  return chain;
}

/** The entries of all the problem's data. */
export function countNonzeros({ costs, rows, conic, quadratic, semidefinite }: ConicProblem): number {
  const outside = costs.length + rows.matrix.nonzeros + conic.matrix.nonzeros + (quadratic?.nonzeros ?? 0);
  return semidefinite.reduce((sum, { values }) => sum + values.length, outside);
}

/** The chain of reductions from a problem to the one that the method solves. */
export class Reformulation {
  private readonly reductions: Reduction[];
  problem: ConicProblem;
  readonly hasOtherCoordinates: boolean;

  constructor(original: ConicProblem, change?: Change) {
    this.reductions = [normalize(original)];
    this.problem = this.reductions[0].problem;
    const changed = change?.(this.problem);
    this.hasOtherCoordinates = changed !== undefined;
    this.apply(changed);
  }

  get isDualized(): boolean {
    return this.reductions.some(({ dualized }) => dualized);
  }

  restore(point: Point, weight: number): Point {
    return this.reductions.reduceRight((current, reduction) => reduction.restore(current, weight), point);
  }

  /** A point of the original problem as one of the reduced problem, if every reduction can map it. */
  reduce(point: Point): Point | undefined {
    return this.reductions.reduce<Point | undefined>((current, step) => current && step.reduce?.(current), point);
  }

  /** The original objective and bound, from those of the reduced problem. */
  valuesOf(objective: number, bound: number): { objective: number; bound: number } {
    const sign = this.reductions.reduce((product, { negated }) => (negated ? -product : product), 1);
    return this.isDualized
      ? { objective: sign * bound, bound: sign * objective }
      : { objective: sign * objective, bound: sign * bound };
  }

  apply(reduction: Reduction | undefined): void {
    if (!reduction) return;
    this.reductions.push(reduction);
    this.problem = reduction.problem;
  }
}
