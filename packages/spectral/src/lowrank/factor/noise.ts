import type { Random } from "@minorant/matrix";

type Entries = Float32Array | Float64Array;

/**
 * Spreads rows of length `from` out to length `to` in place. The new columns get random entries, about `size` long in
 * each row. If there are none, that noise is added to the old ones.
 */
export function spreadRows(rows: Entries, from: number, to: number, size: number, random: Random): void {
  const first = from === to ? 0 : from;
  const scale = (size * Math.sqrt(3 / (to - first))) / 2 ** 31;
  // Xorshift: a start needs no quality, and there are up to 10⁸ entries.
  let state = 1 + random.integer(2 ** 31 - 1);
  for (let i = rows.length / to - 1; i >= 0; i--) {
    if (from > 0 && from < to) rows.copyWithin(i * to, i * from, (i + 1) * from);
    for (let k = i * to + first, end = (i + 1) * to; k < end; k++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      rows[k] = (from === to ? rows[k] : 0) + scale * state;
    }
  }
}
