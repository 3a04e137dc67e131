import { SparseMatrix } from "@minorant/matrix";
import { BlockBuilder, type BlockDual, type ConicProblem, type SemidefiniteBlock } from "@minorant/problem";
import { type CliqueTree, cliqueTree, placeOf } from "./clique-tree.js";
import { complete } from "./completion.js";
import { blockEntry, type Reduction } from "./reduction.js";
import { shareSeparators } from "./sharing.js";

/**
 * Chordal decomposition. A matrix with a chordal pattern is positive semidefinite just if it is a sum of such matrices
 * on the cliques (Agler and others, 1988). A free variable for each entry of a separator says how two cliques share it.
 */
export function decompose(problem: ConicProblem): Reduction | undefined {
  const trees = problem.semidefinite.map(cliqueTree);
  if (trees.every((tree) => !tree)) return undefined;
  const dimension = problem.costs.length;
  const counter = { variables: dimension };
  const semidefinite = problem.semidefinite.flatMap((block, b) => {
    const tree = trees[b];
    return tree ? split(block, tree, counter) : [block];
  });
  const columns = counter.variables;
  const padded = (values: Float64Array, filler: number) => {
    const result = new Float64Array(columns).fill(filler);
    result.set(values);
    return result;
  };
  return {
    problem: {
      ...problem,
      costs: padded(problem.costs, 0),
      lower: padded(problem.lower, -Infinity),
      upper: padded(problem.upper, Infinity),
      quadratic: problem.quadratic && widened(problem.quadratic, columns, columns),
      rows: { ...problem.rows, matrix: widened(problem.rows.matrix, columns) },
      conic: { ...problem.conic, matrix: widened(problem.conic.matrix, columns) },
      semidefinite,
    },
    reduce(point) {
      const x = padded(point.x, 0);
      const parts: BlockDual[] = [];
      let next = dimension;
      trees.forEach((tree, b) => {
        const whole = point.duals.semidefinite[b];
        if (!tree) parts.push(whole);
        else {
          const blocks = semidefinite.slice(parts.length, parts.length + tree.cliques.length);
          next = shareSeparators(tree.cliques, blocks, x, next);
          for (const { nodes } of tree.cliques) parts.push(principalPart(whole, nodes));
        }
      });
      return { x, duals: { ...point.duals, bounds: padded(point.duals.bounds, 0), semidefinite: parts } };
    },
    restore({ x, duals }) {
      let next = 0;
      const completed = trees.map((tree, b) => {
        const first = next;
        next += tree?.cliques.length ?? 1;
        const parts = duals.semidefinite.slice(first, next);
        return tree ? complete(problem.semidefinite[b].order, tree.cliques, parts) : parts[0];
      });
      const bounds = duals.bounds.slice(0, dimension);
      return { x: x.slice(0, dimension), duals: { ...duals, bounds, semidefinite: completed } };
    },
  };
}

function split(
  block: SemidefiniteBlock,
  { cliques, holders }: CliqueTree,
  counter: { variables: number },
): SemidefiniteBlock[] {
  const builders = cliques.map(() => new BlockBuilder());
  const add = (clique: number, variable: number, row: number, column: number, value: number) => {
    const { nodes } = cliques[clique];
    builders[clique].add(variable, placeOf(nodes, row), placeOf(nodes, column), value);
  };
  holders.forEach((clique, k) => {
    add(clique, block.variables[k], block.rows[k], block.columns[k], block.values[k]);
  });
  cliques.forEach(({ separator, parent }, clique) => {
    for (let j = 0; j < separator.length; j++) {
      for (let i = j; i < separator.length; i++) {
        add(clique, counter.variables, separator[i], separator[j], 1);
        add(parent, counter.variables++, separator[i], separator[j], -1);
      }
    }
  });
  return builders.map((builder, clique) => builder.build(cliques[clique].nodes.length));
}

function principalPart(block: BlockDual, nodes: Int32Array): BlockDual {
  const order = nodes.length;
  const values = new Float64Array(order * order);
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < order; i++) values[i + j * order] = blockEntry(block, nodes[i], nodes[j]);
  }
  return { kind: "dense", order, values };
}

/** The matrix with empty columns added. */
function widened(matrix: SparseMatrix, columns: number, rows = matrix.rows): SparseMatrix {
  const starts = new Int32Array(columns + 1).fill(matrix.nonzeros);
  starts.set(matrix.columnStarts);
  return new SparseMatrix(rows, columns, starts, matrix.rowIndices, matrix.values);
}
