import { loadHighs } from "@minorant/integer";
import { SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, isLinear } from "@minorant/problem";
import { hasIntegers, type Structure } from "../structure/structure.js";
import { solveRecourse } from "./recourse.js";
import { solveTask } from "./solve.js";
import type { Answer, BlockData, Task } from "./tasks.js";
import { suitsSimplex, Workspace } from "./workspace.js";

/**
 * Answers the tasks of a decomposition. Its blocks and tasks may be structured clones, as they are on a thread.
 * @internal
 */
export class BlockSolver {
  private readonly blocks: readonly BlockData[];
  private readonly workspace = new Workspace();
  private readonly revived = new WeakMap<SparseMatrix, SparseMatrix>();

  constructor(blocks: readonly BlockData[]) {
    this.blocks = blocks.map(({ problem, copies }) => ({ problem: this.revive(problem), copies }));
  }

  /** Loads HiGHS, if `usesHighs` holds for the decomposition. */
  static async create(blocks: readonly BlockData[], usesHighs: boolean): Promise<BlockSolver> {
    if (usesHighs) await loadHighs();
    return new BlockSolver(blocks);
  }

  /** Only a solve that outlasts `timeLimit`, in seconds, depends on it. */
  solve(task: Task, timeLimit = Infinity): Answer {
    const { blocks, workspace } = this;
    if (task.kind === "recourse") return solveRecourse(blocks, task, workspace, timeLimit);
    const { target } = task;
    return solveTask(
      typeof target === "number" ? blocks[target].problem : this.revive(target),
      task,
      workspace,
      timeLimit,
    );
  }

  /** A clone of a matrix has lost its methods. Blocks that shared a matrix go on sharing it. */
  private revive(problem: ConicProblem): ConicProblem {
    const { rows, conic, quadratic } = problem;
    if (rows.matrix instanceof SparseMatrix) return problem;
    const matrixOf = (clone: SparseMatrix) => {
      const { columnStarts, rowIndices, values } = clone;
      const matrix =
        this.revived.get(clone) ?? new SparseMatrix(clone.rows, clone.columns, columnStarts, rowIndices, values);
      this.revived.set(clone, matrix);
      return matrix;
    };
    return {
      ...problem,
      ...(quadratic && { quadratic: matrixOf(quadratic) }),
      rows: { ...rows, matrix: matrixOf(rows.matrix) },
      conic: { ...conic, matrix: matrixOf(conic.matrix) },
    };
  }
}

/** Whether some task may go to HiGHS. Where none can, a run is spared the time of loading it. */
export function needsHighs(structure: Structure): boolean {
  return hasIntegers(structure) || structure.blocks.some(({ problem }) => isLinear(problem) && !suitsSimplex(problem));
}
