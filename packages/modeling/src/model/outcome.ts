import { multiply } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { BlockDual, Duals, Solution } from "@minorant/problem";
import { countOf } from "../algebra/terms.js";
import type { Compilation } from "../compile/compilation.js";
import type { Outcome, Store } from "./store.js";
import type { Relation } from "./stored-relation.js";

/** A solution, in the terms of the model that was compiled. */
export function outcomeOf(
  store: Store,
  { columns, places }: Compilation,
  parameterValues: Float64Array,
  { status, x, duals }: Pick<Solution, "status" | "x" | "duals">,
): Outcome {
  const byVariable = (values: Float64Array) => {
    const gathered = new Float64Array(columns.length);
    for (let id = 0; id < columns.length; id++) if (columns[id] >= 0) gathered[id] = values[columns[id]];
    return gathered;
  };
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

function dualsOf({ set, shape, terms }: Relation, place: number, duals: Duals): Float64Array {
  if (set.kind !== "semidefinite")
    return (set.kind === "range" ? duals.rows : duals.conic).slice(place, place + countOf(terms));
  const size = shape[shape.length - 1] ** 2;
  const entries = new Float64Array(countOf(terms));
  for (let k = 0; k * size < entries.length; k++) entries.set(entriesOf(duals.semidefinite[place + k]), k * size);
  return entries;
}

function entriesOf(block: BlockDual): Float64Array {
  if (block.kind === "dense") return block.values;
  const factor = new DenseMatrix(block.order, block.rank, block.values);
  return multiply(factor, factor.transpose()).data;
}
