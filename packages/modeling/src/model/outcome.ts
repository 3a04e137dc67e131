import { multiply } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { Duals, Solution } from "@minorant/problem";
import { countOf } from "../algebra/terms.js";
import type { Compilation } from "./compile.js";
import type { Outcome, Relation, Store } from "./store.js";

/** A solution, in the terms of the model that was compiled. */
export function outcomeOf(store: Store, compilation: Compilation, { status, x, duals }: Solution): Outcome {
  const { columns, parameterValues, places } = compilation;
  const byVariable = (values: Float64Array) =>
    Float64Array.from(columns, (column) => (column < 0 ? 0 : values[column]));
  const outcome = { status, parameterValues, ...(x && { levels: byVariable(x) }) };
  if (!duals) return outcome;
  const of = (relation: Relation) => {
    const place = places.get(relation);
    return place === undefined ? undefined : dualsOf(relation, place, duals);
  };
  const variables = byVariable(duals.bounds);
  for (const { cone } of store.blocks) {
    if (!cone) continue;
    of(cone)?.forEach((value, k) => {
      variables[cone.terms.variables[k]] = value;
    });
  }
  return { ...outcome, duals: { variables, of } };
}

function dualsOf({ set, terms }: Relation, place: number, duals: Duals): Float64Array {
  if (set.kind !== "semidefinite")
    return (set.kind === "range" ? duals.rows : duals.conic).slice(place, place + countOf(terms));
  const block = duals.semidefinite[place];
  if (block.kind === "dense") return block.values.slice();
  const factor = new DenseMatrix(block.order, block.rank, block.values);
  return multiply(factor, factor.transpose()).data;
}
