import { type ConicProblem, incidenceMatrix } from "@minorant/problem";

/** Member k has the neighbours `indices[starts[k]]` up to `indices[starts[k + 1]]`. */
export interface Adjacency {
  readonly count: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
}

/** What may link the blocks. Here a cone or a matrix inequality counts as one row. */
export type Side = "rows" | "columns";

/** The pattern of a problem, from both sides. */
export interface Structure extends Readonly<Record<Side, Adjacency>> {
  readonly problem: ConicProblem;
  /** The coefficient of each entry of `rows`. It is NaN in a constraint that is not linear. */
  readonly values: Float64Array;
  readonly isInteger: Uint8Array;
}

export function structureOf(problem: ConicProblem): Structure {
  const byColumn = incidenceMatrix(problem);
  const byRow = byColumn.transpose();
  const rows = { count: byRow.columns, starts: byRow.columnStarts, indices: byRow.rowIndices };
  const columns = { count: byColumn.columns, starts: byColumn.columnStarts, indices: byColumn.rowIndices };
  const values = new Float64Array(byRow.nonzeros).fill(NaN);
  const nonlinear = new Set([...problem.rows.quadratic, ...(problem.indicators ?? [])].map(({ row }) => row));
  const next = rows.starts.slice();
  problem.rows.matrix.forEach((value, i) => {
    if (value !== 0 && !nonlinear.has(i)) values[next[i]++] = value;
  });
  const isInteger = new Uint8Array(columns.count);
  for (const j of problem.integers) isInteger[j] = 1;
  return { problem, rows, columns, values, isInteger };
}

export function lengthOf({ starts }: Adjacency, member: number): number {
  return starts[member + 1] - starts[member];
}

export function opposite(side: Side): Side {
  return side === "rows" ? "columns" : "rows";
}

/** Disjoint sets, with union by size and path halving. */
export class Components {
  readonly sizes: Int32Array;
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.sizes = new Int32Array(count).fill(1);
    this.parents = new Int32Array(count);
    for (let k = 0; k < count; k++) this.parents[k] = k;
  }

  find(member: number): number {
    const { parents } = this;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** Joins the sets with these two roots, and returns the root of their union. */
  join(a: number, b: number): number {
    if (a === b) return a;
    const root = this.sizes[a] >= this.sizes[b] ? a : b;
    this.parents[a + b - root] = root;
    this.sizes[root] = this.sizes[a] + this.sizes[b];
    return root;
  }
}
