import type { Each, Selection } from "../data/selection.js";
import type { TaskData } from "../data/task-data.js";

export interface ConstraintData {
  /** −Infinity by default. */
  readonly lower?: Each<number>;
  /** Infinity by default. */
  readonly upper?: Each<number>;
  readonly names?: Each<string>;
}

export interface VariableData extends ConstraintData {
  readonly costs?: Each<number>;
  readonly integer?: Each<boolean>;
}

/** The scalar variables of a task. */
export class Variables {
  constructor(private readonly data: TaskData) {}

  get count(): number {
    return this.data.variables.count;
  }

  /** Returns the index of the first new variable. */
  append(count: number, values: VariableData = {}): number {
    const first = this.data.variables.append(count, values);
    this.data.revision++;
    return first;
  }

  /** Changes the fields that are given. */
  set(selection: Selection, values: VariableData): void {
    this.data.variables.set(selection, values);
    this.data.revision++;
  }

  /** All variables by default. */
  get(selection: Selection = {}): {
    lower: Float64Array;
    upper: Float64Array;
    costs: Float64Array;
    integer: boolean[];
    names: string[];
  } {
    const table = this.data.variables;
    const indices = table.select(selection);
    return {
      lower: table.pick("lower", indices),
      upper: table.pick("upper", indices),
      costs: table.pick("costs", indices),
      integer: Array.from(table.pick("integer", indices), Boolean),
      names: indices.map((index) => table.names.get(index)),
    };
  }

  /** The later variables move down. A removed variable counts as zero wherever it appeared. */
  remove(selection: Selection): void {
    this.data.removeVariables(this.data.variables.select(selection));
  }

  /** The first variable of this name, or −1. */
  indexOf(name: string): number {
    return this.data.variables.names.indexOf(name);
  }
}

/** The constraints lower ≤ a'x + x'Qx/2 + Σ ⟨A, X⟩ ≤ upper of a task. */
export class Constraints {
  constructor(private readonly data: TaskData) {}

  get count(): number {
    return this.data.constraints.count;
  }

  /** Returns the index of the first new constraint. */
  append(count: number, values: ConstraintData = {}): number {
    const first = this.data.constraints.append(count, values);
    this.data.revision++;
    return first;
  }

  /** Changes the fields that are given. */
  set(selection: Selection, values: ConstraintData): void {
    this.data.constraints.set(selection, values);
    this.data.revision++;
  }

  /** All constraints by default. */
  get(selection: Selection = {}): { lower: Float64Array; upper: Float64Array; names: string[] } {
    const table = this.data.constraints;
    const indices = table.select(selection);
    const names = indices.map((index) => table.names.get(index));
    return { lower: table.pick("lower", indices), upper: table.pick("upper", indices), names };
  }

  /** The later constraints move down. */
  remove(selection: Selection): void {
    this.data.removeConstraints(this.data.constraints.select(selection));
  }

  /** The first constraint of this name, or −1. */
  indexOf(name: string): number {
    return this.data.constraints.names.indexOf(name);
  }
}
