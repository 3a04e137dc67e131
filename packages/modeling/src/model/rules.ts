// The rules of disciplined convex programming (Grant, Boyd and Ye), with signs.
import { type ConeSpec, NonconvexError } from "@minorant/problem";
import { countOf, evaluate, NONE, type Terms } from "../algebra/terms.js";
import { type Role, Sign } from "./atom.js";
import { printSum, printTerm } from "./print.js";
import { Signs } from "./signs.js";
import type { Store } from "./store.js";
import type { Recheck, Relation } from "./stored-relation.js";

const WANTED: Readonly<Record<Exclude<Role, "any">, string>> = {
  convex: "a convex",
  concave: "a concave",
  affine: "an affine",
  size: "an affine, a nonnegative convex or a nonpositive concave",
  nonnegativeConvex: "an affine or a nonnegative convex",
};

/**
 * Throws a `NonconvexError` if a function stands on its wrong side. Where that depends on the signs of parameters, it
 * returns the check for each solve to repeat.
 */
export function requireRoles(store: Store, label: string, terms: Terms, roleOf: (entry: number) => Role): Recheck[] {
  const check = (values?: Float64Array) => {
    const signs = new Signs(store, values);
    for (let entry = 0; entry < countOf(terms); entry++) requireRole(store, signs, label, terms, entry, roleOf);
    return signs.isProvisional;
  };
  return check() ? [check] : [];
}

function requireRole(
  store: Store,
  signs: Signs,
  label: string,
  terms: Terms,
  entry: number,
  roleOf: (entry: number) => Role,
): void {
  let sign: number | undefined;
  const has = (side: number) => {
    sign ??= signs.ofSum(terms, entry);
    return (sign | side) === side;
  };
  let earlierBend = 0;
  for (let k = terms.starts[entry]; k < terms.starts[entry + 1]; k++) {
    const atom = terms.variables[k] === NONE ? undefined : store.blockOf(terms.variables[k]).atom;
    if (!atom) continue;
    const coefficient = signs.coefficient(terms, k);
    const bend = Math.sign(atom.curvature * coefficient);
    const role = roleOf(entry);
    if (!bend || role === "any") continue;
    const curvature = bend > 0 ? "convex" : "concave";
    const isAllowedBySign =
      bend > 0
        ? (role === "size" || role === "nonnegativeConvex") && has(Sign.nonnegative)
        : role === "size" && has(Sign.nonpositive);
    const agrees = bend !== -earlierBend;
    earlierBend = bend;
    if (agrees && (role === curvature || isAllowedBySign)) continue;
    const kind = coefficient < 0 ? `a negative multiple of ${atom.name}` : atom.name;
    const [term, sum] = [printTerm(store, terms, k), printSum(store, terms, entry)];
    throw new NonconvexError(
      `${label} is not convex: ${kind} is ${curvature}, and stands where ${WANTED[role]} expression must. ` +
        `The term at fault is ${term}${sum === term ? "" : `, in ${sum}`}.`,
    );
  }
}

/** What each entry of a relation may be, so that the relation describes a convex set. */
export function rolesOf({ set, shape }: Pick<Relation, "set" | "shape">): (entry: number) => Role {
  if (set.kind === "cones") return (entry) => roleInCone(set.cone, entry % set.cone.dimension);
  if (set.kind === "semidefinite") {
    const order = shape[shape.length - 1];
    return (entry) => ((entry % (order * order)) % (order + 1) === 0 ? "concave" : "affine");
  }
  // A bound with parameters is finite, so zeros may stand for them.
  const [lower, upper] = [set.lower, set.upper].map(
    (bound) => bound && evaluate({ ...bound, parameters: bound.variables }, [], () => 0),
  );
  const has = (bound: Float64Array | undefined, entry: number) => bound && Number.isFinite(bound[entry % bound.length]);
  return (entry) =>
    has(lower, entry) ? (has(upper, entry) ? "affine" : "concave") : has(upper, entry) ? "convex" : "any";
}

/** An entry that may grow without leaving the cone may be concave. */
function roleInCone(cone: ConeSpec, place: number): Role {
  if (cone.kind === "exponential") return (["concave", "affine", "convex"] as const)[place];
  if (cone.kind === "dualExponential") return place < 2 ? "concave" : "affine";
  const heads = "exponents" in cone ? cone.exponents.length : cone.kind === "secondOrder" ? 1 : 2;
  return place < heads ? "concave" : "size";
}
