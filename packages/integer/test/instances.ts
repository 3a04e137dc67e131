import { Random } from "@minorant/matrix";
import { type ConicProblem, createProblem } from "@minorant/problem";

export function numbers(random: Random, count: number, low = -1, high = 1): number[] {
  return Array.from({ length: count }, () => random.uniform(low, high));
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Array.from(a).reduce((sum, value, k) => sum + value * b[k], 0);
}

/** A feasible and bounded linear program with every kind of row, and almost surely one optimal basis. */
export function randomLp(seed: number, columns = 6, rows = 4): ConicProblem {
  const random = new Random(seed);
  const inside = numbers(random, columns);
  const matrix = Array.from({ length: rows }, () => numbers(random, columns));
  const values = matrix.map((row) => dot(row, inside));
  return createProblem({
    sense: seed % 2 === 0 ? "minimize" : "maximize",
    costs: numbers(random, columns),
    offset: 1.5,
    lower: inside.map((value, j) => (j === 0 ? value : value - 0.5 - 2 * random.uniform())),
    upper: inside.map((value, j) => (j === 0 ? value : value + 0.5 + 2 * random.uniform())),
    rows: {
      matrix,
      lower: values.map((value, i) => [value, -Infinity, value - 0.4, value - 0.3][i % 4]),
      upper: values.map((value, i) => [value, value + 0.5, Infinity, value + 0.2][i % 4]),
    },
  });
}

/** Every vector of `count` whole numbers from `low` to `high`. */
export function grid(count: number, low: number, high: number): number[][] {
  if (count === 0) return [[]];
  return grid(count - 1, low, high).flatMap((head) =>
    Array.from({ length: high - low + 1 }, (_, k) => [...head, low + k]),
  );
}

/** A knapsack with several rows, whose search takes long. */
export function knapsack(seed: number, items: number, rows: number): ConicProblem {
  const random = new Random(seed);
  const matrix = Array.from({ length: rows }, () => numbers(random, items, 1, 100).map(Math.round));
  const costs = matrix[0].map((_, j) => matrix.reduce((sum, row) => sum + row[j], 0) / rows + 10 * random.uniform());
  const upper = matrix.map((row) => row.reduce((sum, weight) => sum + weight, 0) / 2);
  return createProblem({
    sense: "maximize",
    costs,
    lower: 0,
    upper: 1,
    integers: [...costs.keys()],
    rows: { matrix, upper },
  });
}
