import { InputError } from "@minorant/core";
import type { ConeSpec, ConicProblem } from "@minorant/problem";
import { renumberEntries, type StoredEntries } from "./entries.js";
import { EntryLog } from "./entry-log.js";
import { Names } from "./names.js";
import { renumbering } from "./selection.js";
import { Table } from "./table.js";

/** `matrix · x + offset` lies in the cone. */
export interface StoredCone {
  readonly spec: ConeSpec;
  readonly matrix: StoredEntries;
  readonly offset: Float64Array;
}

/** X ⪰ 0, with ⟨cost, X⟩ in the objective and ⟨coefficient, X⟩ in a constraint. */
export interface StoredMatrixVariable {
  readonly order: number;
  cost: StoredEntries;
  /** By constraint. */
  readonly coefficients: Map<number, StoredEntries>;
}

/** Σ xⱼ·terms[j] − constant ⪰ 0. */
export interface StoredInequality {
  readonly order: number;
  readonly constant: StoredEntries;
  readonly terms: ReadonlyMap<number, StoredEntries>;
}

export interface StoredSet {
  readonly type: 1 | 2;
  readonly variables: Int32Array;
}

export interface StoredIndicator {
  readonly constraint: number;
  readonly variable: number;
  readonly value: 0 | 1;
}

export interface StoredDisjunction {
  /** The constraints of each. */
  readonly alternatives: readonly (readonly number[])[];
}

export class NamedList<Item> {
  constructor(
    public items: Item[] = [],
    readonly names = new Names(),
  ) {}

  clone(copy: (item: Item) => Item = (item) => item): NamedList<Item> {
    return new NamedList(this.items.map(copy), this.names.clone());
  }
}

/** Everything that defines a task's problem. */
export class TaskData {
  name = "";
  sense: ConicProblem["sense"] = "minimize";
  offset = 0;
  variables = new Table("variable", ["lower", "upper", "costs", "integer"]);
  constraints = new Table("constraint", ["lower", "upper"]);
  matrix = new EntryLog();
  /** The lower triangle of the objective's Q. */
  quadratic = new EntryLog();
  /** The lower triangle of Qᵢ, by constraint. */
  quadraticRows = new Map<number, StoredEntries>();
  cones = new NamedList<StoredCone>();
  matrixVariables = new NamedList<StoredMatrixVariable>();
  inequalities = new NamedList<StoredInequality>();
  sets = new NamedList<StoredSet>();
  indicators = new NamedList<StoredIndicator>();
  disjunctions = new NamedList<StoredDisjunction>();
  /** Counts the changes, so that a solution can tell whether it is still current. */
  revision = 0;

  /** A removed variable counts as zero wherever it appeared. */
  removeVariables(indices: readonly number[]): void {
    const places = renumbering(indices, this.variables.count);
    renumberLogicVariables(this, places);
    this.variables.renumber(places);
    this.matrix.renumber(1, places);
    this.quadratic.renumber(0, places);
    this.quadratic.renumber(1, places);
    for (const [row, entries] of this.quadraticRows)
      this.setQuadraticRow(row, renumberEntries(entries, places, places));
    this.cones.items = this.cones.items.map((cone) => ({ ...cone, matrix: renumberEntries(cone.matrix, places) }));
    this.inequalities.items = this.inequalities.items.map((item) => ({ ...item, terms: moveKeys(item.terms, places) }));
    this.revision++;
  }

  removeConstraints(indices: readonly number[]): void {
    const places = renumbering(indices, this.constraints.count);
    renumberLogicConstraints(this, places);
    this.constraints.renumber(places);
    this.matrix.renumber(0, places);
    this.quadraticRows = moveKeys(this.quadraticRows, places);
    const { matrixVariables } = this;
    matrixVariables.items = matrixVariables.items.map((item) => ({
      ...item,
      coefficients: moveKeys(item.coefficients, places),
    }));
    this.revision++;
  }

  setQuadraticRow(row: number, entries: StoredEntries): void {
    if (entries.values.length > 0) this.quadraticRows.set(row, entries);
    else this.quadraticRows.delete(row);
  }

  /** Becomes an independent copy of `source`. */
  copyFrom(source: TaskData): void {
    Object.assign(this, source);
    this.variables = source.variables.clone();
    this.constraints = source.constraints.clone();
    this.matrix = source.matrix.clone();
    this.quadratic = source.quadratic.clone();
    this.quadraticRows = new Map(source.quadraticRows);
    this.cones = source.cones.clone();
    this.matrixVariables = source.matrixVariables.clone((item) => ({
      ...item,
      coefficients: new Map(item.coefficients),
    }));
    this.inequalities = source.inequalities.clone();
    this.sets = source.sets.clone();
    this.indicators = source.indicators.clone();
    this.disjunctions = source.disjunctions.clone();
  }
}

function moveKeys<Value>(map: ReadonlyMap<number, Value>, places: Int32Array): Map<number, Value> {
  return new Map([...map].filter(([key]) => places[key] >= 0).map(([key, value]) => [places[key], value]));
}

/** `places` has the new index of each variable, or −1. A removal that would change a constraint's meaning is refused. */
function renumberLogicVariables({ sets, indicators }: TaskData, places: Int32Array): void {
  const indicator = indicators.items.findIndex(({ variable }) => places[variable] < 0);
  if (indicator >= 0) throw new InputError(`Indicator ${indicator} depends on one of the variables. Remove it first.`);
  const set = sets.items.findIndex(({ type, variables }) => type === 2 && variables.some((j) => places[j] < 0));
  if (set >= 0) throw new InputError(`The variables have neighbours in special ordered set ${set}. Change it first.`);
  indicators.items = indicators.items.map((item) => ({ ...item, variable: places[item.variable] }));
  sets.items = sets.items.map(({ type, variables }) => ({
    type,
    variables: variables.map((j) => places[j]).filter((j) => j >= 0),
  }));
}

/** A removed constraint takes its indicator with it, and leaves its alternative. */
function renumberLogicConstraints({ indicators, disjunctions }: TaskData, places: Int32Array): void {
  const moved = indicators.items.map((item) => ({ ...item, constraint: places[item.constraint] }));
  let next = 0;
  indicators.names.renumber(Int32Array.from(moved, ({ constraint }) => (constraint < 0 ? -1 : next++)));
  indicators.items = moved.filter(({ constraint }) => constraint >= 0);
  disjunctions.items = disjunctions.items.map(({ alternatives }) => ({
    alternatives: alternatives.map((own) => own.map((i) => places[i]).filter((i) => i >= 0)),
  }));
}
