import { SparseBuilder } from "@minorant/matrix";
import { type ConicProblem, incidenceMatrix, LINKING, NO_BLOCK, type Partition } from "@minorant/problem";
import { range } from "../vectors.js";
import { Cutter, normalized } from "./restrict.js";
import type { Block, Structure } from "./structure.js";

type Lists = Record<"own" | "rows" | "cones" | "semidefinite" | "products", number[]> & { copies: Set<number> };

/**
 * Cuts a model along a partition. Only linear rows can be relaxed, so whatever else links the blocks forms one more
 * block, and its columns become linking columns.
 */
export function structureOfModel(model: ConicProblem, partition: Partition): Structure {
  const problem = normalized(model);
  const extra = partition.blockCount;
  const orExtra = (block: number) => (block === LINKING ? extra : block);
  const owners = {
    rows: partition.rows.slice(),
    cones: partition.cones.map(orExtra),
    semidefinite: partition.semidefinite.map(orExtra),
    products: ownersOfProducts(problem, partition),
  };
  for (const { row } of problem.rows.quadratic) owners.rows[row] = orExtra(owners.rows[row]);
  const incidence = incidenceMatrix(problem);
  const ofConstraints = [...owners.rows, ...owners.cones, ...owners.semidefinite];
  const forEachUse = (visit: (block: number, j: number) => void) => {
    incidence.forEach((_, constraint, j) => {
      if (ofConstraints[constraint] >= 0) visit(ofConstraints[constraint], j);
    });
    for (const [j, block] of owners.products.entries()) if (block >= 0) visit(block, j);
  };
  const labels = partition.variables.slice();
  forEachUse((block, j) => {
    if (labels[j] !== block) labels[j] = labels[j] === NO_BLOCK ? block : LINKING;
  });

  const masterColumns = range(0, labels.length).filter((j) => labels[j] < 0);
  const masterRows = range(0, owners.rows.length).filter((i) => owners.rows[i] === LINKING);
  const lists = range(0, extra + 1).map(
    (): Lists => ({ own: [], rows: [], cones: [], semidefinite: [], products: [], copies: new Set() }),
  );
  for (const [kind, blocks] of [...Object.entries(owners), ["own", labels] as const]) {
    for (const [index, block] of blocks.entries()) lists[block]?.[kind as keyof typeof owners].push(index);
  }
  forEachUse((block, j) => labels[j] < 0 && lists[block].copies.add(j));

  const cutter = new Cutter(problem);
  const places = { columns: placesOf(masterColumns), rows: placesOf(masterRows) };
  const blocks = lists
    .filter(
      ({ own, rows, cones, semidefinite, copies }) =>
        copies.size > 0 || [own, rows, cones, semidefinite].some((list) => list.length > 0),
    )
    .map((list) => cutBlock(problem, cutter, list, places));
  const master = cutter.cut({ columns: masterColumns, rows: masterRows, cones: [], semidefinite: [], products: [] });
  return {
    sign: model.sense === "minimize" ? 1 : -1,
    dimension: labels.length,
    master: { ...master, offset: problem.offset },
    masterColumns: Int32Array.from(masterColumns),
    blocks,
    whole: { problem, masterRows: Int32Array.from(masterRows) },
  };
}

function placesOf(indices: readonly number[]): Map<number, number> {
  return new Map(indices.map((index, place) => [index, place]));
}

/**
 * The block that takes each column's products in the objective, or −1. Columns that products join stay together,
 * because a part of a convex form need not be convex.
 */
function ownersOfProducts({ quadratic }: ConicProblem, { variables, blockCount }: Partition): Int32Array {
  const parents = Int32Array.from(variables.keys());
  const rootOf = (column: number) => {
    let j = column;
    while (parents[j] !== j) j = parents[j] = parents[parents[j]];
    return j;
  };
  const members = new Set<number>();
  quadratic?.forEach((value, i, j) => {
    if (value === 0) return;
    parents[rootOf(i)] = rootOf(j);
    members.add(i).add(j);
  });
  const blockOfRoot = new Map<number, number>();
  for (const j of members) {
    if (variables[j] < 0) continue;
    const other = blockOfRoot.get(rootOf(j)) ?? variables[j];
    blockOfRoot.set(rootOf(j), other === variables[j] ? other : blockCount);
  }
  return variables.map((_, j) => (members.has(j) ? (blockOfRoot.get(rootOf(j)) ?? blockCount) : -1));
}

function cutBlock(
  problem: ConicProblem,
  cutter: Cutter,
  lists: Lists,
  places: Record<"rows" | "columns", Map<number, number>>,
): Block {
  const { columnStarts, rowIndices, values } = problem.rows.matrix;
  const linkingEntries = (j: number) =>
    range(columnStarts[j], columnStarts[j + 1])
      .filter((k) => values[k] !== 0 && places.rows.has(rowIndices[k]))
      .map((k) => [places.rows.get(rowIndices[k]) as number, values[k]]);
  // Equal blocks can be recognised once their columns have one order, which their linking entries give.
  const own = lists.own
    .map((j) => ({ j, entries: linkingEntries(j) }))
    .sort((a, b) => (a.entries[0]?.[0] ?? -1) - (b.entries[0]?.[0] ?? -1));
  const copies = [...lists.copies].sort((a, b) => a - b);
  const linkingRows = Int32Array.from(new Set(own.flatMap(({ entries }) => entries.map(([row]) => row)))).sort();
  const localRows = placesOf([...linkingRows]);
  const linking = new SparseBuilder();
  own.forEach(({ entries }, place) => {
    for (const [row, value] of entries) linking.add(localRows.get(row) as number, copies.length + place, value);
  });
  const columns = own.map(({ j }) => j);
  const part = cutter.cut({ ...lists, columns: [...copies, ...columns] });
  part.costs.fill(0, 0, copies.length);
  return {
    problem: part,
    weight: 1,
    copies: Int32Array.from(copies, (j) => places.columns.get(j) as number),
    columns: Int32Array.from(columns),
    linkingRows,
    linking: linking.build(linkingRows.length, part.costs.length),
  };
}
