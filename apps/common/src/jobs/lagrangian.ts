import {
  type CoverOptions,
  readAssignment,
  readCover,
  readTsp,
  type Source,
  type TspInstance,
} from "@minorant/formats";
import {
  evaluateAssignment,
  evaluateCover,
  evaluateTsp,
  type LagrangianClaim,
  type LagrangianOptions,
  type LagrangianResult,
  type LagrangianValues,
  relaxAssignmentAsync,
  relaxCoverAsync,
  relaxTspAsync,
} from "@minorant/relaxations";
import { formatCount } from "../numbers.js";
import type { Job } from "./job.js";

/** An instance whose dual is polyhedral. */
interface Relaxation {
  readonly kind: string;
  readonly size: string;
  /** What a summary calls a solution's cost, and the solution's key in a file. */
  readonly label: string;
  readonly key: string;
  /** The option that the reader was given, which `verify` needs again. */
  readonly layout?: CoverOptions["layout"];
  relax(options: LagrangianOptions): Promise<LagrangianResult>;
  evaluate(claim: LagrangianClaim): LagrangianValues;
}

type LagrangianJob = Job<LagrangianOptions> & Pick<Relaxation, "key" | "evaluate">;

function lagrangianJob({ kind, size, label, key, layout, relax, evaluate }: Relaxation): LagrangianJob {
  const labels = { objective: "lower bound", bound: label, incumbent: label };
  return {
    labels,
    size,
    key,
    evaluate,
    async run(options) {
      const { bound, multipliers, solution, ...summary } = await relax(options);
      const extras = { [key]: solution, layout };
      return {
        solution: { kind, ...summary, objective: bound, bound: NaN, x: multipliers, extras },
        labels,
        facts: [["problem", size]],
      };
    },
  };
}

export function tspJob(instance: TspInstance): LagrangianJob {
  return lagrangianJob({
    kind: "tsp",
    size: `${formatCount(instance.cities, "node")}, ${instance.metric}`,
    label: "best tour",
    key: "tour",
    relax: (options) => relaxTspAsync(instance, options),
    evaluate: (claim) => evaluateTsp(instance, claim),
  });
}

/** From a file to its job, for each kind. */
export const LAGRANGIAN_READERS: Readonly<Record<string, (bytes: Source, options: CoverOptions) => LagrangianJob>> = {
  cover(bytes, reading) {
    const instance = readCover(bytes, reading);
    return lagrangianJob({
      kind: "cover",
      size: `${formatCount(instance.matrix.rows, "row")}, ${formatCount(instance.matrix.columns, "column")}`,
      label: "best cover",
      key: "columns",
      layout: reading.layout,
      relax: (options) => relaxCoverAsync(instance, options),
      evaluate: (claim) => evaluateCover(instance, claim),
    });
  },
  gap(bytes, reading) {
    const instance = readAssignment(bytes, reading);
    return lagrangianJob({
      kind: "gap",
      size: `${formatCount(instance.agents, "agent")}, ${formatCount(instance.jobs, "job")}`,
      label: "best assignment",
      key: "assignment",
      relax: (options) => relaxAssignmentAsync(instance, options),
      evaluate: (claim) => evaluateAssignment(instance, claim),
    });
  },
  tsp: (bytes, reading) => tspJob(readTsp(bytes, reading)),
};
