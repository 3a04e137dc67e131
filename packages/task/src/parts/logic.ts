import { InputError } from "@minorant/core";
import { createProblem } from "@minorant/problem";
import { range, refuseUnknown, requireIndex, resolve, type Selection } from "../data/selection.js";
import type { StoredDisjunction, StoredIndicator, StoredSet, TaskData } from "../data/task-data.js";
import { Collection } from "./collection.js";

/** Of type 1: at most one of the variables differs from 0. Of type 2: at most two do, and they are neighbours. */
export interface OrderedSet {
  readonly type: 1 | 2;
  readonly variables: Selection;
  /** They put the variables in order, if those are not in order as given. */
  readonly weights?: ArrayLike<number>;
  readonly name?: string;
}

/** The linear constraint has to hold only where the binary variable has the value, which is 1 by default. */
export interface Indicator {
  readonly constraint: number;
  readonly variable: number;
  readonly value?: 0 | 1;
  readonly name?: string;
}

/** All the linear constraints of at least one alternative have to hold. Those of the others need not. */
export interface Disjunction {
  readonly alternatives: readonly Selection[];
  readonly name?: string;
}

type Named<Item> = Item & { readonly name: string };

export class OrderedSets extends Collection<OrderedSet, Named<StoredSet>, StoredSet> {
  constructor(data: TaskData) {
    super(data, "special ordered set");
  }

  protected get list() {
    return this.data.sets;
  }

  protected store(input: OrderedSet): StoredSet {
    refuseUnknown("A special ordered set", input, ["type", "variables", "weights", "name"]);
    const members = resolve("variable", input.variables, this.data.variables.count);
    if (new Set(members).size < members.length) throw new InputError("A special ordered set has a variable twice.");
    // The set of the members' places is checked, and put in order, as a problem's is.
    const places = { ...input, variables: range(0, members.length) };
    const [{ type, variables }] = createProblem({ costs: members, sets: [places] }).sets ?? [];
    return { type, variables: variables.map((place) => members[place]) };
  }

  protected load({ type, variables }: StoredSet, name: string): Named<StoredSet> {
    return { type, variables: variables.slice(), name };
  }
}

export class Indicators extends Collection<Indicator, Named<StoredIndicator>, StoredIndicator> {
  constructor(data: TaskData) {
    super(data, "indicator");
  }

  protected get list() {
    return this.data.indicators;
  }

  protected store(input: Indicator): StoredIndicator {
    refuseUnknown("An indicator", input, ["constraint", "variable", "value", "name"]);
    const { constraint, variable, value = 1 } = input;
    requireIndex("constraint", constraint, this.data.constraints.count);
    requireIndex("variable", variable, this.data.variables.count);
    if (value !== 0 && value !== 1) throw new InputError(`The value of an indicator is 0 or 1, not ${value}.`);
    return { constraint, variable, value };
  }

  protected load(item: StoredIndicator, name: string): Named<StoredIndicator> {
    return { ...item, name };
  }
}

export class Disjunctions extends Collection<Disjunction, Named<StoredDisjunction>, StoredDisjunction> {
  constructor(data: TaskData) {
    super(data, "disjunction");
  }

  protected get list() {
    return this.data.disjunctions;
  }

  protected store(input: Disjunction): StoredDisjunction {
    refuseUnknown("A disjunction", input, ["alternatives", "name"]);
    if (!Array.isArray(input.alternatives as unknown) || input.alternatives.length === 0) {
      throw new InputError("A disjunction needs a list of alternatives, and each is a selection of constraints.");
    }
    const alternatives = input.alternatives.map((own) => resolve("constraint", own, this.data.constraints.count));
    const all = alternatives.flat();
    if (new Set(all).size < all.length)
      throw new InputError("A disjunction names a constraint twice. Append a copy of it.");
    return { alternatives };
  }

  protected load({ alternatives }: StoredDisjunction, name: string): Named<StoredDisjunction> {
    return { alternatives: alternatives.map((own) => [...own]), name };
  }
}
