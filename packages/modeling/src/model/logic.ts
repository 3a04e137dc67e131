// Indicator constraints, special ordered sets and disjunctions.

import { InputError } from "@minorant/core";
import type { SpecialOrderedSet } from "@minorant/problem";
import { broadcast, commonStore, Expression, type Operand, toExpression } from "../algebra/expression.js";
import { commonShape, mismatch, sameShape, sizeOf } from "../algebra/shape.js";
import { constantTerms } from "../algebra/terms.js";
import { type Domain, equalTo } from "../domains.js";
import { relate, relateConvex, requireDomain } from "./relation.js";
import type { Store } from "./store.js";
import type { Relation } from "./stored-relation.js";
import { Variable } from "./variable.js";

/** An expression, and the bounds within which it has to lie. */
export type Condition = readonly [expression: Operand, domain: Domain];

/** A special ordered set of a model. */
export interface OrderedSet {
  remove(): void;
}

/** A choice between alternatives, of which at least one has to hold. */
export interface Disjunction {
  /** The index of an alternative that holds at the last solution. */
  chosen(): number;
  remove(): void;
}

/** The relation, required only where `indicator` has the `value`. The indicator is broadcast to its shape. */
export function withIndicator(store: Store, relation: Relation, indicator: Variable, value: 0 | 1): Relation {
  const { label, shape } = relation;
  requireBounds(relation);
  unknownsOf(store, indicator, "An indicator");
  if (!sameShape(shape, commonShape("switch", shape, indicator.shape)))
    throw mismatch("switch", shape, indicator.shape);
  const { variables } = broadcast(indicator, shape).terms;
  if (variables.some((id) => !store.integer.data[id])) {
    throw new InputError(`${label} needs a binary variable as its indicator. Give it the domain binary().`);
  }
  return { ...relation, indicator: { variables, value } };
}

function requireBounds({ set, label }: Relation): void {
  if (set.kind === "range") return;
  throw new InputError(`${label} is conditional, so it needs bounds and not a cone. Bound a function such as norm.`);
}

function unknownsOf(store: Store, variable: Variable, purpose: string): Int32Array {
  if (!(variable instanceof Variable)) throw new InputError(`${purpose} needs a variable, not ${variable}.`);
  commonStore([{ store }, variable]);
  store.requirePresent(variable.terms);
  const { variables } = variable.terms;
  if (variables.length < variable.size) throw new InputError(`${purpose} cannot have the zeros of a sparse variable.`);
  return variables;
}

export function addOrderedSet(store: Store, members: Variable, type: 1 | 2, name?: string): OrderedSet {
  const variables = unknownsOf(store, members, "A special ordered set");
  if (members.shape.length !== 1) throw new InputError("A special ordered set needs a vector. State one for each row.");
  if (new Set(variables).size < variables.length) throw new InputError("A special ordered set has a variable twice.");
  if (type !== 1 && type !== 2) throw new InputError(`The type of a special ordered set is 1 or 2, not ${type}.`);
  const set: SpecialOrderedSet = { type, variables, ...(name !== undefined && { name }) };
  store.sets.add(set);
  store.revision++;
  return {
    remove() {
      if (store.sets.delete(set)) store.revision++;
    },
  };
}

/** One binary variable for each alternative is the indicator of its conditions, and exactly one of them is 1. */
export function addDisjunction(
  store: Store,
  alternatives: readonly (readonly Condition[])[],
  name?: string,
): Disjunction {
  const isList = (value: unknown, holds: (item: unknown) => boolean) => Array.isArray(value) && value.every(holds);
  const isPair = (condition: unknown) => Array.isArray(condition) && condition.length === 2;
  if (!isList(alternatives, (conditions) => isList(conditions, isPair)) || alternatives.length === 0) {
    throw new InputError("A disjunction needs a list of alternatives, and each is a list of [expression, domain].");
  }
  const label = name ? `The disjunction ${name}` : "The disjunction";
  const groups = alternatives.map((conditions) =>
    conditions.map(([expression, domain]) => {
      requireDomain(domain);
      return relateConvex(store, toExpression(expression), domain, { label });
    }),
  );
  groups.flat().forEach(requireBounds);
  const count = groups.length;
  const bounds = { lower: constantTerms([0]), upper: constantTerms([1]) };
  const { block, terms } = store.addBlock({ name, shape: [count], count, auxiliary: true, ...bounds }, true);
  const choice = new Expression([count], terms, store);
  const relations: Relation[] = groups.flatMap((group, k) =>
    group.map((relation) => {
      const variables = new Int32Array(sizeOf(relation.shape)).fill(block.first + k);
      return { ...relation, indicator: { variables, value: 1 } };
    }),
  );
  relations.push(relate(store, choice.sum(), equalTo(1), { label, name }));
  for (const relation of relations) store.addRelation(relation);
  return {
    chosen() {
      const index = choice.level().findIndex((level) => level > 0.5);
      if (index < 0) throw new InputError(`${label} was relaxed in the last solve, or was no part of it.`);
      return index;
    },
    remove() {
      for (const relation of relations) store.removeRelation(relation);
    },
  };
}
