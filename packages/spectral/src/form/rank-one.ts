import { DimensionError, InputError } from "@minorant/core";
import { BlockBuilder, type SemidefiniteBlock } from "@minorant/problem";
import type { RankOneTerm } from "./form.js";

/** A vector of the full order pays once it replaces this many entries for each index. */
const ENTRIES_PER_INDEX = 4;
/** Each term costs a vector of the full order, however small its square is. More squares than this stay sparse. */
const MAX_SMALL_TERMS = 32;
/** How far an entry may be from the product that stands for it: the rounding of that product. Proofs allow for it. */
export const RANK_ONE_ERROR = 4 * Number.EPSILON;

/** Takes the terms ±vv' out of the dense matrices of a block: a whole matrix of rank one, or a multiple of all ones. */
export function splitRankOne(
  block: SemidefiniteBlock,
  costs: Float64Array,
): { block: SemidefiniteBlock; terms: RankOneTerm[] } {
  const { order, variables, rows, columns, values } = block;
  const terms: RankOneTerm[] = [];
  const rest = new BlockBuilder();
  const isSplit = new Uint8Array(costs.length + 1);
  for (const [variable, entries] of denseMatrices(block, costs)) {
    const term =
      wholeTerm(block, variable, entries) ??
      (entries.length >= ENTRIES_PER_INDEX * order ? constantTerm(block, variable, entries, rest) : undefined);
    if (!term) continue;
    terms.push(term);
    isSplit[variable + 1] = 1;
  }
  if (terms.length === 0) return { block, terms };
  for (let k = 0; k < values.length; k++) {
    if (!isSplit[variables[k] + 1]) rest.add(variables[k], rows[k], columns[k], values[k]);
  }
  return { block: rest.build(order), terms };
}

/**
 * The number of entries of C and then of each Aᵢ, or 0 if it is not worth a look. A small full square is, if it has no
 * cost: ⟨vv', X⟩ = 0 needs a treatment of its own.
 */
function candidateSizes({ order, variables, rows, columns }: SemidefiniteBlock, costs: Float64Array): Int32Array {
  const counts = new Int32Array(costs.length + 1);
  const diagonals = new Int32Array(counts.length);
  for (let k = 0; k < variables.length; k++) {
    counts[variables[k] + 1]++;
    if (rows[k] === columns[k]) diagonals[variables[k] + 1]++;
  }
  const isSquare = (v: number) =>
    diagonals[v] > 1 && 2 * counts[v] === diagonals[v] * (diagonals[v] + 1) && v > 0 && costs[v - 1] === 0;
  const areFew = counts.filter((_, v) => isSquare(v)).length <= MAX_SMALL_TERMS;
  for (let v = 0; v < counts.length; v++) {
    if (counts[v] < ENTRIES_PER_INDEX * order && !(areFew && isSquare(v))) counts[v] = 0;
  }
  return counts;
}

/** The entries of each matrix that may hold a term. */
function denseMatrices(block: SemidefiniteBlock, costs: Float64Array): Map<number, Int32Array> {
  const { variables } = block;
  const counts = candidateSizes(block, costs);
  const matrices = new Map<number, Int32Array>();
  const starts = new Int32Array(counts.length).fill(-1);
  let total = 0;
  for (let v = 0; v < counts.length; v++) {
    if (counts[v] === 0) continue;
    starts[v] = total;
    total += counts[v];
  }
  if (total === 0) return matrices;
  const entries = new Int32Array(total);
  for (let v = 0; v < counts.length; v++) {
    if (starts[v] >= 0) matrices.set(v - 1, entries.subarray(starts[v], starts[v] + counts[v]));
  }
  for (let k = 0; k < variables.length; k++) if (starts[variables[k] + 1] >= 0) entries[starts[variables[k] + 1]++] = k;
  return matrices;
}

/** The matrix as weight · vv', with v read from the column of its first entry. */
function wholeTerm(block: SemidefiniteBlock, variable: number, entries: Int32Array): RankOneTerm | undefined {
  const { order, rows, columns, values } = block;
  const pivot = rows[entries[0]];
  const vector = new Float64Array(order);
  let support = 0;
  for (let at = 0; at < entries.length; at++) {
    const k = entries[at];
    if (rows[k] !== pivot && columns[k] !== pivot) continue;
    vector[rows[k] + columns[k] - pivot] = values[k];
    support++;
  }
  const weight = vector[pivot];
  if (weight === 0 || entries.length !== (support * (support + 1)) / 2) return undefined;
  for (let i = 0; i < order; i++) vector[i] /= weight;
  for (let at = 0; at < entries.length; at++) {
    const k = entries[at];
    const error = Math.abs(weight * vector[rows[k]] * vector[columns[k]] - values[k]);
    if (!(error < RANK_ONE_ERROR * Math.abs(values[k]))) return undefined;
  }
  return { variable, weight, vector };
}

/** The value that fills three quarters of the matrix's support, times all ones there. The remainder goes to `rest`. */
function constantTerm(
  block: SemidefiniteBlock,
  variable: number,
  entries: Int32Array,
  rest: BlockBuilder,
): RankOneTerm | undefined {
  const { order, rows, columns, values } = block;
  const vector = new Float64Array(order);
  let weight = 0;
  // Boyer and Moore's vote: a value that has the majority is the one left standing.
  for (let at = 0, votes = 0; at < entries.length; at++) {
    const k = entries[at];
    if (votes === 0) weight = values[k];
    votes += values[k] === weight ? 1 : -1;
    vector[rows[k]] = 1;
    vector[columns[k]] = 1;
  }
  const support = Array.from(vector.keys()).filter((i) => vector[i] === 1);
  const size = (support.length * (support.length + 1)) / 2;
  if (weight === 0 || entries.length < 0.75 * size) return undefined;
  if (entries.filter((k) => values[k] === weight).length < 0.75 * size) return undefined;
  const local = new Int32Array(order);
  support.forEach((i, place) => {
    local[i] = place;
  });
  const triangle = new Float64Array(size);
  for (const k of entries) triangle[(local[rows[k]] * (local[rows[k]] + 1)) / 2 + local[columns[k]]] = values[k];
  for (let i = 0, at = 0; i < support.length; i++) {
    for (let j = 0; j <= i; j++) rest.add(variable, support[i], support[j], triangle[at++] - weight);
  }
  return { variable, weight, vector };
}

export function validateTerms(terms: readonly RankOneTerm[], order: number, dimension: number): void {
  terms.forEach(({ variable, weight, vector }, t) => {
    if (!(Number.isInteger(variable) && variable >= -1 && variable < dimension)) {
      throw new DimensionError(`Rank-one term ${t} belongs to variable ${variable}, outside −1 to ${dimension - 1}.`);
    }
    if (vector?.length !== order) {
      throw new DimensionError(`The vector of rank-one term ${t} must have ${order} entries, not ${vector?.length}.`);
    }
    if (!Number.isFinite(weight) || !vector.every(Number.isFinite))
      throw new InputError(`Rank-one term ${t} is not finite.`);
  });
}
