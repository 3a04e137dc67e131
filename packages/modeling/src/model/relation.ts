import { DimensionError, InputError } from "@minorant/core";
import { SparseMatrix } from "@minorant/matrix";
import { type ConeSpec, createProblem } from "@minorant/problem";
import { broadcast, commonStore, type Expression, type Operand, toExpression } from "../algebra/expression.js";
import { commonShape, describe, mismatch, orderOf, type Shape, sameShape } from "../algebra/shape.js";
import { hasAny } from "../algebra/terms.js";
import type { Domain } from "../domains.js";
import { requireRoles, rolesOf } from "./rules.js";
import type { Store } from "./store.js";
import type { Bounds, Relation } from "./stored-relation.js";
import { requireSymmetric } from "./symmetry.js";

type Origin = Pick<Relation, "label" | "name">;

/** The relation "`expression` lies in `domain`", which must describe a convex set. It is not yet part of the model. */
export function relateConvex(store: Store, expression: Expression, domain: Domain, origin: Origin): Relation {
  const relation = relate(store, expression, domain, origin);
  const rechecks = requireRoles(store, relation.label, relation.terms, rolesOf(relation));
  return { ...relation, rechecks: [...(relation.rechecks ?? []), ...rechecks] };
}

/** The same, with the variables that bound functions taken as plain variables. */
export function relate(store: Store, expression: Expression, domain: Domain, origin: Origin): Relation {
  commonStore([{ store }, expression]);
  const { subject, set } =
    domain.kind === "range"
      ? rangeOf(store, expression, domain)
      : { subject: expression, set: coneOf(expression.shape, domain) };
  const relation = { ...origin, shape: subject.shape, terms: subject.terms, set };
  store.requirePresent(relation.terms);
  return set.kind === "semidefinite" ? { ...relation, rechecks: requireSymmetric(relation) } : relation;
}

export function requireName(name: unknown): void {
  if (name !== undefined && typeof name !== "string") throw new InputError(`A name must be a string, not ${name}.`);
}

export function requireDomain(domain: Domain): void {
  if (typeof domain?.kind !== "string") throw new InputError(`Expected a domain, such as atMost(1), not ${domain}.`);
}

type Range = Extract<Domain, { kind: "range" }>;

/** A bound that has variables moves to the other side. */
function rangeOf(store: Store, expression: Expression, domain: Range): { subject: Expression; set: Relation["set"] } {
  if (domain.integer) throw new InputError("Only a variable can be binary, and a constraint cannot.");
  const [lower, upper] = [domain.lower, domain.upper].map((bound) =>
    bound === undefined ? bound : toExpression(bound, true),
  );
  const shape = [lower, upper].reduce(
    (common, bound) => commonShape("compare", common, bound?.shape ?? []),
    expression.shape,
  );
  const moving = [lower, upper].find((bound) => bound && hasAny(bound.terms.variables));
  if (!moving)
    return {
      subject: broadcast(expression, shape),
      set: { kind: "range", ...boundsOf(store, shape, { lower, upper }) },
    };
  if (lower && upper && lower !== upper)
    throw new InputError("The bounds of between cannot have variables. State two constraints.");
  const zeros = boundsOf(store, shape, { lower: lower && 0, upper: upper && 0 });
  return { subject: expression.minus(moving), set: { kind: "range", ...zeros } };
}

/** Bounds without variables, for an array of the given shape. */
export function boundsOf(store: Store, shape: Shape, domain: Pick<Range, "lower" | "upper">): Bounds {
  const convert = (given: Operand | undefined, forbidden: number) => {
    if (given === undefined) return undefined;
    const bound = toExpression(given, true);
    commonStore([{ store }, bound]);
    if (!sameShape(shape, commonShape("compare", shape, bound.shape))) throw mismatch("compare", shape, bound.shape);
    if (hasAny(bound.terms.variables))
      throw new InputError("The bound of a variable cannot have variables. State a constraint.");
    if (bound.terms.values.includes(forbidden))
      throw new InputError(`A${forbidden > 0 ? " lower" : "n upper"} bound cannot be ${forbidden}.`);
    return bound.size === 1 ? bound.terms : broadcast(bound, shape).terms;
  };
  return { lower: convert(domain.lower, Infinity), upper: convert(domain.upper, -Infinity) };
}

/** The set of a conic domain, for an array of the given shape. */
export function coneOf(shape: Shape, domain: Exclude<Domain, Range>): Relation["set"] {
  if (domain.kind === "semidefinite") {
    if (orderOf("The semidefinite cone", shape.slice(-2)) === 0)
      throw new DimensionError("A semidefinite matrix cannot be empty.");
    return domain;
  }
  const dimension = shape.at(-1);
  if (dimension === undefined)
    throw new DimensionError(`A cone needs a vector or rows, but the shape is ${describe(shape)}.`);
  const cone = { ...domain, dimension } as ConeSpec;
  try {
    createProblem({ costs: [], conic: { matrix: SparseMatrix.zeros(dimension, 0), cones: [cone] } });
  } catch (cause) {
    if (!(cause instanceof DimensionError)) throw cause;
    throw new DimensionError(
      `The ${domain.kind} cone cannot take rows of ${dimension} entries, as in the shape ${describe(shape)}.`,
      { cause },
    );
  }
  return { kind: "cones", cone };
}
