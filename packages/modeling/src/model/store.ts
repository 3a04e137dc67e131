import { InputError, type Status, warnOfMistypes } from "@minorant/core";
import { GrowableArray } from "@minorant/matrix";
import type { SpecialOrderedSet } from "@minorant/problem";
import { entryName, type Shape } from "../algebra/shape.js";
import { evaluate, hasAny, type Terms, unitTerms } from "../algebra/terms.js";
import type { Atom } from "./atom.js";
import { Parameters } from "./parameters.js";
import type { Bounds, Relation } from "./stored-relation.js";

/** Variables that were made together. */
export interface Block extends Bounds {
  readonly first: number;
  readonly count: number;
  readonly shape: Shape;
  /** For a sparse variable: the entry of the shape that each unknown is. */
  readonly positions?: Int32Array;
  readonly name?: string;
  /** The cone in which the variables lie. */
  cone?: Relation;
  readonly atom?: Atom;
  /** They serve certain relations, and join the problem with them. */
  readonly auxiliary?: boolean;
}

/** The last solve. Its vectors are indexed by the ids of the variables that existed then. */
export interface Outcome {
  readonly status: Status;
  parameterValues: Float64Array;
  readonly levels?: Float64Array;
  readonly duals?: { readonly variables: Float64Array; of(relation: Relation): Float64Array | undefined };
}

/** The data of a model. A variable and a parameter are each an id, which is never used again. */
export class Store {
  /** About the calls that built the model. Every solve reports them. */
  readonly warnings = new Set<string>();
  readonly blocks: Block[] = [];
  readonly relations = new Set<Relation>();
  /** Their members are ids. */
  readonly sets = new Set<SpecialOrderedSet>();
  readonly parameters = new Parameters();
  /** By variable. */
  readonly blockIndices = new GrowableArray(Int32Array);
  readonly integer = new GrowableArray(Uint8Array);
  readonly removed = new GrowableArray(Uint8Array);
  /** The start that the user gave. It `isNew` until a solve has used it. */
  readonly start = {
    levels: new Map<number, number>(),
    boundDuals: new Map<number, number>(),
    duals: new Map<Relation, Float64Array>(),
    isNew: false,
  };
  /** Counts the changes that a compiled form does not survive. New values of parameters are not among them. */
  revision = 0;
  outcome: Outcome | undefined;

  addBlock(description: Omit<Block, "first">, integer = false): { block: Block; terms: Terms } {
    const block = { ...description, first: this.blockIndices.length };
    for (let k = 0; k < block.count; k++) {
      this.blockIndices.push(this.blocks.length);
      this.integer.push(Number(integer));
      this.removed.push(0);
    }
    this.blocks.push(block);
    if (!block.atom && !block.auxiliary) this.revision++;
    return { block, terms: unitTerms("variables", block.first, block.count) };
  }

  noteMistypes(options: object, names: readonly string[]): void {
    for (const warning of warnOfMistypes({ warnings: [] }, options, names).warnings) this.warnings.add(warning);
  }

  addRelation(relation: Relation): void {
    this.relations.add(relation);
    this.revision++;
  }

  removeRelation(relation: Relation): void {
    if (this.relations.delete(relation)) this.revision++;
  }

  blockOf(variable: number): Block {
    return this.blocks[this.blockIndices.data[variable]];
  }

  /** Such as `x[2,0]`, with `name` in place of the variable's own. */
  entryNameOf(variable: number, name: string): string {
    const { first, shape, positions } = this.blockOf(variable);
    return entryName(name, shape, positions?.[variable - first] ?? variable - first);
  }

  /** Throws if one of the variables was removed. */
  requirePresent({ variables }: Pick<Terms, "variables">): void {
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

  /** The terms at the last solution, with the parameters as they were then. Without variables they are as they are now. */
  level(terms: Terms): Float64Array {
    const { outcome, parameters } = this;
    if (!outcome || !hasAny(terms.variables))
      return this.levelAt(terms, parameters.current(), (id) => this.levelOf(id));
    outcome.parameterValues = parameters.extend(outcome.parameterValues);
    return this.levelAt(terms, outcome.parameterValues, (id) => this.levelOf(id));
  }

  /** The terms at a point. Functions are evaluated, for their variables need not be tight. */
  levelAt(
    terms: Terms,
    parameterValues: Float64Array,
    levelOf: (variable: number) => number,
    known = new Map<Block, ArrayLike<number>>(),
  ): Float64Array {
    this.parameters.requireValues(terms.parameters, parameterValues);
    return evaluate(terms, parameterValues, (variable) => {
      const block = this.blockOf(variable);
      if (!block.atom) return levelOf(variable);
      if (!known.has(block)) {
        const inputs = block.atom.arguments.map((input) => this.levelAt(input.terms, parameterValues, levelOf, known));
        known.set(block, inputs.some((input) => input.some(Number.isNaN)) ? [] : block.atom.evaluate(...inputs));
      }
      return known.get(block)?.[variable - block.first] ?? NaN;
    });
  }

  private levelOf(variable: number): number {
    const level = this.solved("levels")[variable];
    if (level === undefined) throw new InputError(`${this.labelOf(variable)} was made after the last solve.`);
    return level;
  }
}
