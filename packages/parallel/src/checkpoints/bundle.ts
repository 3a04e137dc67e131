import type { Progress } from "@minorant/core";
import type { BundleResult, BundleRunOptions, BundleSnapshot, BundleSolver } from "@minorant/solver";
import { refusal } from "./file.js";
import { type CheckpointOptions, withCheckpoints } from "./keeper.js";

/** What a checkpoint of a `BundleSolver` holds. */
interface BundleState {
  readonly snapshot: BundleSnapshot;
  /** The objective at the centre, and the relative error that the oracles were allowed there. */
  readonly center: { readonly value: number; readonly precision: number };
}

/** Oracles built on other solvers repeat their values no better than this, whatever they are asked for. */
const REPEATABILITY = 1e-6;

/**
 * `solver.solveAsync` with checkpoints. `problem` is plain data that says what is solved. It cannot vouch for what the
 * oracles read, and cuts of another function would give a false minimum. So a resumed run, whose first call is at the
 * stored centre, must find the stored value there.
 */
export function solveWithCheckpoints(
  solver: BundleSolver,
  problem: unknown,
  options: BundleRunOptions & CheckpointOptions,
): Promise<BundleResult> {
  return withCheckpoints<BundleResult, BundleState>(problem, options, ({ resume, onSnapshot }) => {
    if (resume) solver.restore(resume.snapshot);
    let expected = resume?.center;
    const capture = () => ({ snapshot: solver.snapshot(), center: centerOf(solver) });
    const onProgress = (progress: Progress) => {
      if (expected) requireSameValue(expected, centerOf(solver), String(options.resume));
      expected = undefined;
      onSnapshot?.(capture);
      return options.onProgress?.(progress);
    };
    return solver.solveAsync({ ...options, onProgress });
  });
}

function centerOf(solver: BundleSolver): BundleState["center"] {
  const { centerValue: value, centerPrecision: precision } = solver.report();
  return { value, precision };
}

function requireSameValue(stored: BundleState["center"], found: BundleState["center"], path: string): void {
  const allowed = (stored.precision + found.precision + REPEATABILITY) * (1 + Math.abs(stored.value));
  if (!(Math.abs(found.value - stored.value) > allowed)) return;
  throw refusal(
    path,
    `it belongs to another problem, whose value is ${stored.value} where this one's is ${found.value}`,
  );
}
