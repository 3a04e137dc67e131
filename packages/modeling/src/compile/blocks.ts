import { InputError } from "@minorant/core";
import { type ConicProblem, createPartition, type Partition } from "@minorant/problem";
import { commonStore } from "../algebra/expression.js";
import type { Store } from "../model/store.js";
import { Constraint, Variable } from "../model/variable.js";
import type { Compilation } from "./compilation.js";

/** A block has the variables that it names and those of its constraints. It takes every constraint that has no others. */
export interface Block {
  readonly name?: string;
  readonly variables?: readonly Variable[];
  readonly constraints?: readonly Constraint[];
}

/** The partition of a compiled model. The variables and the rows that stand for a function follow its arguments. */
export function partitionOf(
  store: Store,
  compilation: Compilation,
  problem: ConicProblem,
  blocks: readonly Block[],
): Partition {
  const members = Array.from(blocks, (block) => columnsOf(store, compilation, block));
  const groups = functionGroups(store, compilation, problem);
  // A function in a block's constraint brings its arguments into the block.
  for (const { own, inputs } of groups) {
    for (const columns of members.filter((named) => own.some((j) => named.has(j)))) {
      for (const j of [...own, ...inputs]) columns.add(j);
    }
  }
  const owners = Array.from(problem.costs, (): number[] => []);
  members.forEach((columns, k) => {
    for (const j of columns) owners[j].push(k);
  });
  // Any other function joins a block if all its arguments that are not shared lie in it.
  for (const { own, inputs } of groups) {
    const homes = new Set(inputs.filter((j) => owners[j].length < 2).map((j) => owners[j][0]));
    const [home] = homes;
    if (homes.size === 1 && home !== undefined) for (const j of own) members[home].add(j);
  }
  return createPartition(
    problem,
    members.map((columns, k) => ({ name: blocks[k].name, variables: [...columns] })),
  );
}

function columnsOf(store: Store, { columns }: Compilation, { variables = [], constraints = [] }: Block): Set<number> {
  const isList = (items: unknown, Kind: typeof Variable | typeof Constraint) =>
    Array.isArray(items) && items.every((item) => item instanceof Kind);
  if (!isList(variables, Variable) || !isList(constraints, Constraint)) {
    throw new InputError("A block needs a list of variables, a list of constraints, or both.");
  }
  commonStore([{ store }, ...variables, ...constraints]);
  const sums = [...variables.map(({ terms }) => terms), ...constraints.map(({ relation }) => relation.terms)];
  return new Set(sums.flatMap((terms) => Array.from(terms.variables, (id) => columns[id] ?? -1)).filter((j) => j >= 0));
}

/** Columns that the compilation made and that its own constraints join, with the user's columns in those constraints. */
function functionGroups(store: Store, compilation: Compilation, problem: ConicProblem) {
  const isUsers = new Uint8Array(problem.costs.length);
  compilation.columns.forEach((column, id) => {
    const { atom, auxiliary } = store.blockOf(id);
    if (column >= 0 && !atom && !auxiliary) isUsers[column] = 1;
  });
  const constraints = compilation.ownConstraints();
  const around = Array.from(isUsers, (): number[][] => []);
  for (const columns of constraints) for (const j of columns) around[j].push(columns);
  const seen = new Set<number | number[]>();
  const groups: { own: number[]; inputs: number[] }[] = [];
  isUsers.forEach((isUser, root) => {
    if (isUser || seen.has(root)) return;
    const group = { own: [root], inputs: [] as number[] };
    seen.add(root);
    // The list grows while it is read.
    for (const j of group.own) {
      for (const columns of around[j].filter((constraint) => !seen.has(constraint))) {
        seen.add(columns);
        for (const other of columns) {
          if (isUsers[other]) group.inputs.push(other);
          else if (!seen.has(other)) group.own.push(other);
          seen.add(other);
        }
      }
    }
    groups.push(group);
  });
  return groups;
}
