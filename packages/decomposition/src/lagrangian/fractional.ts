import type { Ascent } from "../master/ascent.js";
import { type Mixture, reducedCostsOf } from "../master/dual-function.js";
import { assemble, type Structure } from "../structure/structure.js";
import { addSparse, clamp, type SparseVector } from "../vectors.js";
import type { BlockClass } from "./pricing.js";

/** The point that the current weights make of the blocks' solutions. Equal blocks get equal shares. */
export function fractionalPoint(
  structure: Structure,
  classes: readonly BlockClass[],
  ascent: Ascent<SparseVector>,
): Float64Array | undefined {
  const mixture = ascent.mixture();
  if (!mixture) return undefined;
  const points = meanPoints(classes, mixture);
  const { master } = structure;
  // Only the restricted master has values for the columns in no block. Otherwise they follow their reduced costs.
  const { reduced } = reducedCostsOf(ascent.dual.frame, ascent.center);
  const cheapest = (j: number) =>
    [reduced[j] > 0 ? master.lower[j] : master.upper[j], clamp(0, master.lower[j], master.upper[j])].find(
      Number.isFinite,
    );
  const solved = mixture === ascent.solution?.mixture ? ascent.solution.frameValues : undefined;
  const loose = master.costs.map((_, j) => solved?.[j] ?? cheapest(j) ?? 0);
  return assemble(structure, withMeansOfCopies(structure, loose, points), (k) => points[k]);
}

/** The mean point of each block. */
export function meanPoints(classes: readonly BlockClass[], mixture: Mixture<SparseVector>): Float64Array[] {
  const points: Float64Array[] = [];
  classes.forEach(({ block, members }, c) => {
    const point = new Float64Array(block.problem.costs.length);
    for (const [{ source }, weight] of mixture[c]) addSparse(point, weight / members.length, source);
    for (const k of members) points[k] = point;
  });
  return points;
}

/** A point of the master in which each linking column is the weighted mean of its copies. */
export function withMeansOfCopies(
  { blocks }: Structure,
  master: Float64Array,
  points: readonly Float64Array[],
): Float64Array {
  const [sums, weights] = [0, 0].map(() => new Float64Array(master.length));
  blocks.forEach(({ copies, weight }, k) => {
    copies.forEach((column, j) => {
      sums[column] += weight * points[k][j];
      weights[column] += weight;
    });
  });
  return master.map((value, j) => (weights[j] > 0 ? sums[j] / weights[j] : value));
}
