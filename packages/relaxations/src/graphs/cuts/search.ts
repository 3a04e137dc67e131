import type { Random, SparseMatrix } from "@minorant/matrix";
import { Cut } from "./cut.js";
import { cutValue } from "./relaxation.js";
import { TabuSearch } from "./tabu.js";

export interface CutOptions {
  /** The search ends at a cut of this value. */
  readonly target: number;
  /** The moves of the tabu search. By default, as many as take a fraction of a second, and one for each node at least. */
  readonly tabuMoves?: number;
  readonly random: Random;
}

/** Hyperplanes: at most so many, and fewer where together they would take more multiplications than this. */
const MAX_ROUNDINGS = 32;
const ROUNDING_WORK = 1e7;
/** The default search makes so many moves for each node, unless they would visit more neighbours than this. */
const MOVES_PER_NODE = 200;
const TABU_WORK = 4e6;
/** Neighbours that are visited between two yields. */
const SLICE_WORK = 1e5;

/**
 * Rounds a factor by random hyperplanes (Goemans and Williamson), improves each cut by single flips, and goes on from
 * the best by tabu search. No single flip improves the result. Send `true` to end it early.
 */
export function* findCut(
  weights: SparseMatrix,
  factor: { readonly rank: number; readonly values: Float64Array },
  { target, tabuMoves, random }: CutOptions,
): Generator<undefined, { value: number; sides: Int8Array }, boolean | undefined> {
  const cut = new Cut(weights);
  const { nodes } = cut;
  const best = new Int8Array(nodes);
  const roundings = Math.min(MAX_ROUNDINGS, ROUNDING_WORK / (nodes * factor.rank + 10 * weights.nonzeros));
  let bestValue = -Infinity;
  let isStopped = false;
  for (let trial = 0; trial < roundings && bestValue < target && !isStopped; trial++) {
    round(factor, random, cut.sides);
    cut.refresh();
    cut.descend();
    if (cut.value > bestValue) best.set(cut.sides);
    bestValue = Math.max(bestValue, cut.value);
    isStopped = (yield) ?? false;
  }
  const moveWork = 1 + (2 * weights.nonzeros) / nodes;
  const moves = tabuMoves ?? Math.max(nodes, Math.min(MOVES_PER_NODE * nodes, TABU_WORK / moveWork));
  if (moves > 0 && bestValue < target && !isStopped) {
    cut.sides.set(best);
    cut.refresh();
    const tabu = new TabuSearch(cut, random);
    do tabu.run(Math.min(SLICE_WORK, (moves - tabu.moves) * moveWork));
    while (tabu.moves < moves && tabu.bestValue < target && !(yield));
    cut.sides.set(tabu.best);
    cut.refresh();
    cut.descend();
    best.set(cut.sides);
  }
  const value = cutValue(weights, best);
  // With negative weights, a local optimum can be worse than no cut at all.
  return value < 0 ? { value: 0, sides: best.fill(1) } : { value, sides: best };
}

function round({ rank, values }: { rank: number; values: Float64Array }, random: Random, sides: Int8Array): void {
  const heights = new Float64Array(sides.length);
  for (let c = 0; c < rank; c++) {
    const normal = random.normal();
    for (let i = 0, k = c * sides.length; i < sides.length; i++, k++) heights[i] += normal * values[k];
  }
  for (let i = 0; i < sides.length; i++) sides[i] = heights[i] < 0 ? -1 : 1;
}
