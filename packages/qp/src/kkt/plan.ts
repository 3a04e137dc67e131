import { analyzeSparseSteps, type SparseAnalysis } from "@minorant/linalg";
import { type CliquePattern, type Cliques, cliquePattern, countSlots } from "./clique-pattern.js";

/** The pattern of a symmetric quasi-definite matrix: a diagonal, single entries beside it, and dense blocks. */
export interface KktStructure {
  /** The sign of each pivot: 1 for a variable and −1 for a constraint. */
  readonly signs: Int8Array;
  /** 1 where the diagonal is more than regularisation, so that the node is a safe first pivot. */
  readonly definite: Uint8Array;
  /** Entry k couples the different nodes `rows[k]` and `columns[k]`. No pair comes twice. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** The nodes of each dense block, in the block's own order. */
  readonly blocks: readonly Int32Array[];
}

/** Which nodes are eliminated first, and how the rest is factorised. */
export interface KktPlan extends CliquePattern {
  readonly structure: KktStructure;
  /** The nodes of the reduced matrix, and the condensed ones, no two of which are coupled. */
  readonly kept: Int32Array;
  readonly condensed: Int32Array;
  /** In the reduced numbering: the neighbours of each condensed node, then the other entries as pairs. */
  readonly cliques: Cliques;
  /** The entry behind each neighbour of a condensed node, and behind each pair. */
  readonly couplings: Int32Array;
  readonly pairs: Int32Array;
  readonly analysis: SparseAnalysis;
  /** The memory that a `KktSystem` will hold. */
  readonly bytes: number;
}

/** A node with more neighbours stays in the matrix, where the ordering can put it last and SIMD kernels handle it. */
const MAX_CONDENSED_DEGREE = 48;
/** Condensing is the more stable order, so it gives way only to one that is this many times cheaper… */
const WORTHWHILE_SAVING = 3;
/** …and another is tried only where the factor costs more than this for each entry, about the price of an ordering. */
const FLOPS_PER_ENTRY = 2000;
/** An entry of a dense block is held in the matrix and in its factor. */
const BYTES_PER_BLOCK_ENTRY = 16;

/**
 * Plans the factorisation. Condensing the bounded variables of a linear program gives its normal equations, and dense
 * or free columns border them. If the plan would exceed `maxBytes`, the result is a lower estimate of its bytes.
 */
export function* planKkt(structure: KktStructure, maxBytes: number): Generator<unknown, KktPlan | number, unknown> {
  const graph = graphOf(structure);
  const plan = yield* planWith(structure, graph, MAX_CONDENSED_DEGREE, maxBytes, Infinity);
  const flops = typeof plan === "number" ? Infinity : plan.analysis.flops;
  const blockFlops = structure.blocks.reduce((sum, block) => sum + block.length ** 3 / 3, 0);
  const entries = structure.blocks.reduce((sum, block) => sum + block.length ** 2 / 2, graph.entries.length);
  if (flops < FLOPS_PER_ENTRY * entries + WORTHWHILE_SAVING * blockFlops) return plan;
  const other = yield* planWith(structure, graph, 1, maxBytes, flops / WORTHWHILE_SAVING);
  return typeof other === "number" ? plan : other;
}

/** The entries at each node. */
interface Graph {
  readonly starts: Int32Array;
  readonly entries: Int32Array;
}

function graphOf({ signs, rows, columns }: KktStructure): Graph {
  const starts = new Int32Array(signs.length + 1);
  for (let k = 0; k < rows.length; k++) {
    starts[rows[k]]++;
    starts[columns[k]]++;
  }
  for (let i = 0; i < signs.length; i++) starts[i + 1] += starts[i];
  const entries = new Int32Array(2 * rows.length);
  for (let k = rows.length - 1; k >= 0; k--) {
    entries[--starts[rows[k]]] = k;
    entries[--starts[columns[k]]] = k;
  }
  return { starts, entries };
}

function* planWith(
  structure: KktStructure,
  graph: Graph,
  maxDegree: number,
  maxBytes: number,
  maxFlops: number,
): Generator<unknown, KktPlan | number, unknown> {
  const { blocks, ...parts } = split(structure, graph, chooseCondensed(structure, graph, maxDegree));
  const order = parts.kept.length;
  const widest = structure.blocks.reduce((size, block) => Math.max(size, block.length), 0);
  const slotBytes = 4 * countSlots(parts.cliques);
  const least = slotBytes + (BYTES_PER_BLOCK_ENTRY * widest * widest) / 2;
  if (least > maxBytes || slotBytes >= 2 ** 32) return least;
  const layout = cliquePattern(order, parts.cliques);
  const entries = layout.pattern.rowIndices.length;
  const ordering = widest > 0.9 * order || entries > 0.45 * order * order ? "natural" : "auto";
  // A budget above the limit lets a refusal say how much is missing.
  const analysis = yield* analyzeSparseSteps(layout.pattern, {
    ordering,
    cliques: blocks,
    maxFlops,
    maxBytes: 8 * maxBytes,
  });
  if (!analysis) return 8 * maxBytes;
  const bytes = analysis.bytes + slotBytes + 12 * entries;
  return bytes > maxBytes ? bytes : { structure, ...parts, ...layout, analysis, bytes };
}

const FREE = 0;
const CONDENSED = 1;
const KEPT = 2;

/** A greedy independent set of definite nodes, variables first, whose neighbours all have the other sign. */
function chooseCondensed(structure: KktStructure, { starts, entries }: Graph, maxDegree: number): Uint8Array {
  const { signs, definite, rows, columns, blocks } = structure;
  const states = new Uint8Array(signs.length);
  for (const block of blocks) for (const node of block) states[node] = KEPT;
  for (let k = 0; k < rows.length; k++) {
    if (signs[rows[k]] < 0 || signs[columns[k]] < 0) continue;
    states[rows[k]] = KEPT;
    states[columns[k]] = KEPT;
  }
  for (const sign of [1, -1]) {
    for (let i = 0; i < signs.length; i++) {
      const degree = starts[i + 1] - starts[i];
      if (signs[i] !== sign || states[i] !== FREE || degree > maxDegree || !(definite[i] || degree === 0)) continue;
      states[i] = CONDENSED;
      for (let p = starts[i]; p < starts[i + 1]; p++) states[rows[entries[p]] + columns[entries[p]] - i] = KEPT;
    }
  }
  return states;
}

function split({ rows, columns, blocks }: KktStructure, graph: Graph, states: Uint8Array) {
  const kept: number[] = [];
  const condensed: number[] = [];
  const places = new Int32Array(states.length);
  let neighbors = 0;
  for (let i = 0; i < states.length; i++) {
    if (states[i] !== CONDENSED) places[i] = kept.push(i) - 1;
    else {
      condensed.push(i);
      neighbors += graph.starts[i + 1] - graph.starts[i];
    }
  }
  const couplings = new Int32Array(neighbors);
  const pairs = new Int32Array(rows.length - neighbors);
  const starts = new Int32Array(condensed.length + pairs.length + 1);
  const members = new Int32Array(neighbors + 2 * pairs.length);
  let end = 0;
  let count = 0;
  for (const i of condensed) {
    for (let p = graph.starts[i]; p < graph.starts[i + 1]; p++) {
      const k = graph.entries[p];
      couplings[end] = k;
      members[end++] = places[rows[k] + columns[k] - i];
    }
    starts[++count] = end;
  }
  for (let k = 0, pair = 0; k < rows.length; k++) {
    if (states[rows[k]] === CONDENSED || states[columns[k]] === CONDENSED) continue;
    pairs[pair++] = k;
    members[end++] = places[rows[k]];
    members[end++] = places[columns[k]];
    starts[++count] = end;
  }
  return {
    kept: new Int32Array(kept),
    condensed: new Int32Array(condensed),
    cliques: { starts, members },
    blocks: blocks.map((block) => block.map((node) => places[node])),
    couplings,
    pairs,
  };
}
