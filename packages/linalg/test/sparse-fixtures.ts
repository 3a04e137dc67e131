import { type Random, SparseBuilder, type SparseMatrix } from "@minorant/matrix";

/** A lower triangle whose diagonal has the given signs and dominates its row, so every order of pivots is stable. */
export function dominantMatrix(
  signs: readonly number[],
  edges: Iterable<[number, number]>,
  random: Random,
): SparseMatrix {
  const builder = new SparseBuilder();
  const sums = signs.map(() => 1);
  for (const [i, j] of edges) {
    if (i === j) continue;
    const value = random.normal();
    builder.add(Math.max(i, j), Math.min(i, j), value);
    sums[i] += Math.abs(value);
    sums[j] += Math.abs(value);
  }
  for (const [i, sign] of signs.entries()) builder.add(i, i, sign * sums[i]);
  return builder.build(signs.length, signs.length);
}

export function* randomEdges(order: number, density: number, random: Random): Generator<[number, number]> {
  for (let i = 0; i < order; i++) for (let j = 0; j < i; j++) if (random.uniform() < density) yield [i, j];
}

export function* gridEdges(side: number, dimension = 2): Generator<[number, number]> {
  for (let i = 0; i < side ** dimension; i++) {
    for (let step = 1; step < side ** dimension; step *= side) if (Math.floor(i / step) % side > 0) yield [i, i - step];
  }
}

export const ones = (order: number): number[] => new Array(order).fill(1);

/** max |A x − b| for the symmetric matrix with this lower triangle. */
export function residual(lower: SparseMatrix, x: Float64Array, b: Float64Array): number {
  const r = b.slice();
  lower.forEach((value, i, j) => {
    r[i] -= value * x[j];
    if (i !== j) r[j] -= value * x[i];
  });
  return r.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
}

/** Plays the elimination game on explicit sets. Returns each pivot with its later neighbours. */
export function eliminate(lower: SparseMatrix, permutation: Int32Array): number[][] {
  const neighbors = Array.from({ length: lower.rows }, () => new Set<number>());
  lower.forEach((_, i, j) => {
    neighbors[i].add(j);
    neighbors[j].add(i);
  });
  return Array.from(permutation, (pivot) => {
    const later = [...neighbors[pivot]].filter((i) => i !== pivot);
    for (const i of later) {
      neighbors[i].delete(pivot);
      for (const j of later) neighbors[i].add(j);
    }
    return [pivot, ...later];
  });
}
