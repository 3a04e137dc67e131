// A user's start, such as an earlier solution, as a factor and multipliers of the eigenvalue form.

import { DimensionError } from "@minorant/core";
import type { Random } from "@minorant/matrix";
import type { BlockDual, Solution } from "@minorant/problem";
import type { Conversion } from "../../form/convert.js";
import type { Factor } from "../../form/form.js";
import { spreadRows } from "./noise.js";
import { sufficientRank } from "./search.js";

/** What is left of a diagonal below this share of its largest entry is the distance that an interior point keeps. */
const NEGLIGIBLE = 1e-6;
/** The noise in each row, relative to a typical one. A column that is exactly zero could never grow. */
const NOISE = 1e-4;

export interface Guess {
  readonly point?: Float64Array;
  readonly factor?: Factor;
}

/** A part that is missing, or not finite throughout, is left to the method. */
export function readGuess(
  { problem, form, reduction }: Conversion,
  { x, duals }: Pick<Solution, "x" | "duals">,
): Guess {
  const blocks = duals?.semidefinite ?? [];
  const fits = ({ order }: { order: number }, b: number) => {
    const block = blocks[b];
    return block.order === order && block.values.length === order * (block.kind === "dense" ? order : block.rank);
  };
  if (
    (x && x.length !== form.costs.length) ||
    (duals && !(blocks.length === problem.semidefinite.length && problem.semidefinite.every(fits)))
  ) {
    throw new DimensionError(
      `The start does not fit a problem of ${form.costs.length} variables and order ${form.order}.`,
    );
  }
  const factors = blocks.map((block) => factorOf(block, sufficientRank(form.order, form.costs.length)));
  const rank = factors.reduce((most, own) => Math.max(most, own.rank), 0);
  // The blocks share the columns, as no data lie between them.
  const values = new Float64Array(form.order * rank);
  let first = 0;
  blocks.forEach(({ order }, b) => {
    reduction.places.subarray(first, first + order).forEach((place, i) => {
      for (let c = 0; place >= 0 && c < factors[b].rank; c++)
        values[place + c * form.order] = factors[b].values[i + c * order];
    });
    first += order;
  });
  const isUsable = values.every(Number.isFinite) && values.some((value) => value !== 0);
  return { point: x?.every(Number.isFinite) ? x : undefined, factor: isUsable ? { rank, values } : undefined };
}

/** A dense block gets a Cholesky factorisation with pivoting, which ends at its numerical rank or at `mostRank`. */
function factorOf(block: BlockDual, mostRank: number): Factor {
  if (block.kind === "factor") return block;
  const { order } = block;
  const rest = Float64Array.from({ length: order }, (_, i) => block.values[i * (order + 1)]);
  const largest = () => rest.reduce((best, value, i) => (value > rest[best] ? i : best), 0);
  const floor = Math.max(0, NEGLIGIBLE * rest[largest()]);
  const columns: Float64Array[] = [];
  for (let pivot = largest(); rest[pivot] > floor && columns.length < mostRank; pivot = largest()) {
    const column = block.values.slice(pivot * order, (pivot + 1) * order);
    for (const earlier of columns) for (let i = 0; i < order; i++) column[i] -= earlier[pivot] * earlier[i];
    const root = Math.sqrt(rest[pivot]);
    for (let i = 0; i < order; i++) {
      column[i] /= root;
      rest[i] -= column[i] ** 2;
    }
    columns.push(column);
  }
  const values = new Float64Array(order * columns.length);
  columns.forEach((column, c) => {
    values.set(column, c * order);
  });
  return { rank: columns.length, values };
}

/** Writes a factor into `rows`, which are `width` long. Row i goes to `placeOf(i)`, divided by the root of `unitOf(i)`. */
export function writeRows(
  { rank, values }: Factor,
  into: { readonly rows: Float32Array | Float64Array; readonly width: number; readonly random: Random },
  unitOf: (row: number) => number,
  placeOf = (row: number) => row,
): void {
  const { rows, width, random } = into;
  const order = values.length / rank;
  let squares = 0;
  rows.fill(0);
  for (let i = 0; i < order; i++) {
    const [first, scale] = [placeOf(i) * width, 1 / Math.sqrt(unitOf(i))];
    for (let c = 0; c < rank; c++) {
      rows[first + c] = scale * values[c * order + i];
      squares += rows[first + c] ** 2;
    }
  }
  spreadRows(rows, width, width, NOISE * Math.sqrt(squares / order), random);
}
