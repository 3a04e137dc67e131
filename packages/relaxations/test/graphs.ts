import { Random } from "@minorant/matrix";

export type Edge = [from: number, to: number, weight?: number];

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

export function graphOf(nodes: number, edges: Edge[]) {
  return {
    nodes,
    from: edges.map(([from]) => from),
    to: edges.map(([, to]) => to),
    weights: edges.map(([, , weight = 1]) => weight),
  };
}

export const cycle = (nodes: number) =>
  graphOf(
    nodes,
    range(nodes).map((i) => [i, (i + 1) % nodes]),
  );

/** With loops and parallel edges. */
export function randomGraph(nodes: number, count: number, seed: number, weight = (_: Random) => 1) {
  const random = new Random(seed);
  return graphOf(
    nodes,
    range(count).map(() => [random.integer(nodes), random.integer(nodes), weight(random)]),
  );
}

/** Kneser's graph of the pairs from a set, which is Petersen's for 5 elements. */
export function kneser(elements: number) {
  const pairs = range(elements).flatMap((i) => range(i).map((j) => (1 << i) | (1 << j)));
  return graphOf(
    pairs.length,
    pairs.flatMap((a, i) => range(i).flatMap((j): Edge[] => (a & pairs[j] ? [] : [[i, j]]))),
  );
}
