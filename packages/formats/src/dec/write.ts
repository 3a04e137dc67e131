import { type ConicProblem, createPartition, LINKING, type Partition, validatePartition } from "@minorant/problem";
import { joinText } from "../output/text.js";
import { DecNames } from "./names.js";

/** The text of a `.dec` file. It lists a variable only where the rows of the blocks do not already place it. */
export function writeDec(problem: ConicProblem, partition: Partition): string {
  validatePartition(problem, partition);
  const names = new DecNames(problem);
  const { blockCount, rows, cones, semidefinite, variables } = partition;
  const constraints = groupByBlock([...rows, ...cones, ...semidefinite], blockCount);
  const members = groupByBlock(variables, blockCount);
  const blocks = constraints.blocks.map((own, k) => ({
    ...names.split(own),
    variables: own.length > 0 ? [] : members.blocks[k],
  }));
  const used = blocks.flatMap((block, k) => (constraints.blocks[k].length + block.variables.length > 0 ? [k] : []));
  const implied = createPartition(
    problem,
    used.map((k) => blocks[k]),
  ).variables;
  const lines = ["PRESOLVED", "0", "NBLOCKS", String(used.length)];
  const list = (heading: string, indices: readonly number[], all: readonly string[]) => {
    lines.push(heading);
    for (const index of indices) lines.push(all[index]);
  };
  used.forEach((k, place) => {
    list(`BLOCK ${place + 1}`, constraints.blocks[k], names.constraintNames);
    const stated = members.blocks[k].filter((j) => implied[j] !== place || constraints.blocks[k].length === 0);
    if (stated.length > 0) list(`BLOCKVARS ${place + 1}`, stated, names.variableNames);
  });
  list("MASTERCONSS", constraints.linking, names.constraintNames);
  const stated = members.linking.filter((j) => implied[j] !== LINKING);
  if (stated.length > 0) list("LINKINGVARS", stated, names.variableNames);
  return joinText(lines);
}

function groupByBlock(labels: ArrayLike<number>, blockCount: number): { blocks: number[][]; linking: number[] } {
  const blocks = Array.from({ length: blockCount }, (): number[] => []);
  const linking: number[] = [];
  for (let index = 0; index < labels.length; index++)
    (labels[index] === LINKING ? linking : blocks[labels[index]])?.push(index);
  return { blocks, linking };
}
