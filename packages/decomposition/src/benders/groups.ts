import { Random } from "@minorant/matrix";
import type { Part, Piece } from "../master/dual-function.js";
import { type Column, Pool } from "../master/pool.js";
import type { RecourseAnswer, RecourseMemory } from "../oracles/tasks.js";
import type { Method } from "../run/requests.js";
import type { RunState } from "../run/state.js";
import type { Block } from "../structure/structure.js";
import { pick, range, sparse, sparseDot } from "../vectors.js";

/** What a cut was summed from: the gradients of the blocks from `first` on, one after the other, and their factors. */
export interface CutSource {
  readonly first: number;
  readonly factors: readonly number[];
  readonly gradients: Float64Array;
}

/** Neighbouring blocks that are solved in one task and share one cut. */
export interface Group extends Part<CutSource> {
  readonly first: number;
  readonly end: number;
  /** The factor of its blocks' weights. It exceeds 1 where they stand for a larger group. */
  readonly scale: number;
  memory?: RecourseMemory;
  /** The basis of a similar block, for the first solve. */
  basis?: Int8Array;
}

/** More cuts in an iteration save iterations, but each makes the master larger. */
const MAX_GROUPS = 64;
/** The numbers that all pools together may hold, and the fewest cuts of one. */
const POOL = { numbers: 4e7, least: 20, ofSample: 200 };
/** An entry of a cut below this share of its terms is what rounding has left of a cancellation. */
const CANCELLED = 1e-12;

/** The groups depend on the blocks alone, so the iterates are the same for any number of threads. */
export function groupsOf(blocks: readonly Block[]): Group[] {
  const count = Math.min(blocks.length, MAX_GROUPS);
  const numbersInRound = blocks.reduce((sum, { copies }) => sum + copies.length, 100 * count);
  const boundary = (g: number) => Math.round((g * blocks.length) / count);
  return range(0, count).map((g) => {
    const [first, end] = [boundary(g), boundary(g + 1)];
    const rows = new Set<number>();
    for (const copies of new Set(blocks.slice(first, end).map((block) => block.copies)))
      for (const j of copies) rows.add(j);
    const pool = new Pool<CutSource>(Math.max(POOL.least, POOL.numbers / numbersInRound));
    return { first, end, scale: 1, rows: Int32Array.from(rows).sort(), count: 1, pool };
  });
}

/** One block of each group, drawn by weight, that stands for all of it: a stratified sample of the scenarios. */
export function sampleOf(groups: readonly Group[], blocks: readonly Block[]): Group[] {
  const random = new Random(1);
  return groups.map((group) => {
    const total = blocks.slice(group.first, group.end).reduce((sum, { weight }) => sum + weight, 0);
    let first = group.first;
    for (let left = random.uniform(0, total); first < group.end - 1 && left > blocks[first].weight; first++) {
      left -= blocks[first].weight;
    }
    return { ...group, first, end: first + 1, scale: total / blocks[first].weight, pool: new Pool(POOL.ofSample) };
  });
}

/** Solves every block of the groups at a point of the master. */
export function* solveGroups(
  state: RunState,
  groups: readonly Group[],
  point: Float64Array,
): Method<{ answers: readonly RecourseAnswer[]; pieces: Piece<CutSource>[] }> {
  const answers = yield* state.solveRecourse(
    groups.map(({ first, end, memory, basis }) => ({ kind: "recourse", first, end, point, memory, basis })),
  );
  const pieces = groups.map((group, g) => {
    group.memory = answers[g].memory;
    group.basis = undefined;
    return pieceOf(group, state.structure.blocks, point, answers[g]);
  });
  return { answers, pieces };
}

/** The group's negated cost with its cut, or the deepest feasibility cut if some block has no solution. */
function pieceOf(group: Group, all: readonly Block[], point: Float64Array, answer: RecourseAnswer): Piece<CutSource> {
  const { values, bounds, gradients } = answer;
  const blocks = all.slice(group.first, group.end);
  const cutOf = (source: CutSource, value: number, isRay: boolean): Column<CutSource> => {
    const entries = sparse(pick(sumOfGradients(all, source, point.length), group.rows));
    return group.pool.add({ cost: sparseDot(entries, pick(point, group.rows)) - value, entries, isRay, source });
  };
  let deepest: { depth: number; source: CutSource; value: number } | undefined;
  for (let k = 0, at = 0; k < blocks.length; at += blocks[k++].copies.length) {
    if (values[k] !== Infinity) continue;
    const gradient = gradients.slice(at, at + blocks[k].copies.length);
    const norm = Math.sqrt(gradient.reduce((sum, entry) => sum + entry * entry, 0)) || bounds[k];
    if (deepest && deepest.depth >= bounds[k] / norm) continue;
    const source = { first: group.first + k, factors: [1 / norm], gradients: gradient };
    deepest = { depth: bounds[k] / norm, source, value: bounds[k] / norm };
  }
  if (deepest) return { value: -Infinity, columns: [cutOf(deepest.source, deepest.value, true)] };
  if (!values.every(Number.isFinite)) return { value: -Infinity, columns: [] };
  const factors = blocks.map(({ weight }) => group.scale * weight);
  const mean = (terms: Float64Array) => factors.reduce((sum, factor, k) => sum + factor * terms[k], 0);
  return { value: -mean(values), columns: [cutOf({ first: group.first, factors, gradients }, mean(bounds), false)] };
}

function sumOfGradients(
  blocks: readonly Block[],
  { first, factors, gradients }: CutSource,
  width: number,
): Float64Array {
  const [sum, sizes] = [0, 0].map(() => new Float64Array(width));
  for (let k = 0, at = 0; k < factors.length; k++) {
    const { copies } = blocks[first + k];
    for (let j = 0; j < copies.length; j++) {
      const term = factors[k] * gradients[at++];
      sum[copies[j]] += term;
      sizes[copies[j]] += Math.abs(term);
    }
  }
  return sum.map((entry, j) => (Math.abs(entry) <= CANCELLED * sizes[j] ? 0 : entry));
}
