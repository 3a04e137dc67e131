import { DimensionError, InputError } from "@minorant/core";
import { copyEntries, type MatrixLike, NO_ENTRIES, type StoredEntries, storeTriangle } from "../data/entries.js";
import { refuseUnknown, requireIndex } from "../data/selection.js";
import type { StoredInequality, StoredMatrixVariable, TaskData } from "../data/task-data.js";
import { Collection } from "./collection.js";

/** A symmetric X ⪰ 0, with the term ⟨cost, X⟩ in the objective and ⟨matrix, X⟩ in each listed constraint. */
export interface MatrixVariable<Matrix = MatrixLike> {
  readonly order: number;
  readonly cost?: Matrix;
  readonly coefficients?: readonly { readonly constraint: number; readonly matrix: Matrix }[];
  readonly name?: string;
}

export class MatrixVariables extends Collection<
  MatrixVariable,
  Required<MatrixVariable<StoredEntries>>,
  StoredMatrixVariable
> {
  constructor(data: TaskData) {
    super(data, "matrix variable");
  }

  setCost(index: number, cost: MatrixLike): void {
    const item = this.item(index);
    item.cost = storeTriangle(`The cost of matrix variable ${index}`, cost, item.order);
    this.data.revision++;
  }

  /** Replaces the matrix of one variable in one constraint. An empty array removes it. */
  setCoefficient(constraint: number, index: number, matrix: MatrixLike): void {
    this.place(this.item(index), constraint, matrix);
    this.data.revision++;
  }

  getCoefficient(constraint: number, index: number): StoredEntries {
    requireIndex("constraint", constraint, this.data.constraints.count);
    return copyEntries(this.item(index).coefficients.get(constraint) ?? NO_ENTRIES);
  }

  protected get list() {
    return this.data.matrixVariables;
  }

  protected store(input: MatrixVariable): StoredMatrixVariable {
    refuseUnknown("A matrix variable", input, ["order", "cost", "coefficients", "name"]);
    const { order, cost = [], coefficients = [] } = input;
    requireOrder(order);
    const item = {
      order,
      cost: storeTriangle("The cost of the matrix variable", cost, order),
      coefficients: new Map(),
    };
    for (const { constraint, matrix } of coefficients) {
      if (item.coefficients.has(constraint)) throw new InputError(`Constraint ${constraint} is listed twice.`);
      this.place(item, constraint, matrix);
    }
    return item;
  }

  protected load({ order, cost, coefficients }: StoredMatrixVariable, name: string) {
    const listed = ascending(coefficients).map(([constraint, matrix]) => ({ constraint, matrix }));
    return { order, cost: copyEntries(cost), coefficients: listed, name };
  }

  private item(index: number): StoredMatrixVariable {
    requireIndex("matrix variable", index, this.count);
    return this.list.items[index];
  }

  private place({ order, coefficients }: StoredMatrixVariable, constraint: number, matrix: MatrixLike): void {
    requireIndex("constraint", constraint, this.data.constraints.count);
    const entries = storeTriangle(`The matrix in constraint ${constraint}`, matrix, order);
    if (entries.values.length > 0) coefficients.set(constraint, entries);
    else coefficients.delete(constraint);
  }
}

/** Σ x[variable]·matrix − constant ⪰ 0, over scalar variables. */
export interface Inequality<Matrix = MatrixLike> {
  readonly order: number;
  readonly terms: readonly { readonly variable: number; readonly matrix: Matrix }[];
  readonly constant?: Matrix;
  readonly name?: string;
}

export class Inequalities extends Collection<Inequality, Required<Inequality<StoredEntries>>, StoredInequality> {
  constructor(data: TaskData) {
    super(data, "matrix inequality");
  }

  protected get list() {
    return this.data.inequalities;
  }

  protected store(input: Inequality): StoredInequality {
    refuseUnknown("A matrix inequality", input, ["order", "terms", "constant", "name"]);
    const { order, constant = [] } = input;
    requireOrder(order);
    if (!input.terms) throw new InputError("A matrix inequality needs a list of terms.");
    const terms = new Map<number, StoredEntries>();
    for (const { variable, matrix } of input.terms) {
      requireIndex("variable", variable, this.data.variables.count);
      if (terms.has(variable)) throw new InputError(`Variable ${variable} is listed twice.`);
      terms.set(variable, storeTriangle(`The matrix of variable ${variable}`, matrix, order));
    }
    return { order, terms, constant: storeTriangle("The constant of the matrix inequality", constant, order) };
  }

  protected load({ order, terms, constant }: StoredInequality, name: string) {
    const listed = ascending(terms).map(([variable, matrix]) => ({ variable, matrix }));
    return { order, terms: listed, constant: copyEntries(constant), name };
  }
}

function requireOrder(order: number): void {
  if (!(Number.isInteger(order) && order >= 1)) throw new DimensionError(`A matrix cannot have the order ${order}.`);
}

function ascending(matrices: ReadonlyMap<number, StoredEntries>): [number, StoredEntries][] {
  return [...matrices].sort(([a], [b]) => a - b).map(([key, matrix]) => [key, copyEntries(matrix)]);
}
