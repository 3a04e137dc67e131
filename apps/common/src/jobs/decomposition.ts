import type { RunOptions } from "@minorant/core";
import type { DecomposeResult, SampleEstimate } from "@minorant/decomposition";
import {
  type ConicProblem,
  deterministicEquivalent,
  listScenarios,
  type Partition,
  type ScenarioTree,
  type StochasticProgram,
  sampleScenarios,
  TreeLayout,
} from "@minorant/problem";
import { outlinePartition, outlineProgram, partitionFacts, scenarioPartition } from "../blocks/outline.js";
import { type BlockPattern, blockPattern } from "../blocks/pattern.js";
import { formatCount, formatValue } from "../numbers.js";
import type { Fact, Job, Outcome } from "./job.js";

/** What is decomposed: a model with its partition, or a stochastic program, perhaps by a sample. */
export type Decomposable =
  | { readonly input: ConicProblem; readonly blocks: Partition }
  | { readonly input: StochasticProgram; readonly sample?: number; readonly seed: number };

export interface DecompositionJob<Options extends RunOptions> extends Job<Options> {
  pattern(): BlockPattern;
}

/** More scenarios would only repeat the picture at a smaller size. */
const DRAWN_SCENARIOS = 8;

/** The app gives `decompose`, as it knows where the blocks are solved. */
export function decompositionJob<Options extends RunOptions>(
  subject: Decomposable,
  decompose: (options: Options) => Promise<DecomposeResult>,
): DecompositionJob<Options> {
  const { size, facts, names, pattern } = describe(subject);
  const { sense } = "blocks" in subject ? subject.input : subject.input.core;
  const objective = sense === "minimize" ? "lower bound" : "upper bound";
  const labels = { objective, bound: "best solution", incumbent: "best solution" };
  return {
    labels,
    size,
    pattern,
    async run(options): Promise<Outcome> {
      // The method's progress has the incumbent as its objective, and the apps show the bound there.
      const onProgress: RunOptions["onProgress"] = (progress) =>
        options.onProgress?.({ ...progress, objective: progress.bound, bound: progress.objective });
      const result = await decompose({ ...options, onProgress });
      const { x, fractional, multipliers, blocks, distinctBlocks, sample, ...summary } = result;
      const variableNames = x && names();
      const extras = {
        blocks,
        distinctBlocks,
        sample: sample && "seed" in subject ? { ...sample, count: subject.sample, seed: subject.seed } : undefined,
        // With thousands of scenarios this takes as long as the solve, so it waits until it is written.
        get values() {
          return x && variableNames && Object.fromEntries(variableNames.map((name, j) => [name, x[j]]));
        },
        variableNames,
        rowNames: "blocks" in subject ? subject.input.rows.names : undefined,
        fractional,
        multipliers: multipliers && { ...multipliers },
        partition: "blocks" in subject ? { ...subject.blocks, blockNames: undefined } : undefined,
      };
      const distinct: Fact[] = distinctBlocks < blocks ? [["distinct blocks", formatCount(distinctBlocks)]] : [];
      return {
        solution: { kind: "decomposition", ...summary, bound: NaN, x, extras },
        labels,
        facts: [...(sample ? sampleFacts(sample) : []), ["problem", size], ...facts, ...distinct],
        variables: x && { values: x, names: variableNames },
      };
    },
  };
}

/** The names of the entries of a solution. */
export function variableNamesOf(subject: Decomposable): readonly string[] | undefined {
  return describe(subject).names();
}

function describe(subject: Decomposable) {
  if ("blocks" in subject) {
    const { input, blocks } = subject;
    const counts = {
      variable: input.costs.length,
      "integer variable": input.integers.length,
      row: input.rows.lower.length,
    };
    const caption = "Each mark is a coefficient that is not zero. Rows and columns are sorted by their blocks.";
    return {
      size: listCounts(counts),
      facts: partitionFacts(outlinePartition(blocks)),
      names: () => input.variableNames,
      pattern: () => blockPattern(input, blocks, caption),
    };
  }
  const { input, sample, seed } = subject;
  const tree = () => (sample === undefined ? listScenarios(input) : sampleScenarios(input, sample, seed));
  // A large sample takes seconds to draw, and with two stages its size is known without that.
  const scenarios = sample !== undefined && input.stages.names.length === 2 ? sample : tree().probabilities.length;
  const { variableNames, integers } = input.core;
  const { stages } = outlineProgram(input);
  const columns = stages.map((stage) => formatCount(stage.columns)).join(" + ");
  const whole = integers.length > 0 ? `, of which ${formatCount(integers.length)} are integer` : "";
  return {
    size: listCounts({ stage: stages.length, scenario: scenarios }),
    facts: [["each scenario", `${columns} variables${whole}`] as const],
    names: () => variableNames && new TreeLayout(input.stages.variables, tree()).name(variableNames),
    pattern: () => scenarioPattern(input, tree()),
  };
}

function listCounts(counts: Record<string, number>): string {
  return Object.entries(counts)
    .flatMap(([noun, count]) => (count > 0 ? [formatCount(count, noun)] : []))
    .join(", ");
}

function scenarioPattern(program: StochasticProgram, tree: ScenarioTree): BlockPattern {
  const count = tree.probabilities.length;
  const drawn = count <= DRAWN_SCENARIOS ? tree : sampleScenarios({ ...program, randomness: tree }, DRAWN_SCENARIOS);
  const equivalent = deterministicEquivalent(program, drawn);
  const which = drawn === tree ? "" : ` for ${DRAWN_SCENARIOS} of the ${formatCount(count)} scenarios`;
  const caption = `This is the deterministic equivalent${which}. The columns of the first stage link its blocks.`;
  return blockPattern(equivalent, scenarioPartition(program, drawn, equivalent), caption);
}

function sampleFacts({ scenarios, freshScenarios, mean, interval }: SampleEstimate): Fact[] {
  const sample: Fact = ["sample", `the values above are those of ${formatCount(scenarios, "sampled scenario")}`];
  if (freshScenarios === 0) return [sample];
  if (!Number.isFinite(mean)) return [sample, ["true value", "the decision fails in a fresh scenario"]];
  const [low, high] = interval.map((end) => formatValue(end, 7));
  const basis = formatCount(freshScenarios, "fresh scenario");
  return [sample, ["true value", `${low} to ${high} for this decision, with 95% confidence, from ${basis}`]];
}
