import type { TspInstance } from "@minorant/formats";

/**
 * The edges, as pairs of cities, of the lightest 1-tree under the weights dᵢⱼ + πᵢ + πⱼ: Prim's tree on the cities
 * 1 … n − 1, and the two lightest edges at city 0. Its weight less 2 Σ π is the Held–Karp bound at π.
 */
export function lightestOneTree(
  { cities, distance }: Pick<TspInstance, "cities" | "distance">,
  penalties: Float64Array,
): number[] {
  const weight = (i: number, j: number) => distance(i, j) + penalties[i] + penalties[j];
  const outside = Array.from({ length: cities - 1 }, (_, k) => k + 1);
  const [first, second] = outside.toSorted((i, j) => weight(0, i) - weight(0, j));
  const edges = [0, first, 0, second];
  const lightest = new Float64Array(cities).fill(Infinity);
  const parents = new Int32Array(cities);
  for (let newest = outside.pop() as number; outside.length > 0; ) {
    let nearest = 0;
    for (let k = 0; k < outside.length; k++) {
      const city = outside[k];
      const offer = weight(newest, city);
      if (offer < lightest[city]) [lightest[city], parents[city]] = [offer, newest];
      if (lightest[city] < lightest[outside[nearest]]) nearest = k;
    }
    [newest] = outside.splice(nearest, 1);
    edges.push(parents[newest], newest);
  }
  return edges;
}
