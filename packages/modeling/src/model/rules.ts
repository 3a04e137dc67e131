import { InputError } from "@minorant/matrix";
import { type ConeSpec, NonconvexError } from "@minorant/problem";
import { coefficientOf, countOf, evaluate, NONE, type Terms, TermWriter } from "../algebra/terms.js";
import type { Relation, Store } from "./store.js";

/**
 * What an entry may be, so that its functions can be replaced by their bounding variables. Where only its size
 * matters, a convex function that is never negative will do.
 */
type Role = "convex" | "concave" | "affine" | "size" | "any";

/**
 * Throws a `NonconvexError` if a function stands on its wrong side. Without `values`, the terms with parameters are
 * passed over: their signs are known only at a solve.
 */
export function requireRoles(
  store: Store,
  { label, terms, defines }: Pick<Relation, "label" | "terms" | "defines">,
  roleOf: (entry: number) => Role,
  values?: Float64Array,
): void {
  const { starts, variables } = terms;
  const coefficient = (k: number) => coefficientOf(terms, k, values ?? []);
  for (let entry = 0; entry < countOf(terms); entry++) {
    for (let k = starts[entry]; k < starts[entry + 1]; k++) {
      const atom = variables[k] === NONE ? undefined : store.blockOf(variables[k]).atom;
      if (!atom || atom === defines) continue;
      const bend = atom.curvature * coefficient(k);
      const role = roleOf(entry);
      const curvature = bend > 0 ? "convex" : bend < 0 ? "concave" : role;
      if (role === "any" || role === curvature) continue;
      if (role === "size" && isNonnegative(store, terms, entry, coefficient)) break;
      const wanted =
        role === "size" ? "an affine or a nonnegative convex" : role === "affine" ? "an affine" : `a ${role}`;
      const term = coefficient(k) < 0 ? `a negative multiple of ${atom.name}` : atom.name;
      throw new NonconvexError(
        `${label} is not convex: ${term} is ${curvature}, and stands where ${wanted} expression must.`,
      );
    }
  }
}

function isNonnegative(
  store: Store,
  { starts, variables }: Terms,
  entry: number,
  coefficient: (k: number) => number,
): boolean {
  for (let k = starts[entry]; k < starts[entry + 1]; k++) {
    if (coefficient(k) < 0 || (variables[k] !== NONE && !store.blockOf(variables[k]).atom?.nonnegative)) return false;
  }
  return true;
}

/** Throws unless the relation describes a convex set, and a semidefinite one is symmetric. */
export function requireValid(store: Store, relation: Relation, values?: Float64Array): void {
  if (relation.set.kind === "semidefinite") requireSymmetric(relation, values);
  requireRoles(store, relation, rolesOf(relation), values);
}

function rolesOf({ set, shape }: Relation): (entry: number) => Role {
  if (set.kind === "cones") return (entry) => roleInCone(set.cone, entry % set.cone.dimension);
  if (set.kind === "semidefinite") return (entry) => (entry % (shape[0] + 1) === 0 ? "concave" : "affine");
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

/** Mirror images may differ by the rounding of the products that made them, relative to the largest coefficient. */
const SYMMETRY_TOLERANCE = 1e-10;

function requireSymmetric({ label, shape: [order], terms: given }: Relation, values?: Float64Array): void {
  const numbers = given.values.map((_, k) => coefficientOf(given, k, values ?? []));
  if (numbers.some(Number.isNaN)) return;
  const terms = { ...given, values: numbers, parameters: given.parameters.map(() => NONE) };
  const sizes = new Map<number, number>();
  terms.variables.forEach((variable, k) => {
    sizes.set(variable, Math.max(sizes.get(variable) ?? 0, Math.abs(numbers[k])));
  });
  const writer = new TermWriter(order * order, 0);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      if (j < i) writer.addSum(terms, i * order + j);
      if (j < i) writer.addSum(terms, j * order + i, -1);
      writer.next();
    }
  }
  const { starts, variables, values: differences } = writer.finish();
  const at = differences.findIndex((value, k) => Math.abs(value) > SYMMETRY_TOLERANCE * (sizes.get(variables[k]) ?? 0));
  if (at < 0) return;
  const entry = starts.findLastIndex((start) => start <= at);
  const [i, j] = [Math.floor(entry / order), entry % order];
  throw new InputError(
    `${label} needs a symmetric matrix, but the entries (${i}, ${j}) and (${j}, ${i}) differ. For the symmetric part, add the transpose.`,
  );
}
