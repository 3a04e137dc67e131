// The work that can be shared out. A task carries all that is remembered of earlier ones, so its answer is the same
// wherever it runs, and whatever ran there before.
import type { ConicProblem } from "@minorant/problem";

/** What the solve of a block hands on to the next solve of that block. */
export interface Memory {
  readonly basis?: Int8Array;
  /** For each integer variable, the mean gain of a unit step down, and of one up. NaN where none has been seen. */
  readonly pseudocosts?: Float32Array;
  /** The light search has failed on it, so HiGHS gets it at once. */
  readonly isHard?: boolean;
}

/** Minimise over a block, by its index, or over a problem that comes with the task. */
export interface SolveTask {
  readonly kind: "solve";
  readonly target: number | ConicProblem;
  /** In place of the target's own. */
  readonly costs?: Float64Array;
  /** The sum of the sizes of the terms that make up the costs. It sets the level of their rounding errors. */
  readonly costSize?: number;
  /** Values for the first columns. NaN leaves a column free. */
  readonly fixed?: Float64Array;
  /** Drops integrality. */
  readonly relax?: boolean;
  /** A known feasible point. */
  readonly start?: Float64Array;
  /** The search may stop when its best point is this close to its bound. */
  readonly gap: number;
  /** Scales the work after which a search stops in any case. */
  readonly effort: number;
  readonly memory?: Memory;
}

export interface SolveAnswer {
  /** It is ∞ for an infeasible problem, and −∞ if there is a ray or nothing is known. */
  readonly bound: number;
  /** Feasible points that beat the start, the best one first. */
  readonly points: readonly Float64Array[];
  readonly ray?: Float64Array;
  /** For a continuous problem, the multipliers of the rows. */
  readonly multipliers?: Float64Array;
  readonly memory?: Memory;
  /** Arithmetic operations, roughly. */
  readonly work: number;
}

/** Solve the continuous blocks from `first` up to `end`, with their copies fixed at the master's `point`. */
export interface RecourseTask {
  readonly kind: "recourse";
  readonly first: number;
  readonly end: number;
  readonly point: Float64Array;
  readonly memory?: RecourseMemory;
  /** Without a memory: the basis of a block with as many copies, from which a block of its size may start. */
  readonly basis?: Int8Array;
}

export interface RecourseMemory {
  /** The blocks' bases, one after the other. */
  readonly bases: Int8Array;
  /** The mean work of solving a block from the basis of the block before it. */
  readonly neighbourWork: number;
}

/** The vectors of the blocks lie one after the other. */
export interface RecourseAnswer {
  /** For each block its cost: ∞ if it is infeasible, −∞ if it is unbounded, and NaN if it could not be solved. */
  readonly values: Float64Array;
  /** Each block's cut, by its value at the point and its gradient. It bounds the cost, or zero if there is no cost. */
  readonly bounds: Float64Array;
  readonly gradients: Float64Array;
  /** Each block's solution, or its ray. */
  readonly points: Float64Array;
  readonly memory: RecourseMemory;
  readonly work: number;
}

export type Task = SolveTask | RecourseTask;
export type Answer = SolveAnswer | RecourseAnswer;

/** @internal All that the solver of the tasks has to know of a block. */
export interface BlockData {
  readonly problem: ConicProblem;
  readonly copies: Int32Array;
}
