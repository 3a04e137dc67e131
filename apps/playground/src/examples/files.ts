// The text of each example's file. All are seeded, so that a visitor and the tests see the same ones.
import { Random } from "@minorant/matrix";

const times = <Item>(count: number, item: (k: number) => Item) => Array.from({ length: count }, (_, k) => item(k));
const lines = (...parts: (string | number | string[])[]) => `${parts.flat().join("\n")}\n`;

/** A lattice of squares, of which a share is split into triangles by a diagonal, in the Gset format. */
export function lattice(width: number, height: number, splitShare: number, weights: readonly number[]): string {
  const random = new Random(1);
  const edges: string[] = [];
  const join = (i: number, j: number) => edges.push(`${i + 1} ${j + 1} ${weights[random.integer(weights.length)]}`);
  for (let i = 0; i < width * height; i++) {
    const [hasRight, hasBelow] = [(i + 1) % width > 0, i + width < width * height];
    if (hasRight) join(i, i + 1);
    if (hasBelow) join(i, i + width);
    if (!hasRight || !hasBelow || random.uniform() >= splitShare) continue;
    if (random.integer(2)) join(i, i + width + 1);
    else join(i + 1, i + width);
  }
  return lines(`${width * height} ${edges.length}`, edges);
}

export function cities(count: number): string {
  const random = new Random(2);
  const header = ["NAME: cities", "TYPE: TSP", `DIMENSION: ${count}`, "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"];
  return lines(
    header,
    times(count, (k) => `${k + 1} ${random.integer(16_000)} ${random.integer(9000)}`),
    "EOF",
  );
}

/** Plants with a capacity ship to shops with a demand, at a cost that is the distance. */
export function transport(plants: number, shops: number): string {
  const random = new Random(3);
  const [sources, sinks] = [plants, shops].map((count) => times(count, () => [random.uniform(), random.uniform()]));
  const demands = times(shops, () => 10 + random.integer(40));
  const capacity = Math.ceil((1.1 * demands.reduce((sum, demand) => sum + demand)) / plants);
  const ship = (i: number, j: number) => `plant${i + 1}_shop${j + 1}`;
  const cost = (i: number, j: number) => 10 * Math.hypot(sources[i][0] - sinks[j][0], sources[i][1] - sinks[j][1]);
  return lines(
    "Minimize",
    times(plants, (i) => times(shops, (j) => ` + ${cost(i, j).toFixed(2)} ${ship(i, j)}`).join("")),
    "Subject To",
    times(plants, (i) => ` plant${i + 1}: ${times(shops, (j) => ship(i, j)).join(" + ")} <= ${capacity}`),
    times(shops, (j) => ` shop${j + 1}: ${times(plants, (i) => ship(i, j)).join(" + ")} >= ${demands[j]}`),
    "End",
  );
}

/**
 * The fastest mixing Markov chain on a ring with chords (Boyd, Diaconis and Xiao, 2004), in the SDPA format:
 * minimise s subject to −s·I ⪯ I − L(p) − 11'/n ⪯ s·I, where p ≥ 0 sums to at most 1 at each node.
 */
export function mixingChain(nodes: number): string {
  const random = new Random(4);
  const ring = times(nodes, (i) => [i + 1, ((i + 1) % nodes) + 1]);
  const order = random.permutation(nodes);
  const edges = [...ring, ...times(nodes >> 1, (k) => [order[2 * k] + 1, order[2 * k + 1] + 1])];
  const entries: string[] = [];
  const both = (matrix: number, i: number, j: number, upper: number, lower = -upper) =>
    entries.push(`${matrix} 1 ${i} ${j} ${upper}`, `${matrix} 2 ${i} ${j} ${lower}`);
  for (let i = 1; i <= nodes; i++) {
    for (let j = i; j <= nodes; j++) both(0, i, j, Number(i === j) - 1 / nodes);
    both(1, i, i, 1, 1);
    entries.push(`0 3 ${i} ${i} -1`);
  }
  for (const [k, [i, j]] of edges.entries()) {
    both(k + 2, i, j, -1);
    for (const end of [i, j]) {
      both(k + 2, end, end, 1);
      entries.push(`${k + 2} 3 ${end} ${end} -1`);
    }
    entries.push(`${k + 2} 3 ${nodes + k + 1} ${nodes + k + 1} 1`);
  }
  const sizes = `${nodes} ${nodes} ${-(nodes + edges.length)}`;
  return lines(edges.length + 1, 3, sizes, `1${" 0".repeat(edges.length)}`, entries);
}

/** Each row is covered by so many random columns, in the OR-Library format. */
export function covering(rows: number, columns: number, choices: number): string {
  const random = new Random(5);
  const row = () =>
    `${choices} ${random
      .permutation(columns)
      .subarray(0, choices)
      .map((j) => j + 1)
      .join(" ")}`;
  return lines(`${rows} ${columns}`, times(columns, () => 1 + random.integer(100)).join(" "), times(rows, row));
}

/** Items share one machine. Making an item in a week takes a set-up, and what is made early must be stored. */
export function lotSizing(items: number, weeks: number): string {
  const random = new Random(6);
  const [costs, rows, setups]: string[][] = [[], [], []];
  for (let i = 1; i <= items; i++) {
    const demands = times(weeks, () => 20 + random.integer(60));
    const [setupCost, storageCost] = [200 + random.integer(400), 1 + random.integer(3)];
    for (let t = 1; t <= weeks; t++) {
      const [make, stock, setup] = ["make", "stock", "setup"].map((name) => `${name}_${i}_${t}`);
      const remaining = demands.slice(t - 1).reduce((sum, demand) => sum + demand);
      const carried = t > 1 ? ` + stock_${i}_${t - 1}` : "";
      costs.push(` + 0 ${make} + ${storageCost} ${stock} + ${setupCost} ${setup}`);
      rows.push(` balance_${i}_${t}: ${make}${carried} - ${stock} = ${demands[t - 1]}`);
      rows.push(` needs_setup_${i}_${t}: ${make} - ${remaining} ${setup} <= 0`);
      setups.push(` ${setup}`);
    }
  }
  const load = (t: number) => times(items, (i) => `make_${i + 1}_${t} + 10 setup_${i + 1}_${t}`).join(" + ");
  const machine = times(weeks, (t) => ` machine_${t + 1}: ${load(t + 1)} <= ${75 * items}`);
  return lines("Minimize", costs, "Subject To", rows, machine, "Binaries", setups, "End");
}
