import { InputError } from "@minorant/core";
import { broadcast, commonStore, Expression, type Operand, toExpression } from "../algebra/expression.js";
import { commonShape, type Shape, sizeOf } from "../algebra/shape.js";
import { constantTerms, hasAny } from "../algebra/terms.js";
import type { Domain } from "../domains.js";
import { type Atom, type Role, Sign } from "../model/atom.js";
import type { Derivation } from "../model/parameters.js";
import { relate } from "../model/relation.js";
import { requireRoles } from "../model/rules.js";
import type { Relation } from "../model/stored-relation.js";

/** What describes the bounding variables t of a function. */
export interface Epigraph {
  require(expression: Expression, domain: Domain): void;
  /** Further variables, which only these requirements use. */
  auxiliary(shape: number | Shape): Expression;
}

export interface Definition extends Pick<Atom, "name" | "curvature" | "evaluate" | "quadratic"> {
  readonly shape: Shape;
  /** Each with what it may be, which follows from where the function rises and where it falls. */
  readonly arguments: readonly (readonly [Expression, Role])[];
  readonly sign?: Atom["sign"];
  /** `t` is a vector. */
  bound(t: Expression, epigraph: Epigraph): void;
}

/** A function of variables is new variables that bound it, and they enter the problem once something uses them. */
export function define(definition: Definition): Expression {
  const { name, shape, bound, evaluate, curvature, quadratic, sign = Sign.any } = definition;
  const inputs = definition.arguments.map(([input]) => input);
  const store = commonStore(inputs);
  if (!store || !inputs.some(({ terms }) => hasAny(terms.variables))) {
    return derive(name, shape, inputs, { evaluate, fault: `${name} is not finite` });
  }
  const label = `This use of ${name}`;
  const given = definition.arguments.map(([{ shape: own, terms }, role]) => ({ shape: own, terms, role }));
  const rechecks = given.flatMap(({ terms, role }) => requireRoles(store, label, terms, () => role));
  const relations: Relation[] = [];
  const atom = { name, curvature, arguments: given, sign, relations, rechecks, quadratic, evaluate };
  const count = sizeOf(shape);
  const t = new Expression([count], store.addBlock({ shape, count, atom }).terms, store);
  bound(t, {
    require: (expression, domain) => relations.push(relate(store, expression, domain, { label })),
    auxiliary(lengths) {
      const own = [lengths].flat();
      return new Expression(own, store.addBlock({ shape: own, count: sizeOf(own), auxiliary: true }).terms, store);
    },
  });
  return t.reshape(shape);
}

/** A function of constants is a constant, and a function of parameters is a parameter. */
export function derive(
  name: string,
  shape: Shape,
  inputs: readonly Expression[],
  rule: Omit<Derivation, "arguments">,
): Expression {
  const store = commonStore(inputs);
  if (store && inputs.some(({ terms }) => hasAny(terms.parameters))) {
    return new Expression(shape, store.parameters.derive(name, shape, { ...rule, arguments: inputs }), store);
  }
  const values = rule.evaluate(...inputs.map((input) => input.level()));
  if (!Array.from(values).every(Number.isFinite)) throw new InputError(`${rule.fault} at this constant.`);
  return new Expression(shape, constantTerms(values), store);
}

export function flat(x: Expression): Expression {
  return x.reshape(x.size);
}

/** The operands of an entrywise function, repeated to their common shape. */
export function broadcastAll(operands: readonly Operand[]): { shape: Shape; parts: Expression[] } {
  const given = operands.map((operand) => toExpression(operand));
  const shape = given.reduce<Shape>((common, part) => commonShape("compare", common, part.shape), []);
  return { shape, parts: given.map((part) => broadcast(part, shape)) };
}

/** A solution may miss x ≥ 0 by this much. */
const DOMAIN_SLACK = 1e-6;

/** A number that should not be negative, with a solver's small miss taken as 0. */
export function inDomain(value: number): number {
  return value >= 0 ? value : value >= -DOMAIN_SLACK ? 0 : NaN;
}
