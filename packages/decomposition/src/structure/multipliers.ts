import type { Multipliers } from "../result.js";
import { pick } from "../vectors.js";
import type { Structure } from "./structure.js";

/** Multipliers as a result has them: in the problem's own sense, and for the problem's own rows. */
export function toResult({ sign, whole }: Structure, { rows, copies }: Multipliers): Multipliers {
  const all = new Float64Array(whole?.problem.rows.lower.length ?? 0);
  whole?.masterRows.forEach((i, row) => {
    all[i] = sign * rows[row] + 0;
  });
  return { rows: all, copies: copies.map((prices) => prices.map((price) => sign * price + 0)) };
}

/** The inverse of `toResult`. */
export function fromResult({ sign, whole, master }: Structure, { rows, copies }: Multipliers): Multipliers {
  const own = (prices: ArrayLike<number>) => Float64Array.from(prices, (price) => sign * price);
  return {
    rows: whole ? pick(own(rows), whole.masterRows) : new Float64Array(master.rows.lower.length),
    copies: copies.map(own),
  };
}
