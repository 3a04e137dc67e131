// Seeded semidefinite programs of the common classes. Each is  min c'x  with  Σ xᵢFᵢ − F₀ ⪰ 0,  which is the same as
// max ⟨F₀, X⟩  with  ⟨Fᵢ, X⟩ = cᵢ  and  X ⪰ 0.
import { multiply, qr } from "@minorant/linalg";
import { DenseMatrix, Random } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, createProblem } from "@minorant/problem";

/** An entry on one side of the diagonal, in the first block unless another is named. Repeats add up. */
type Entry = readonly [row: number, column: number, value: number, block?: number];
type Pair = readonly [number, number];

class Program {
  private readonly costs: number[] = [];
  private readonly lower: number[] = [];
  private readonly blocks: BlockBuilder[];

  constructor(private readonly orders: readonly number[]) {
    this.blocks = orders.map(() => new BlockBuilder());
  }

  constant(entries: readonly Entry[]): void {
    this.addMatrix(-1, entries);
  }

  /** With the lower bound 0, the constraint on X is ⟨F, X⟩ ≤ cost. */
  variable(cost: number, entries: readonly Entry[], lower = -Infinity): void {
    this.lower.push(lower);
    this.addMatrix(this.costs.push(cost) - 1, entries);
  }

  build(): ConicProblem {
    const { costs, lower, blocks, orders } = this;
    return createProblem({ costs, lower, semidefinite: blocks.map((block, b) => block.build(orders[b])) });
  }

  private addMatrix(variable: number, entries: readonly Entry[]): void {
    const sums = new Map<string, Required<Entry>>();
    for (const [i, j, value, block = 0] of entries) {
      const [row, column] = [Math.max(i, j), Math.min(i, j)];
      const key = `${block} ${row} ${column}`;
      sums.set(key, [row, column, value + (sums.get(key)?.[2] ?? 0), block]);
    }
    for (const [row, column, value, block] of sums.values()) this.blocks[block].add(variable, row, column, value);
  }
}

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const identity = (order: number, value = 1, block = 0) => range(order).map((i): Entry => [i, i, value, block]);
const pairs = (count: number) => range(count).flatMap((i) => range(i).map((j): Pair => [i, j]));

/** weight · vv', for a sparse v. */
function square(vector: readonly (readonly [index: number, value: number])[], weight = 1): Entry[] {
  return vector.flatMap(([i, a], k) => vector.slice(0, k + 1).map(([j, b]): Entry => [i, j, weight * a * b]));
}

const allOnes = (order: number) => square(range(order).map((i) => [i, 1]));

function randomEdges(nodes: number, count: number): Pair[] {
  const random = new Random(1);
  const edges = new Map<number, Pair>();
  while (edges.size < Math.min(count, (nodes * (nodes - 1)) / 2)) {
    const [i, j] = [random.integer(nodes), random.integer(nodes)];
    if (i > j) edges.set(i * nodes + j, [i, j]);
  }
  return [...edges.values()];
}

/** A multiple of the Laplacian of a random graph, over a unit diagonal. */
function cutProgram(nodes: number, weight: number): Program {
  const program = new Program([nodes]);
  program.constant(
    randomEdges(nodes, 4 * nodes).flatMap(([i, j]) =>
      square(
        [
          [i, 1],
          [j, -1],
        ],
        weight,
      ),
    ),
  );
  for (const entry of identity(nodes)) program.variable(1, [entry]);
  return program;
}

export const maxCut = (nodes: number): ConicProblem => cutProgram(nodes, 1 / 4).build();

export function bisection(nodes: number): ConicProblem {
  const program = cutProgram(nodes, -1 / 4);
  program.variable(0, allOnes(nodes));
  return program.build();
}

export function lovaszNumber(nodes: number, density: number): ConicProblem {
  const program = new Program([nodes]);
  program.constant(allOnes(nodes));
  program.variable(1, identity(nodes));
  for (const [i, j] of randomEdges(nodes, (density * nodes * (nodes - 1)) / 2)) program.variable(0, [[i, j, 1]]);
  return program.build();
}

/** The least nuclear norm of a square matrix, given about 40 entries in each row of one that has rank 3. */
export function completion(order: number): ConicProblem {
  const random = new Random(1);
  const whole = multiply(random.normalMatrix(order, 3), random.normalMatrix(3, order));
  const program = new Program([2 * order]);
  program.constant(identity(2 * order, -0.5));
  for (const i of range(order))
    for (const j of range(order))
      if (random.uniform() < 40 / order) program.variable(whole.get(i, j), [[i, order + j, 0.5]]);
  return program.build();
}

/** Rotations along a path with short loops, from noisy measurements of one against another. */
export function rotations(count: number): ConicProblem {
  const random = new Random(1);
  const truth = range(count).map(() => qr(random.normalMatrix(3, 3)).orthogonal());
  const links = range(count - 1).flatMap((i): Pair[] => [
    [i, i + 1],
    ...(i % 4 === 0 ? [[i, Math.min(count - 1, i + 2 + random.integer(20))] as const] : []),
  ]);
  const program = new Program([3 * count]);
  program.constant(
    links.flatMap(([i, j]) =>
      Array.from(
        multiply(truth[i], truth[j].transpose()).data,
        (value, k): Entry => [3 * i + (k % 3), 3 * j + Math.floor(k / 3), value + 0.01 * random.normal()],
      ),
    ),
  );
  for (const i of range(3 * count))
    for (let j = i - (i % 3); j <= i; j++) program.variable(Number(i === j), [[i, j, 1]]);
  return program.build();
}

/** Peng and Wei's relaxation of k-means, for four clouds of points in the plane. No entry of X may be negative. */
export function clustering(count: number): ConicProblem {
  const random = new Random(1);
  const points = range(count).map((i) => [i & 1, (i >> 1) & 1].map((corner) => 5 * corner + random.normal()));
  const program = new Program([count]);
  program.constant(pairs(count).map(([i, j]) => [i, j, -squaredDistance(points[i], points[j]) / 2]));
  program.variable(4, identity(count));
  for (const i of range(count))
    program.variable(
      2,
      range(count).map((j) => [i, j, i === j ? 2 : 1]),
    );
  for (const [i, j] of pairs(count)) program.variable(0, [[i, j, -1]], 0);
  return program.build();
}

function squaredDistance(a: readonly number[], b: readonly number[]): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
}

/** Each variable has one row of a band. Both x = 0 and X = I are strictly feasible. */
export function banded(order: number): ConicProblem {
  const random = new Random(1);
  const program = new Program([order]);
  program.constant(identity(order, -1));
  for (const i of range(order)) {
    const row = range(Math.min(i, 4) + 1).map((k): Entry => [i, i - k, random.normal()]);
    program.variable(row[0][2], row);
  }
  return program.build();
}

/** The least volume of bars on a square grid, fixed on one side, that carries a load on the other within a given compliance. */
export function truss(side: number): ConicProblem {
  const order = 2 * side * (side - 1) + 1;
  const program = new Program([order]);
  program.constant([
    [0, 0, -side],
    [order - side, 0, -1],
  ]);
  const displacement = (x: number, y: number, along: Pair, sign: number) =>
    x === 0 ? [] : along.map((part, axis): Pair => [1 + 2 * ((x - 1) * side + y) + axis, sign * part]);
  for (const x of range(side)) {
    for (const y of range(side)) {
      for (const along of [
        [1, 0],
        [0, 1],
        [1, 1],
        [1, -1],
      ] as const) {
        const [toX, toY, length] = [x + along[0], y + along[1], Math.hypot(...along)];
        if (toX === 0 || toX === side || toY < 0 || toY === side) continue;
        const strain = [...displacement(x, y, along, -1), ...displacement(toX, toY, along, 1)];
        program.variable(1, square(strain, length ** -4), 0);
      }
    }
  }
  return program.build();
}

/** The common Lyapunov matrix P of least trace, with A'P + PA ⪯ −I for each of three stable systems. */
export function lyapunov(order: number): ConicProblem {
  const random = new Random(1);
  const systems = range(3).map(() =>
    DenseMatrix.fromFunction(order, order, (i, j) => random.normal() / Math.sqrt(order) - (i === j ? 1.8 : 0)),
  );
  const program = new Program(systems.map(() => order));
  program.constant(systems.flatMap((_, block) => identity(order, 1, block)));
  const row = (i: number, j: number) =>
    systems.flatMap((a, block) => range(order).map((k): Entry => [i, k, -(k === i ? 2 : 1) * a.get(j, k), block]));
  for (const i of range(order)) program.variable(1, row(i, i));
  for (const [i, j] of pairs(order)) program.variable(0, [...row(i, j), ...row(j, i)]);
  return program.build();
}

/** A problem of one block and free variables in CBF, as the maximisation over the matrix variable X. */
export function asMatrixVariable({ costs, semidefinite: [block] }: ConicProblem): string {
  const { order, variables, rows, columns, values } = block;
  const entries = (isConstant: boolean) =>
    range(values.length)
      .filter((k) => variables[k] < 0 === isConstant)
      .map((k) => `${isConstant ? "" : `${variables[k]} `}0 ${rows[k]} ${columns[k]} ${values[k]}`);
  const list = (keyword: string, lines: string[]) => [keyword, lines.length, ...lines].join("\n");
  return `${[
    "VER\n3",
    "OBJSENSE\nMAX",
    `PSDVAR\n1\n${order}`,
    `CON\n${costs.length} 1\nL= ${costs.length}`,
    list("OBJFCOORD", entries(true)),
    list("FCOORD", entries(false)),
    list(
      "BCOORD",
      Array.from(costs, (cost, i) => `${i} ${-cost}`),
    ),
  ].join("\n\n")}\n`;
}
