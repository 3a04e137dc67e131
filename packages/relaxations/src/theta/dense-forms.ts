// The two statements of ϑ for the interior-point method, whose cost is cubic in the number of variables.
import { multiply } from "@minorant/linalg";
import { DenseMatrix, type SparseMatrix, svecLength } from "@minorant/matrix";
import { type BlockDual, type ConicProblem, createProblem, type Duals } from "@minorant/problem";
import { complementOf, type ThetaRelaxation } from "./relaxation.js";

export interface DenseForm {
  readonly problem: ConicProblem;
  /** Whether its objective is the value of X, and its bound t. */
  readonly isDual: boolean;
  /** Turns a solution into the relaxation's point (t, Y) and multiplier X. */
  restore(x: Float64Array, duals: Duals): { point: Float64Array; multiplier: BlockDual };
}

/** The number of variables in the smaller form. */
export function fewestVariables({ columns: nodes, nonzeros: edges }: SparseMatrix): number {
  return Math.min(1 + edges, svecLength(nodes) - edges);
}

export function smallerForm(relaxation: ThetaRelaxation): DenseForm {
  const { edges } = relaxation;
  return fewestVariables(edges) > edges.nonzeros ? overEdges(relaxation) : overNonEdges(relaxation);
}

/** The relaxation itself, with rr' multiplied out. */
function overEdges({ problem, rankOneTerms: [{ vector }] }: ThetaRelaxation): DenseForm {
  const [{ order, ...sparse }] = problem.semidefinite;
  const block = emptyBlock(order, sparse.values.length + svecLength(order));
  for (const field of ["variables", "rows", "columns", "values"] as const) block[field].set(sparse[field]);
  for (let j = 0, at = sparse.values.length; j < order; j++) {
    for (let i = j; i < order; i++, at++) {
      block.variables[at] = -1;
      block.rows[at] = i;
      block.columns[at] = j;
      block.values[at] = vector[i] * vector[j];
    }
  }
  return {
    problem: { ...problem, semidefinite: [block] },
    isDual: false,
    restore: (point, duals) => ({ point, multiplier: duals.semidefinite[0] }),
  };
}

/** Maximise r'Xr over the diagonal of X and its entries off the edges, with trace(X) = 1. Its multiplier is t·I + Y − rr'. */
function overNonEdges({ edges, rankOneTerms: [{ vector }] }: ThetaRelaxation): DenseForm {
  const { columns: order, columnStarts, rowIndices, nonzeros } = complementOf(edges);
  const block = emptyBlock(order, order + nonzeros);
  const { rows, columns } = block;
  rows.set(rowIndices, order);
  for (let j = 0; j < order; j++) {
    rows[j] = columns[j] = j;
    columns.fill(j, order + columnStarts[j], order + columnStarts[j + 1]);
  }
  block.variables.set(rows.map((_, k) => k));
  block.values.fill(1);
  const costs = block.values.map((_, k) => (k < order ? 1 : 2) * vector[rows[k]] * vector[columns[k]]);
  const trace = { matrix: [costs.map((_, k) => Number(k < order))], lower: 1, upper: 1 };
  return {
    problem: createProblem({ sense: "maximize", costs, rows: trace, semidefinite: [block] }),
    isDual: true,
    restore(x, duals) {
      const slack = entriesOf(duals.semidefinite[0]);
      const point = new Float64Array(1 + edges.nonzeros).fill(duals.rows[0], 0, 1);
      for (let j = 0; j < order; j++) {
        for (let k = edges.columnStarts[j]; k < edges.columnStarts[j + 1]; k++) {
          const i = edges.rowIndices[k];
          point[1 + k] = slack[i + j * order] + vector[i] * vector[j];
        }
      }
      const values = new Float64Array(order * order);
      for (let k = 0; k < x.length; k++)
        values[rows[k] + columns[k] * order] = values[columns[k] + rows[k] * order] = x[k];
      return { point, multiplier: { kind: "dense", order, values } };
    },
  };
}

function emptyBlock(order: number, count: number) {
  const indices = () => new Int32Array(count);
  return { order, variables: indices(), rows: indices(), columns: indices(), values: new Float64Array(count) };
}

function entriesOf(block: BlockDual): Float64Array {
  if (block.kind === "dense") return block.values;
  const factor = new DenseMatrix(block.order, block.rank, block.values);
  return multiply(factor, factor.transpose()).data;
}
