import type { Graph } from "@minorant/formats";
import {
  lovaszThetaAsync,
  type MaxCutOptions,
  type MaxCutResult,
  maxCutAsync,
  type ThetaOptions,
} from "@minorant/relaxations";
import { formatCount, formatValue } from "../numbers.js";
import type { Fact, Job } from "./job.js";

/** That of both methods. It is stored with the solution, as the check of the gap depends on it. */
const DEFAULT_TOLERANCE = 1e-5;

/** The dual value rests on an estimate of an eigenvalue until the proof at the end of the run. */
const running = { objective: "dual value" };

function sizeOf({ nodes, from }: Graph): string {
  return `${formatCount(nodes, "node")}, ${formatCount(from.length, "edge")}`;
}

type CutValues = Pick<MaxCutResult, "objective" | "incumbent" | "certificate">;

function isMaximum({ weights }: Graph, { objective, incumbent, certificate }: CutValues): boolean {
  return certificate === "proven" && objective < incumbent + 1 && weights.every(Number.isInteger);
}

function qualityOf(graph: Graph, values: CutValues): string {
  if (isMaximum(graph, values)) {
    return "the cut is a maximum one, as the weights are whole and the bound is less than 1 above it";
  }
  const { objective, incumbent } = values;
  const share = objective > 0 ? (100 * incumbent) / objective : 100;
  return `the cut is at least ${formatValue(Math.floor(100 * share) / 100, 4)}% of the maximum`;
}

export function maxCutJob(graph: Graph, settings: Pick<MaxCutOptions, "cuts" | "tabuMoves">): Job<MaxCutOptions> {
  const bound = settings.cuts ? "value reached" : "factor value";
  const labels = { objective: "upper bound", bound, incumbent: "best cut", running };
  const size = sizeOf(graph);
  return {
    labels,
    size,
    async run({ tolerance = DEFAULT_TOLERANCE, ...options }) {
      const { assignment, cycles, ...result } = await maxCutAsync(graph, { ...options, ...settings, tolerance });
      const facts: Fact[] = [
        ["quality", qualityOf(graph, result)],
        ["graph", size],
      ];
      if (cycles) facts.push(["cuts", formatCount(cycles.length, "odd cycle")]);
      const extras = { assignment, cycles: cycles?.map((cycle) => ({ ...cycle })), names: graph.names };
      const optimality = isMaximum(graph, result) ? "the cut is proven to be a maximum one" : undefined;
      return { solution: { kind: "maxcut", ...result, tolerance, extras }, labels, facts, optimality };
    },
  };
}

export function thetaJob(graph: Graph, complement: boolean): Job<ThetaOptions> {
  const labels = { objective: "theta, at most", bound: "factor value", running };
  const size = sizeOf(graph);
  return {
    labels,
    size,
    async run({ tolerance = DEFAULT_TOLERANCE, ...options }) {
      const result = await lovaszThetaAsync(graph, { ...options, tolerance, complement });
      const largest = formatCount(Math.min(Math.floor(result.objective), graph.nodes), "node");
      const facts: Fact[] = [
        [complement ? "largest clique" : "largest stable set", `at most ${largest}`],
        ["graph", size],
      ];
      return { solution: { kind: "theta", ...result, tolerance, extras: { complement } }, labels, facts };
    },
  };
}
