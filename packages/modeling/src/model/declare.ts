import { InputError } from "@minorant/core";
import { describe, indicesOf, type Shape, sizeOf } from "../algebra/shape.js";
import { countOf, gather, type Terms } from "../algebra/terms.js";
import { NOWHERE, pickView } from "../algebra/views.js";
import type { Domain } from "../domains.js";
import { boundsOf, coneOf, requireDomain, requireName } from "./relation.js";
import type { Store } from "./store.js";
import { Variable } from "./variable.js";

export interface VariableOptions {
  readonly name?: string;
  readonly integer?: boolean;
  /** The entries that are unknowns, named as for `pick`. All others are zero, and add nothing to the problem. */
  readonly sparsity?: ArrayLike<number | readonly number[]>;
}

/** Adds the unknowns of a variable to the model, with their domain. */
export function declareVariable(store: Store, shape: Shape, domain: Domain, options: VariableOptions): Variable {
  const { name, integer, sparsity, ...unknown } = options;
  for (const key in unknown) throw new InputError(`A variable has no option "${key}". Its domain holds its bounds.`);
  requireDomain(domain);
  requireName(name);
  if (domain.kind !== "range") {
    if (sparsity)
      throw new InputError("A sparse variable can have bounds, but no cone. State the cone as a constraint.");
    return declareConic(store, shape, domain, options);
  }
  const { lower, upper } = boundsOf(store, shape, domain);
  const isInteger = integer ?? domain.integer;
  if (!sparsity) {
    const { terms } = store.addBlock({ name, shape, count: sizeOf(shape), lower, upper }, isInteger);
    return new Variable(shape, terms, store);
  }
  const { positions } = pickView(shape, sparsity);
  const places = placesOf(shape, positions);
  const picked = (bound?: Terms) => (bound && countOf(bound) > 1 ? gather(bound, positions) : bound);
  const block = { name, shape, positions, count: positions.length, lower: picked(lower), upper: picked(upper) };
  return new Variable(shape, gather(store.addBlock(block, isInteger).terms, places), store);
}

/** For each entry of the shape, its place in the list of `positions`. */
function placesOf(shape: Shape, positions: Int32Array): Int32Array {
  const places = new Int32Array(sizeOf(shape)).fill(NOWHERE);
  positions.forEach((position, k) => {
    if (places[position] !== NOWHERE) {
      throw new InputError(`The sparsity names the entry ${describe(indicesOf(shape, position))} twice.`);
    }
    places[position] = k;
  });
  return places;
}

/** The mirror entries of a semidefinite matrix are one unknown. */
function declareConic(
  store: Store,
  shape: Shape,
  domain: Exclude<Domain, { kind: "range" }>,
  { name, integer }: VariableOptions,
): Variable {
  const set = coneOf(shape, domain);
  const order = shape[shape.length - 1];
  const own = set.kind === "semidefinite" ? [...shape.slice(0, -2), (order * (order + 1)) / 2] : shape;
  const { block, terms } = store.addBlock({ name, shape: own, count: sizeOf(own) }, integer);
  const scalars = new Variable(own, terms, store);
  const variable = set.kind === "semidefinite" ? scalars.fromTril() : scalars;
  block.cone = { label: "The domain of a variable", shape, terms: variable.terms, set };
  store.addRelation(block.cone);
  return variable;
}
