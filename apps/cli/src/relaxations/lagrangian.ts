import { type CoverOptions, readAssignment, readCover, readTsp, type Source } from "@minorant/formats";
import type { RunOptions } from "@minorant/problem";
import {
  evaluateAssignment,
  evaluateCover,
  evaluateTsp,
  type LagrangianClaim,
  type LagrangianResult,
  type LagrangianValues,
  relaxAssignmentAsync,
  relaxCoverAsync,
  relaxTspAsync,
} from "@minorant/relaxations";
import { formatCount } from "../frame/numbers.js";

/** An instance that has been read, with what `relax` and `verify` do to it. */
interface LagrangianInstance {
  readonly size: string;
  /** What the summary calls a solution's cost, and its key in a solution file. */
  readonly label: string;
  readonly key: string;
  relax(options: RunOptions): Promise<LagrangianResult>;
  evaluate(claim: LagrangianClaim): LagrangianValues;
}

/** The reader of each kind whose dual is polyhedral. */
export const LAGRANGIAN_READERS: Readonly<
  Record<string, (bytes: Source, options: CoverOptions) => LagrangianInstance>
> = {
  cover(bytes, options) {
    const instance = readCover(bytes, options);
    return {
      size: `${formatCount(instance.matrix.rows, "row")}, ${formatCount(instance.matrix.columns, "column")}`,
      label: "best cover",
      key: "columns",
      relax: (run) => relaxCoverAsync(instance, run),
      evaluate: (claim) => evaluateCover(instance, claim),
    };
  },
  gap(bytes, options) {
    const instance = readAssignment(bytes, options);
    return {
      size: `${formatCount(instance.agents, "agent")}, ${formatCount(instance.jobs, "job")}`,
      label: "best assignment",
      key: "assignment",
      relax: (run) => relaxAssignmentAsync(instance, run),
      evaluate: (claim) => evaluateAssignment(instance, claim),
    };
  },
  tsp(bytes, options) {
    const instance = readTsp(bytes, options);
    return {
      size: `${formatCount(instance.cities, "node")}, ${instance.metric}`,
      label: "best tour",
      key: "tour",
      relax: (run) => relaxTspAsync(instance, run),
      evaluate: (claim) => evaluateTsp(instance, claim),
    };
  },
};
