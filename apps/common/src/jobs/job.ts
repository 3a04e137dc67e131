import type { RunOptions } from "@minorant/core";
import type { StoredSolution } from "@minorant/formats";
import type { BlockPattern } from "../blocks/pattern.js";

/** A label and its value. Both may come from a file. */
export type Fact = readonly [label: string, value: string | number];

/** What the numbers of a run mean for one kind of problem. */
export interface Labels {
  readonly objective: string;
  /** The other side. */
  readonly bound: string;
  /** Present where `objective` bounds a hard problem, of which the run also seeks a solution. */
  readonly incumbent?: string;
  /** The names of the two values during the run, where only the result has been checked to be a bound. */
  readonly running?: Partial<Pick<Labels, "objective" | "bound">>;
}

/** What the numbers of a report of progress mean. */
export function runningLabels(labels: Labels): Labels {
  return { ...labels, ...labels.running };
}

/** A problem that has been read, and the way to solve it. */
export interface Job<Options extends RunOptions = RunOptions> {
  readonly labels: Labels;
  /** Such as "800 nodes, 1,600 edges". */
  readonly size: string;
  run(options: Options): Promise<Outcome>;
}

export interface Outcome {
  /** Goes into a solution file whole. */
  readonly solution: StoredSolution;
  readonly labels: Labels;
  /** Further lines for the summary and the report. */
  readonly facts: readonly Fact[];
  /** Why the incumbent is a best solution, where the bound proves that, whatever has become of the relaxation. */
  readonly optimality?: string;
  /** The values to list, where they mean something to the user. */
  readonly variables?: { readonly values: ArrayLike<number>; readonly names?: readonly string[] };
  /** The matrix in its blocks, for the report. */
  readonly pattern?: BlockPattern;
}

interface Circumstances {
  readonly tolerance?: number;
  /** From the start of the reading on. */
  readonly seconds: number;
  readonly readingSeconds: number;
  /** All of them, the method's own too. */
  readonly warnings: readonly string[];
}

/** Adds what happened around the method's run. */
export function concluded(outcome: Outcome, { tolerance, seconds, readingSeconds, warnings }: Circumstances): Outcome {
  const found = outcome.solution;
  const timings = {
    ...(readingSeconds > 0 && { reading: readingSeconds }),
    ...(found.timings ?? { solving: found.seconds }),
  };
  return {
    ...outcome,
    solution: { tolerance, ...found, seconds, timings, warnings: warnings.length > 0 ? warnings : undefined },
  };
}
