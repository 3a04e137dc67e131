// A cutting-plane loop for the stable set problem. No constraint is there at first. Each round relaxes the edges and
// triangles that the recovered primal violates, drops those with a zero multiplier, and goes on with the same model.
import { BundleSolver } from "@minorant/solver";

export const weights = [3, 2, 4, 1, 5, 2, 3, 4];
// Each node is joined to the next two, so every three nodes in a row form a triangle.
export const edges = weights.slice(1).flatMap((_, i) => [[i, i + 1], ...(i + 2 < weights.length ? [[i, i + 2]] : [])]);
const triangles = weights.slice(2).map((_, i) => [i, i + 1, i + 2]);

/** The cliques that are relaxed at present, one for each variable. At most one node of a clique may be chosen. */
let cliques: number[][] = [];
const slack = (x: Float64Array, clique: number[]) => clique.reduce((rest, node) => rest - x[node], 1);

const solver = new BundleSolver({ dimension: 0 });
const dual = solver.addFunction<Float64Array>({
  evaluate(y) {
    const reduced = Float64Array.from(weights);
    for (const [i, clique] of cliques.entries()) for (const node of clique) reduced[node] -= y[i];
    const x = reduced.map((weight) => Number(weight > 0));
    const value =
      reduced.reduce((sum, weight) => sum + Math.max(weight, 0), 0) + y.reduce((sum, entry) => sum + entry, 0);
    return { value, subgradient: cliques.map((clique) => slack(x, clique)), primal: x };
  },
  extendSubgradient: (x, indices) => Array.from(indices, (i) => slack(x, cliques[i])),
});

function separate(): number {
  for (;;) {
    const { value, point } = solver.solve({ tolerance: 1e-8 });
    const x = dual.approximatePrimal() ?? new Float64Array(weights.length);
    console.log(`bound ${value.toFixed(4)} with ${cliques.length} cliques`);
    const violated = [...triangles, ...edges].filter((clique) => slack(x, clique) < -1e-4).slice(0, 3);
    if (violated.length === 0) return value;
    const idle = [...cliques.keys()].filter((i) => point[i] === 0 && slack(x, cliques[i]) > 1e-4);
    cliques = [...cliques.filter((_, i) => !idle.includes(i)), ...violated];
    solver.modify((change) => change.deleteVariables(idle).appendVariables({ count: violated.length, lower: 0 }));
  }
}

export const bound = separate();
