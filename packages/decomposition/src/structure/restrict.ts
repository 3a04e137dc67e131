import { SparseBuilder, SparseMatrix } from "@minorant/matrix";
import { type ConicProblem, INFINITE_BOUND, type QuadraticTerm } from "@minorant/problem";
import { pick } from "../vectors.js";

/** Some columns of a problem, and constraints that have no others. */
export interface Selection {
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  readonly cones: readonly number[];
  readonly semidefinite: readonly number[];
  /** The columns whose products in the objective are taken along. */
  readonly products: readonly number[];
}

/** The problem as a minimisation, with true infinities for its missing bounds and whole bounds on its integers. */
export function normalized(problem: ConicProblem): ConicProblem {
  const { quadratic, rows, integers } = problem;
  const sign = problem.sense === "minimize" ? 1 : -1;
  const [lower, upper] = [opened(problem.lower, -1), opened(problem.upper, 1)];
  for (const j of integers) {
    lower[j] = Math.ceil(lower[j] - BOUND_ROUNDING) + 0;
    upper[j] = Math.floor(upper[j] + BOUND_ROUNDING);
  }
  return {
    ...problem,
    sense: "minimize",
    costs: sign > 0 ? problem.costs : problem.costs.map((cost) => 0 - cost),
    offset: sign * problem.offset,
    ...(quadratic && sign < 0 && { quadratic: negated(quadratic) }),
    lower,
    upper,
    rows: { ...rows, lower: opened(rows.lower, -1), upper: opened(rows.upper, 1) },
  };
}

/** A bound such as 2.9999999999 on an integer variable means 3. */
const BOUND_ROUNDING = 1e-9;

function opened(bounds: Float64Array, side: number): Float64Array {
  const copy = bounds.slice();
  for (let i = 0; i < copy.length; i++) if (side * copy[i] >= INFINITE_BOUND) copy[i] = side * Infinity;
  return copy;
}

function negated({ rows, columns, columnStarts, rowIndices, values }: SparseMatrix): SparseMatrix {
  return new SparseMatrix(
    rows,
    columns,
    columnStarts,
    rowIndices,
    values.map((value) => -value),
  );
}

/** Cuts smaller problems out of one, each in a time that depends on its own size. */
export class Cutter {
  private readonly places: Int32Array;
  private readonly isInteger: Uint8Array;
  private readonly byRows: SparseMatrix;
  private readonly conicByRows: SparseMatrix;
  private readonly coneStarts = [0];
  private readonly quadraticRows: Map<number, QuadraticTerm>;

  constructor(private readonly problem: ConicProblem) {
    this.places = new Int32Array(problem.costs.length).fill(-1);
    this.isInteger = new Uint8Array(problem.costs.length);
    for (const j of problem.integers) this.isInteger[j] = 1;
    this.byRows = problem.rows.matrix.transpose();
    this.conicByRows = problem.conic.matrix.transpose();
    for (const [c, { dimension }] of problem.conic.cones.entries())
      this.coneStarts.push(this.coneStarts[c] + dimension);
    this.quadraticRows = new Map(problem.rows.quadratic.map((term) => [term.row, term]));
  }

  /** Entries in other columns are left out, and so is the offset. */
  cut(selection: Selection): ConicProblem {
    const { problem, places, coneStarts } = this;
    const { columns, rows, cones } = selection;
    for (const [place, j] of columns.entries()) places[j] = place;
    const conicRows = cones.flatMap((c) =>
      Array.from({ length: coneStarts[c + 1] - coneStarts[c] }, (_, i) => coneStarts[c] + i),
    );
    const quadratic = this.products(selection);
    const part: ConicProblem = {
      sense: "minimize",
      costs: pick(problem.costs, columns),
      offset: 0,
      ...(quadratic && { quadratic }),
      lower: pick(problem.lower, columns),
      upper: pick(problem.upper, columns),
      integers: Int32Array.from(columns.flatMap((j, place) => (this.isInteger[j] ? [place] : []))),
      rows: {
        matrix: this.submatrix(this.byRows, rows, columns.length),
        lower: pick(problem.rows.lower, rows),
        upper: pick(problem.rows.upper, rows),
        quadratic: rows.flatMap((i, row) => this.quadraticRow(i, row)),
      },
      conic: {
        matrix: this.submatrix(this.conicByRows, conicRows, columns.length),
        offset: pick(problem.conic.offset, conicRows),
        cones: cones.map((c) => problem.conic.cones[c]),
      },
      semidefinite: selection.semidefinite.map((b) => {
        const block = problem.semidefinite[b];
        const kept = [...block.values.keys()].filter((k) => block.values[k] !== 0);
        const take = (indices: Int32Array) => Int32Array.from(kept, (k) => indices[k]);
        const variables = take(block.variables).map((j) => (j < 0 ? j : places[j]));
        return {
          ...block,
          variables,
          rows: take(block.rows),
          columns: take(block.columns),
          values: pick(block.values, kept),
        };
      }),
    };
    for (const j of columns) places[j] = -1;
    return part;
  }

  private submatrix(byRows: SparseMatrix, rows: readonly number[], columns: number): SparseMatrix {
    const { columnStarts, rowIndices, values } = byRows;
    const builder = new SparseBuilder();
    rows.forEach((i, row) => {
      for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
        const place = this.places[rowIndices[k]];
        if (place >= 0 && values[k] !== 0) builder.add(row, place, values[k]);
      }
    });
    return builder.build(rows.length, columns);
  }

  private products({ products, columns }: Selection): SparseMatrix | undefined {
    if (!this.problem.quadratic) return undefined;
    const { columnStarts, rowIndices, values } = this.problem.quadratic;
    const builder = new SparseBuilder();
    for (const j of products) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        const [a, b] = [this.places[rowIndices[k]], this.places[j]];
        if (values[k] !== 0) builder.add(Math.max(a, b), Math.min(a, b), values[k]);
      }
    }
    return builder.length > 0 ? builder.build(columns.length, columns.length) : undefined;
  }

  private quadraticRow(i: number, row: number): QuadraticTerm[] {
    const term = this.quadraticRows.get(i);
    if (!term) return [];
    const kept = [...term.values.keys()].filter((k) => term.values[k] !== 0);
    const take = (choose: (a: number, b: number) => number) =>
      Int32Array.from(kept, (k) => choose(this.places[term.first[k]], this.places[term.second[k]]));
    return [{ row, first: take(Math.max), second: take(Math.min), values: pick(term.values, kept) }];
  }
}
