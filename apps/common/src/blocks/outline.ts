import {
  type ConicProblem,
  countScenarios,
  createPartition,
  LINKING,
  NO_BLOCK,
  type Partition,
  type ScenarioTree,
  type StochasticProgram,
  TreeLayout,
} from "@minorant/problem";
import type { Fact } from "../jobs/job.js";
import { formatCount, formatValue } from "../numbers.js";

/** The sizes of a partition. A cone or a matrix inequality counts as one row. */
export interface PartitionOutline {
  readonly blocks: number;
  readonly linkingRows: number;
  readonly linkingColumns: number;
  readonly columnsInNoBlock: number;
  /** The fewest and the most in a block. */
  readonly rows: readonly [number, number];
  readonly columns: readonly [number, number];
}

export function outlinePartition({ blockCount, rows, cones, semidefinite, variables }: Partition): PartitionOutline {
  const constraints = [...rows, ...cones, ...semidefinite];
  const count = (labels: Iterable<number>) => {
    const counts = new Map<number, number>();
    for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
    const sizes = Int32Array.from({ length: blockCount }, (_, block) => counts.get(block) ?? 0).sort();
    const range = [sizes[0], sizes[blockCount - 1]] as const;
    return { linking: counts.get(LINKING) ?? 0, outside: counts.get(NO_BLOCK) ?? 0, range };
  };
  const [ofRows, ofColumns] = [count(constraints), count(variables)];
  return {
    blocks: blockCount,
    linkingRows: ofRows.linking,
    linkingColumns: ofColumns.linking,
    columnsInNoBlock: ofColumns.outside,
    rows: ofRows.range,
    columns: ofColumns.range,
  };
}

export function partitionFacts(outline: PartitionOutline): Fact[] {
  const range = ([least, most]: readonly [number, number], noun: string) =>
    least === most ? formatCount(most, noun) : `${formatCount(least)} to ${formatCount(most, noun)}`;
  const { blocks, linkingRows, linkingColumns, columnsInNoBlock } = outline;
  const links = [
    linkingRows && formatCount(linkingRows, "row"),
    linkingColumns && formatCount(linkingColumns, "column"),
  ];
  return [
    ["blocks", `${formatCount(blocks)}, each of ${range(outline.rows, "row")} and ${range(outline.columns, "column")}`],
    ["linked by", links.filter(Boolean).join(" and ") || "nothing"],
    ...(columnsInNoBlock > 0 ? [["in no block", formatCount(columnsInNoBlock, "column")] as const] : []),
  ];
}

export interface ProgramOutline {
  /** It is null for a continuous distribution, and beyond the range of a number. */
  readonly scenarios: number | null;
  readonly randomEntries: number;
  readonly stages: readonly { readonly name: string; readonly rows: number; readonly columns: number }[];
}

export function outlineProgram(program: StochasticProgram): ProgramOutline {
  const { names, rows, variables } = program.stages;
  const count = (stages: Int32Array, t: number) => stages.filter((stage) => stage === t).length;
  const scenarios = countScenarios(program);
  return {
    scenarios: Number.isFinite(scenarios) ? scenarios : null,
    randomEntries: program.entries.length,
    stages: names.map((name, t) => ({ name, rows: count(rows, t), columns: count(variables, t) })),
  };
}

function describeScenarios({ scenarios }: ProgramOutline): string {
  if (scenarios === null) return "more scenarios than can be counted";
  return Number.isSafeInteger(scenarios)
    ? formatCount(scenarios, "scenario")
    : `${formatValue(scenarios, 2)} scenarios`;
}

export function programFacts(outline: ProgramOutline): Fact[] {
  return [
    ["randomness", `${formatCount(outline.randomEntries, "number")}, in ${describeScenarios(outline)}`],
    ...outline.stages.map(
      ({ name, rows, columns }): Fact => [
        `stage ${name}`,
        `${formatCount(rows, "row")}, ${formatCount(columns, "column")}`,
      ],
    ),
  ];
}

/** The partition of a deterministic equivalent: the first stage links one block for each node of the second. */
export function scenarioPartition(program: StochasticProgram, tree: ScenarioTree, equivalent: ConicProblem): Partition {
  const stages = program.stages.variables;
  const layout = new TreeLayout(stages, tree);
  const blocks: { variables: number[] }[] = [];
  const linkingVariables: number[] = [];
  tree.nodes[1].forEach((node, s) => {
    blocks[node] ??= { variables: [] };
    stages.forEach((stage, j) => {
      if (layout.isNew(j, s)) (stage === 0 ? linkingVariables : blocks[node].variables).push(layout.indexOf(j, s));
    });
  });
  return createPartition(equivalent, { blocks, linkingVariables });
}
