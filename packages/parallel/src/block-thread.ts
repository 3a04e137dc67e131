// The program of a thread that solves blocks. It keeps the blocks of the latest runs, which it is sent once.
import { type BlockAnswer, type BlockData, BlockSolver, type BlockTask } from "@minorant/decomposition";
import { type Outcome, toFailure } from "./errors.js";

export interface BlockSet {
  readonly blocks: readonly BlockData[];
  readonly usesHighs: boolean;
}

export interface BlockOrder {
  /** Names the run whose blocks are meant. */
  readonly run: string;
  readonly tasks: readonly BlockTask[];
  /** In seconds, for all the tasks together. */
  readonly timeLimit: number;
  readonly set?: BlockSet;
}

/** A worker of the queue may serve several runs in turn. */
const MAX_RUNS = 4;

const solvers = new Map<string, BlockSolver>();

/** The result is `null` if this thread needs the run's blocks. */
export async function solve({ run, tasks, timeLimit, set }: BlockOrder): Promise<Outcome<BlockAnswer[] | null>> {
  try {
    const deadline = performance.now() / 1000 + timeLimit;
    const solver = solvers.get(run) ?? (set && (await BlockSolver.create(set.blocks, set.usesHighs)));
    if (!solver) return { result: null };
    solvers.delete(run);
    solvers.set(run, solver);
    if (solvers.size > MAX_RUNS) solvers.delete([...solvers.keys()][0]);
    return { result: tasks.map((task) => solver.solve(task, deadline - performance.now() / 1000)) };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
