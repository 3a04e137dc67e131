import { GrowableArray, InputError } from "@minorant/matrix";
import type { ConeSpec, Status } from "@minorant/problem";
import type { Shape } from "../algebra/shape.js";
import { evaluate, hasAny, type Terms, unitTerms } from "../algebra/terms.js";

/** Bounds without variables: one for each entry, or one for all. */
export interface Bounds {
  readonly lower?: Terms;
  readonly upper?: Terms;
}

/** A constraint, as the model keeps it. */
export interface Relation {
  /** How a message refers to it. */
  readonly label: string;
  readonly name?: string;
  /** The function whose variables it makes a bound. They are plain variables here. */
  readonly defines?: Atom;
  readonly shape: Shape;
  readonly terms: Terms;
  readonly set:
    | ({ readonly kind: "range" } & Bounds)
    | { readonly kind: "semidefinite" }
    | { readonly kind: "cones"; readonly cone: ConeSpec };
}

/** A convex or concave function, which a block of variables bounds from above or from below. */
export interface Atom {
  readonly name: string;
  /** 1 if it is convex and −1 if it is concave. */
  readonly curvature: number;
  readonly nonnegative: boolean;
  readonly argument: Terms;
  /** What makes the variables bounds. They join the problem only if something in it uses the function. */
  readonly relations: Relation[];
  /** Whether the function is the sum of the squares of its affine argument, which an objective can hold as it is. */
  readonly squares?: boolean;
  evaluate(argument: Float64Array): ArrayLike<number>;
}

/** Variables that were made together. */
export interface Block extends Bounds {
  readonly first: number;
  readonly count: number;
  readonly shape: Shape;
  readonly name?: string;
  /** The cone in which the variables lie. */
  cone?: Relation;
  readonly atom?: Atom;
  /** They serve the relations of an atom, and join the problem with them. */
  readonly auxiliary?: boolean;
}

/** The last solve. Its vectors are indexed by the ids of the variables that existed then. */
export interface Outcome {
  readonly status: Status;
  readonly parameterValues: Float64Array;
  readonly levels?: Float64Array;
  readonly duals?: { readonly variables: Float64Array; of(relation: Relation): Float64Array | undefined };
}

/** The data of a model. A variable and a parameter are each an id, which is never used again. */
export class Store {
  readonly blocks: Block[] = [];
  readonly relations = new Set<Relation>();
  /** By variable. */
  readonly blockIndices = new GrowableArray(Int32Array);
  readonly integer = new GrowableArray(Uint8Array);
  readonly removed = new GrowableArray(Uint8Array);
  readonly starts = new GrowableArray(Float64Array);
  /** By parameter, and NaN until it is set. */
  readonly parameterValues = new GrowableArray(Float64Array);
  readonly parameterLabels: { readonly first: number; readonly label: string }[] = [];
  outcome: Outcome | undefined;

  addBlock(description: Omit<Block, "first">, integer = false): { block: Block; terms: Terms } {
    const block = { ...description, first: this.blockIndices.length };
    for (let k = 0; k < block.count; k++) {
      this.blockIndices.push(this.blocks.length);
      this.integer.push(Number(integer));
      this.removed.push(0);
      this.starts.push(NaN);
    }
    this.blocks.push(block);
    return { block, terms: unitTerms("variables", block.first, block.count) };
  }

  blockOf(variable: number): Block {
    return this.blocks[this.blockIndices.data[variable]];
  }

  /** Throws if a parameter of the terms has no value yet. */
  requireValues({ parameters }: Terms, values: Float64Array = this.parameterValues.data): void {
    const unset = parameters.find((id) => id >= 0 && Number.isNaN(values[id] ?? NaN));
    if (unset === undefined) return;
    throw new InputError(`${this.parameterLabels.findLast(({ first }) => first <= unset)?.label} has no value.`);
  }

  /** Throws if a variable of the terms was removed. */
  requirePresent({ variables }: Terms): void {
    const gone = variables.find((id) => id >= 0 && this.removed.data[id] === 1);
    if (gone !== undefined) throw new InputError(`${this.labelOf(gone)} was removed from the model.`);
  }

  labelOf(variable: number): string {
    const { name } = this.blockOf(variable);
    return name === undefined ? "A variable" : `The variable ${name}`;
  }

  /** The last outcome, which must have what is `wanted`. */
  solved<Key extends "levels" | "duals">(wanted: Key): NonNullable<Outcome[Key]> {
    const found = this.outcome?.[wanted];
    if (found) return found;
    if (!this.outcome) throw new InputError("The model has not been solved.");
    const hint = wanted === "duals" && this.outcome.levels ? " An integer solution has none." : "";
    throw new InputError(`The last solve ended as ${this.outcome.status}, without ${wanted}.${hint}`);
  }

  /** Functions are evaluated, for their variables need not be tight. Parameters have the values of the last solve. */
  level(terms: Terms, known = new Map<Block, ArrayLike<number>>()): Float64Array {
    const { outcome } = this;
    const fixed = !hasAny(terms.variables) && known.size === 0;
    const parameterValues = fixed || !outcome ? this.parameterValues.data : outcome.parameterValues;
    if (terms.parameters.some((id) => id >= parameterValues.length)) {
      throw new InputError("The expression has a parameter that was made after the last solve.");
    }
    this.requireValues(terms, parameterValues);
    return evaluate(terms, parameterValues, (variable) => {
      const block = this.blockOf(variable);
      if (!block.atom) return this.levelOf(variable);
      if (!known.has(block))
        known.set(block, []).set(block, block.atom.evaluate(this.level(block.atom.argument, known)));
      return known.get(block)?.[variable - block.first] ?? NaN;
    });
  }

  private levelOf(variable: number): number {
    const level = this.solved("levels")[variable];
    if (level === undefined) throw new InputError(`${this.labelOf(variable)} was made after the last solve.`);
    return level;
  }
}
