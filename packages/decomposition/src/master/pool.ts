import { jitter } from "../simplex/tableau.js";
import { areEqual, type SparseVector, sparseDot } from "../vectors.js";

/** A point or a ray of a part: its cost, its entries in the part's rows, and what it was made from. */
export interface Column<Source> {
  readonly cost: number;
  readonly entries: SparseVector;
  readonly isRay: boolean;
  readonly source: Source;
}

/** The reduced cost of a column, at prices for its part's rows. */
export function priceOf({ cost, entries }: Column<unknown>, prices: Float64Array): number {
  return cost - sparseDot(entries, prices);
}

/** The columns of a part that have been seen. Of two with the same entries it keeps the cheaper. */
export class Pool<Source> {
  /** In the order of their last use. */
  private readonly columns = new Map<number, Column<Source>>();
  /** How many times a new or cheaper column has come. */
  additions = 0;

  constructor(private readonly capacity: number) {}

  get size(): number {
    return this.columns.size;
  }

  all(): IterableIterator<Column<Source>> {
    return this.columns.values();
  }

  /** Returns the column that is kept. A full pool drops the one that has been unused for longest. */
  add(column: Column<Source>): Column<Source> {
    const { columns } = this;
    const key = hashOf(column);
    const known = columns.get(key);
    const isKnown =
      known &&
      known.cost <= column.cost &&
      areEqual(known.entries.values, column.entries.values) &&
      areEqual(known.entries.indices, column.entries.indices);
    if (!isKnown) this.additions++;
    const kept = isKnown ? known : column;
    columns.delete(key);
    columns.set(key, kept);
    if (columns.size > this.capacity) columns.delete(columns.keys().next().value as number);
    return kept;
  }

  /** The cheapest point at these prices. */
  best(prices: Float64Array): Column<Source> | undefined {
    let best: Column<Source> | undefined;
    let least = Infinity;
    for (const column of this.columns.values()) {
      const price = column.isRay ? Infinity : priceOf(column, prices);
      if (price >= least) continue;
      least = price;
      best = column;
    }
    return best;
  }

  /** At most `count` columns for which `score` is negative, the lowest first. */
  lowest(count: number, score: (column: Column<Source>) => number): Column<Source>[] {
    const scored: [number, Column<Source>][] = [];
    for (const column of this.columns.values()) {
      const value = score(column);
      if (value < 0) scored.push([value, column]);
    }
    return scored
      .sort((a, b) => a[0] - b[0])
      .slice(0, count)
      .map(([, column]) => column);
  }
}

function hashOf({ entries: { indices, values }, isRay }: Column<unknown>): number {
  let hash = isRay ? Math.PI : 0;
  for (let k = 0; k < indices.length; k++) hash += values[k] * Math.sqrt(jitter(indices[k]));
  return hash;
}
