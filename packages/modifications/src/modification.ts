import { DimensionError } from "@minorant/core";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { checkBounds, type GroundData, type Numbers } from "./ground-data.js";
import { IndexChange } from "./index-change.js";
import { type MatrixLike, readMatrix } from "./matrix.js";
import { readNumbers } from "./numbers.js";

export interface NewVariables {
  readonly count: number;
  /** −Infinity and Infinity if absent. */
  readonly lower?: Numbers;
  readonly upper?: Numbers;
  /** 0 if absent. */
  readonly costs?: Numbers;
  readonly start?: Numbers;
  /** Their coefficients in the current rows. */
  readonly matrix?: MatrixLike;
}

export interface NewRows {
  /** Their coefficients for the current variables. */
  readonly matrix: MatrixLike;
  /** −Infinity and Infinity if absent. */
  readonly lower?: Numbers;
  readonly upper?: Numbers;
}

/** A side that is absent stays as it is. */
export interface NewBounds {
  readonly lower?: number;
  readonly upper?: number;
}

/** The numbers being built up, by source: the old items first, then all appended ones. */
interface Draft {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly costs: Float64Array;
  readonly point: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  offset: number;
  /** Adds a matrix whose rows and columns are those with the given sources. */
  place(matrix: SparseMatrix, rows: ArrayLike<number>, variables: ArrayLike<number>): void;
}

/**
 * A batch of changes to variables and rows. Each step is checked and copied as it is recorded, and its indices are
 * those that the steps before it leave. A step that throws is not recorded.
 */
export class Modification {
  private variableChange: IndexChange;
  private rowChange: IndexChange;
  private readonly edits: ((draft: Draft) => void)[] = [];
  /** The steps again, to repeat them on another batch. */
  private readonly steps: ((batch: Modification) => void)[] = [];

  /** The counts are those before the change. */
  constructor(counts: { readonly variables: number; readonly rows?: number }) {
    this.variableChange = IndexChange.none(counts.variables);
    this.rowChange = IndexChange.none(counts.rows ?? 0);
  }

  /** The index maps of the variables. */
  get variables(): IndexChange {
    return this.variableChange;
  }

  /** The index maps of the rows. */
  get rows(): IndexChange {
    return this.rowChange;
  }

  appendVariables(variables: NewVariables): this {
    const { count } = variables;
    const next = this.variables.append(count);
    const lower = readNumbers("lower", variables.lower, count, -Infinity);
    const upper = readNumbers("upper", variables.upper, count, Infinity);
    const costs = readNumbers("costs", variables.costs, count, 0);
    const start = readNumbers("start", variables.start, count, 0);
    const matrix = variables.matrix && readMatrix("The matrix of the new variables", variables.matrix, count);
    if (matrix && matrix.rows !== this.rows.newCount) {
      throw new DimensionError(`The new variables have ${matrix.rows} rows, but there are ${this.rows.newCount}.`);
    }
    const rows = this.rows.sources;
    const sources = next.sources.slice(this.variables.newCount);
    this.variableChange = next;
    this.edits.push((draft) => {
      draft.lower.set(lower, sources[0]);
      draft.upper.set(upper, sources[0]);
      draft.costs.set(costs, sources[0]);
      draft.point.set(start, sources[0]);
      if (matrix) draft.place(matrix, rows, sources);
    });
    return this.record((batch) => batch.appendVariables({ count, lower, upper, costs, start, matrix }));
  }

  deleteVariables(indices: ArrayLike<number>): this {
    const copy = Array.from(indices);
    this.variableChange = this.variables.delete(copy);
    return this.record((batch) => batch.deleteVariables(copy));
  }

  /** Puts the variable `newToOld[i]` at index i, and deletes those that are not listed. */
  reassignVariables(newToOld: ArrayLike<number>): this {
    const copy = Array.from(newToOld);
    this.variableChange = this.variables.reassign(copy);
    return this.record((batch) => batch.reassignVariables(copy));
  }

  appendRows(rows: NewRows): this {
    const matrix = readMatrix("The matrix of the rows", rows.matrix, this.variables.newCount);
    const count = matrix.rows;
    const lower = readNumbers("lower", rows.lower, count, -Infinity);
    const upper = readNumbers("upper", rows.upper, count, Infinity);
    const variables = this.variables.sources;
    this.rowChange = this.rows.append(count);
    const sources = this.rows.sources.slice(this.rows.newCount - count);
    this.edits.push((draft) => {
      draft.rowLower.set(lower, sources[0]);
      draft.rowUpper.set(upper, sources[0]);
      draft.place(matrix, sources, variables);
    });
    return this.record((batch) => batch.appendRows({ matrix, lower, upper }));
  }

  deleteRows(indices: ArrayLike<number>): this {
    const copy = Array.from(indices);
    this.rowChange = this.rows.delete(copy);
    return this.record((batch) => batch.deleteRows(copy));
  }

  reassignRows(newToOld: ArrayLike<number>): this {
    const copy = Array.from(newToOld);
    this.rowChange = this.rows.reassign(copy);
    return this.record((batch) => batch.reassignRows(copy));
  }

  setBounds(variable: number, { lower, upper }: NewBounds): this {
    this.setSides(this.variables.sourceOf(variable), ["lower", "upper"], { lower, upper });
    return this.record((batch) => batch.setBounds(variable, { lower, upper }));
  }

  /** Changes the right-hand sides of a row. */
  setRowBounds(row: number, { lower, upper }: NewBounds): this {
    this.setSides(this.rows.sourceOf(row), ["rowLower", "rowUpper"], { lower, upper });
    return this.record((batch) => batch.setRowBounds(row, { lower, upper }));
  }

  setCost(variable: number, cost: number): this {
    const source = this.variables.sourceOf(variable);
    const value = readNumbers("cost", [cost], 1, 0);
    this.edits.push((draft) => draft.costs.set(value, source));
    return this.record((batch) => batch.setCost(variable, cost));
  }

  /** Sets the objective's constant. */
  setOffset(offset: number): this {
    readNumbers("offset", [offset], 1, 0);
    this.edits.push((draft) => {
      draft.offset = offset;
    });
    return this.record((batch) => batch.setOffset(offset));
  }

  /** Records the steps of a batch that starts where this one ends. */
  compose(next: Modification): this {
    checkCounts(next, this.variables.newCount, this.rows.newCount);
    for (const step of next.steps.slice()) step(this);
    return this;
  }

  /** The changed data. The input stays as it is. Crossed bounds are refused here, as a later step may mend them. */
  applyTo(data: GroundData): GroundData {
    const { variables, rows } = this;
    checkCounts(this, data.lower.length, data.rows.lower.length);
    const builder = new SparseBuilder();
    const newRows = rows.destinations();
    const newVariables = variables.destinations();
    const draft: Draft = {
      lower: widen(data.lower, variables),
      upper: widen(data.upper, variables),
      costs: widen(data.costs, variables),
      point: widen(data.point, variables),
      rowLower: widen(data.rows.lower, rows),
      rowUpper: widen(data.rows.upper, rows),
      offset: data.offset,
      place({ columns, columnStarts, rowIndices, values }, rowSources, variableSources) {
        for (let j = 0; j < columns; j++) {
          const column = newVariables[variableSources[j]];
          for (let k = columnStarts[j]; column >= 0 && k < columnStarts[j + 1]; k++) {
            const row = newRows[rowSources[rowIndices[k]]];
            if (row >= 0) builder.add(row, column, values[k]);
          }
        }
      },
    };
    draft.place(
      data.rows.matrix,
      IndexChange.none(rows.oldCount).sources,
      IndexChange.none(variables.oldCount).sources,
    );
    for (const edit of this.edits) edit(draft);
    const result: GroundData = {
      lower: pick(draft.lower, variables),
      upper: pick(draft.upper, variables),
      costs: pick(draft.costs, variables),
      point: pick(draft.point, variables),
      offset: draft.offset,
      rows: {
        matrix: builder.build(rows.newCount, variables.newCount),
        lower: pick(draft.rowLower, rows),
        upper: pick(draft.rowUpper, rows),
      },
    };
    checkBounds("variable", result.lower, result.upper);
    checkBounds("row", result.rows.lower, result.rows.upper);
    return result;
  }

  private setSides(source: number, sides: readonly ("lower" | "upper" | "rowLower" | "rowUpper")[], bounds: NewBounds) {
    const values = [bounds.lower, bounds.upper].map((side) =>
      side === undefined ? [] : readNumbers("A bound", [side], 1, Infinity),
    );
    this.edits.push((draft) => {
      for (const [k, side] of sides.entries()) draft[side].set(values[k], source);
    });
  }

  private record(step: (batch: Modification) => void): this {
    this.steps.push(step);
    return this;
  }
}

function checkCounts(batch: Modification, variables: number, rows: number): void {
  if (batch.variables.oldCount === variables && batch.rows.oldCount === rows) return;
  const made = `${batch.variables.oldCount} variables and ${batch.rows.oldCount} rows`;
  throw new DimensionError(`The batch is for ${made}, but there are ${variables} and ${rows}.`);
}

/** The old numbers, with room for the appended ones. */
function widen(old: Float64Array, change: IndexChange): Float64Array {
  const wide = new Float64Array(change.oldCount + change.appendedCount);
  wide.set(old);
  return wide;
}

function pick(wide: Float64Array, { sources }: IndexChange): Float64Array {
  return new Float64Array(sources.length).map((_, i) => wide[sources[i]]);
}
