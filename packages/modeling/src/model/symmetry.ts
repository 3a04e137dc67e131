import { InputError } from "@minorant/core";
import { indicesOf } from "../algebra/shape.js";
import { coefficientOf, countOf, hasAny, NONE, TermWriter } from "../algebra/terms.js";
import type { Recheck, Relation } from "./stored-relation.js";

/** Mirror images may differ by the rounding of the products that made them, relative to the largest coefficient. */
const SYMMETRY_TOLERANCE = 1e-10;

type Matrices = Pick<Relation, "label" | "shape" | "terms">;

/** Throws unless the matrices on the last two axes are symmetric. With parameters, it leaves that to each solve. */
export function requireSymmetric(matrices: Matrices): Recheck[] {
  if (hasAny(matrices.terms.parameters)) return [(values) => compareMirrors(matrices, values)];
  compareMirrors(matrices, []);
  return [];
}

function compareMirrors({ label, shape, terms: given }: Matrices, values: ArrayLike<number>): void {
  const order = shape[shape.length - 1];
  const numbers = given.values.map((_, k) => coefficientOf(given, k, values));
  const terms = { ...given, values: numbers, parameters: given.parameters.map(() => NONE) };
  const sizes = new Map<number, number>();
  terms.variables.forEach((variable, k) => {
    sizes.set(variable, Math.max(sizes.get(variable) ?? 0, Math.abs(numbers[k])));
  });
  const writer = new TermWriter(countOf(terms), 0);
  for (let first = 0; first < countOf(terms); first += order * order) {
    for (let i = 0; i < order; i++) {
      for (let j = 0; j < order; j++) {
        if (j < i) writer.addSum(terms, first + i * order + j);
        if (j < i) writer.addSum(terms, first + j * order + i, -1);
        writer.next();
      }
    }
  }
  const { starts, variables, values: differences } = writer.finish();
  const at = differences.findIndex((value, k) => Math.abs(value) > SYMMETRY_TOLERANCE * (sizes.get(variables[k]) ?? 0));
  if (at < 0) return;
  const entry = indicesOf(
    shape,
    starts.findLastIndex((start) => start <= at),
  );
  const mirror = [...entry.slice(0, -2), ...entry.slice(-2).reverse()];
  throw new InputError(
    `${label} needs a symmetric matrix, but the entries (${entry.join(", ")}) and (${mirror.join(", ")}) differ. ` +
      "For the symmetric part, add the transpose.",
  );
}
