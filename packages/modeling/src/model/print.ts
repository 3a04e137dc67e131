// Formulas for messages, made from the terms. Long sums, long lists and deep calls are cut short.
import { entryName } from "../algebra/shape.js";
import { countOf, NONE, type Terms } from "../algebra/terms.js";
import type { Store } from "./store.js";

const SHOWN = { terms: 6, entries: 3, depth: 3 };

export function printSum(store: Store, terms: Terms, sum: number, depth = 0): string {
  const [start, end] = [terms.starts[sum], terms.starts[sum + 1]];
  const parts: string[] = [];
  for (let k = start; k < Math.min(end, start + SHOWN.terms); k++) parts.push(printTerm(store, terms, k, depth));
  if (end - start > SHOWN.terms) parts.push("…");
  return parts.join(" + ").replaceAll("+ -", "- ") || "0";
}

export function printTerm(store: Store, { variables, parameters, values }: Terms, k: number, depth = 0): string {
  const factors = [
    ...(parameters[k] === NONE ? [] : [printParameter(store, parameters[k], depth)]),
    ...(variables[k] === NONE ? [] : [printVariable(store, variables[k], depth)]),
  ];
  const size = Math.abs(values[k]);
  if (size !== 1 || factors.length === 0) factors.unshift(String(Number(size.toPrecision(4))));
  return `${values[k] < 0 ? "-" : ""}${factors.join("*")}`;
}

function printVariable(store: Store, id: number, depth: number): string {
  const { atom } = store.blockOf(id);
  return store.entryNameOf(id, atom ? printCall(store, atom.name, atom.arguments, depth) : nameOf(store, id));
}

/** A variable without a name goes by its place among those that the user made. */
function nameOf(store: Store, id: number): string {
  const block = store.blockOf(id);
  return (
    block.name ?? `variable${store.blocks.filter(({ atom, auxiliary }) => !atom && !auxiliary).indexOf(block) + 1}`
  );
}

function printParameter(store: Store, id: number, depth: number): string {
  const group = store.parameters.groupOf(id);
  const name = group.name ?? `parameter${store.parameters.groups.filter((own) => !own.derivation).indexOf(group) + 1}`;
  const text = group.derivation ? printCall(store, name, group.derivation.arguments, depth) : name;
  return entryName(text, group.shape, id - group.first);
}

function printCall(store: Store, name: string, inputs: readonly { readonly terms: Terms }[], depth = 0): string {
  if (depth >= SHOWN.depth) return `${name}(…)`;
  return `${name}(${inputs.map(({ terms }) => printArray(store, terms, depth + 1)).join(", ")})`;
}

function printArray(store: Store, terms: Terms, depth: number): string {
  const count = countOf(terms);
  if (count === 1) return printSum(store, terms, 0, depth);
  if (isWholeVariable(store, terms)) return nameOf(store, terms.variables[0]);
  const entries = Array.from({ length: Math.min(count, SHOWN.entries) }, (_, k) => printSum(store, terms, k, depth));
  return `[${entries.join(", ")}${count > SHOWN.entries ? ", …" : ""}]`;
}

function isWholeVariable(store: Store, { starts, variables, parameters, values }: Terms): boolean {
  if (!(variables[0] >= 0)) return false;
  const { first, count, atom } = store.blockOf(variables[0]);
  const isEntry = (id: number, k: number) =>
    id === first + k && starts[k] === k && parameters[k] === NONE && values[k] === 1;
  return !atom && variables.length === count && starts.length === count + 1 && variables.every(isEntry);
}
