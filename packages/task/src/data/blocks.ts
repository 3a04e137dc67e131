import { createPartition, type Partition } from "@minorant/problem";
import { layoutOf, toProblem } from "./convert.js";
import { range, refuseUnknown, resolve, type Selection } from "./selection.js";
import type { TaskData } from "./task-data.js";

/** A block is named by its constraints, or by its variables alone. Then it takes every constraint that has no others. */
export interface Block {
  readonly name?: string;
  readonly constraints?: Selection;
  readonly cones?: Selection;
  readonly inequalities?: Selection;
  readonly variables?: Selection;
  readonly matrixVariables?: Selection;
}

/** The partition of the task's problem into these blocks. */
export function partitionOf(data: TaskData, blocks: readonly Block[]): Partition {
  const { starts } = layoutOf(data);
  const inequalities = data.inequalities.items.length;
  const inputs = Array.from(blocks, (block) => {
    refuseUnknown("A block", block, ["name", "constraints", "cones", "inequalities", "variables", "matrixVariables"]);
    const matrices = resolve("matrix variable", block.matrixVariables ?? [], data.matrixVariables.items.length);
    const variables = [
      ...resolve("variable", block.variables ?? [], data.variables.count),
      ...matrices.flatMap((k) => range(starts[k], starts[k + 1])),
    ];
    if ((block.constraints ?? block.cones ?? block.inequalities) === undefined) return { name: block.name, variables };
    return {
      name: block.name,
      variables,
      rows: resolve("constraint", block.constraints ?? [], data.constraints.count),
      cones: resolve("cone", block.cones ?? [], data.cones.items.length),
      semidefinite: [
        ...resolve("inequality", block.inequalities ?? [], inequalities),
        ...matrices.map((k) => inequalities + k),
      ],
    };
  });
  return createPartition(toProblem(data), inputs);
}
