import { InputError } from "@minorant/core";
import { type Constant, valuesFor } from "../algebra/constants.js";
import { Expression } from "../algebra/expression.js";
import { type Shape, sizeOf } from "../algebra/shape.js";
import { forEachUnit } from "../algebra/terms.js";
import type { Store } from "./store.js";
import type { Relation } from "./stored-relation.js";

/** An array of a model's unknowns. Its views, such as `slice` and `diag`, are the same unknowns. */
export class Variable extends Expression {
  /** @internal */
  declare readonly store: Store;

  /** The multipliers of the domain: for bounds the objective's rates of change, for a cone a point of its dual. */
  dual(): Float64Array {
    const { variables } = this.store.solved("duals");
    const duals = new Float64Array(this.size);
    this.forEachUnknown((id, k) => {
      if (id >= variables.length) throw new InputError(`${this.store.labelOf(id)} was made after the last solve.`);
      duals[k] = variables[id];
    });
    return duals;
  }

  /** A guess at the solution, from which the next solve starts. */
  setStart(values: Constant): this {
    return this.guess(this.store.start.levels, values);
  }

  /** A guess at `dual()`. */
  setDualStart(values: Constant): this {
    return this.guess(this.store.start.boundDuals, values);
  }

  makeInteger(): this {
    for (const id of this.ids) this.store.integer.data[id] = 1;
    this.store.revision++;
    return this;
  }

  makeContinuous(): this {
    for (const id of this.ids) this.store.integer.data[id] = 0;
    this.store.revision++;
    return this;
  }

  /** Takes the entries out of the model: they count as zero where they were used. A conic variable goes only whole. */
  remove(): void {
    const { store } = this;
    const ids = new Set(this.ids);
    const blocks = new Set([...ids].map((id) => store.blockOf(id)));
    for (const { cone, first } of blocks) {
      if (cone?.terms.variables.some((id) => !ids.has(id))) {
        throw new InputError(`${store.labelOf(first)} lies in a cone, and can only be removed whole.`);
      }
    }
    for (const { indicator, label } of store.relations) {
      if (indicator?.variables.some((id) => ids.has(id)))
        throw new InputError(`${label} depends on the variable as its indicator. Remove that first.`);
    }
    store.revision++;
    for (const id of ids) store.removed.data[id] = 1;
    for (const { cone } of blocks) if (cone) store.removeRelation(cone);
  }

  private guess(guesses: Map<number, number>, values: Constant): this {
    const numbers = valuesFor(this.shape, this.size, values);
    this.forEachUnknown((id, k) => guesses.set(id, numbers[k]));
    this.store.start.isNew = true;
    return this;
  }

  /** The fixed zeros of a sparse variable are passed over. */
  private forEachUnknown(visit: (id: number, entry: number) => void): void {
    this.store.requirePresent(this.terms);
    forEachUnit(this.terms, "variables", visit);
  }

  private get ids(): Int32Array {
    this.store.requirePresent(this.terms);
    return this.terms.variables;
  }
}

/** An array of numbers that may change between solves. Its views can be set too. */
export class Parameter extends Expression {
  /** @internal */
  declare readonly store: Store;

  /** From one number, from a constant of this shape, or from a flat list. */
  set(values: Constant): this {
    const numbers = valuesFor(this.shape, this.size, values);
    forEachUnit(this.terms, "parameters", (id, k) => this.store.parameters.set(id, numbers[k]));
    return this;
  }
}

/** A constraint of a model. */
export class Constraint {
  /** @internal */
  constructor(
    /** @internal */
    readonly store: Store,
    /** @internal */
    readonly relation: Relation,
  ) {}

  get shape(): Shape {
    return this.relation.shape;
  }

  /** The constrained expression at the last solution. A bound that has variables is subtracted from it. */
  level(): Float64Array {
    return this.store.level(this.relation.terms);
  }

  /** For bounds: the objective's rate of change with each active one. For a cone: a point of the dual cone. */
  dual(): Float64Array {
    const duals = this.store.solved("duals").of(this.relation);
    if (!duals) throw new InputError(`${this.relation.label} was not part of the last solve.`);
    return duals;
  }

  /** A guess at `dual()`, from which the next solve starts. */
  setDualStart(values: Constant): this {
    this.store.start.duals.set(this.relation, valuesFor(this.shape, sizeOf(this.shape), values));
    this.store.start.isNew = true;
    return this;
  }

  remove(): void {
    this.store.removeRelation(this.relation);
  }
}
