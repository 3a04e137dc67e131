// Places nodes in the plane so that their distances are about kept: Pivot MDS (Brandes and Pich, 2006).
import type { Graph } from "@minorant/formats";
import { multiply, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";

const PIVOTS = 50;
/** Nodes at the same distances from all pivots would hide each other, so they go on a spiral with this share of the spacing. */
const NUDGE = 0.4;
/** Nodes within one part in so many of the spacing count as in one place. */
const RESOLUTION = 10;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Returns x and y for each node, with x along the longer axis. */
export function embed(nodes: number, distancesFrom: (node: number) => Float64Array): Float64Array {
  const squares = pivotDistances(nodes, distancesFrom).map((column) => centred(column.map((d) => d * d)));
  const means = new Float64Array(nodes).map((_, i) => mean(squares.map((column) => column[i])));
  const c = DenseMatrix.fromFunction(nodes, squares.length, (i, k) => squares[k][i] - means[i]);
  const { values, vectors } = symmetricEigen(multiply(c.transpose(), c));
  const projected = multiply(c, vectors);
  const points = new Float64Array(2 * nodes);
  for (let axis = 0, k = values.length - 1; axis < 2 && values[k] > 0; axis++, k--) {
    // The column has the length σ, and classical scaling asks for √σ.
    for (let i = 0; i < nodes; i++) points[2 * i + axis] = projected.get(i, k) / values[k] ** 0.25;
  }
  return spread(points);
}

function spread(points: Float64Array): Float64Array {
  const nodes = points.length / 2;
  const spacing = (2 * points.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1) / Math.sqrt(nodes);
  const crowds = new Map<string, number>();
  for (let i = 0; i < nodes; i++) {
    const place = `${[0, 1].map((axis) => Math.round((RESOLUTION * points[2 * i + axis]) / spacing))}`;
    const before = crowds.get(place) ?? 0;
    crowds.set(place, before + 1);
    points[2 * i] += NUDGE * spacing * Math.sqrt(before) * Math.cos(GOLDEN_ANGLE * before);
    points[2 * i + 1] += NUDGE * spacing * Math.sqrt(before) * Math.sin(GOLDEN_ANGLE * before);
  }
  return points;
}

/** Each pivot is the node furthest from those before it. */
function pivotDistances(nodes: number, distancesFrom: (node: number) => Float64Array): Float64Array[] {
  const columns: Float64Array[] = [];
  const nearest = new Float64Array(nodes).fill(Infinity);
  for (let pivot = 0; columns.length < Math.min(PIVOTS, nodes); ) {
    const column = distancesFrom(pivot);
    columns.push(column);
    for (let i = 0; i < nodes; i++) nearest[i] = Math.min(nearest[i], column[i]);
    pivot = nearest.reduce((furthest, distance, i) => (distance > nearest[furthest] ? i : furthest), 0);
  }
  return columns;
}

function mean(values: Float64Array | number[]): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum / values.length;
}

function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** Distances in edges, by breadth-first search. A node out of reach counts as just beyond the furthest. */
export function hopCounter({ nodes, from, to }: Graph): (node: number) => Float64Array {
  const neighbors = Array.from({ length: nodes }, (): number[] => []);
  for (let k = 0; k < from.length; k++) {
    neighbors[from[k]].push(to[k]);
    neighbors[to[k]].push(from[k]);
  }
  return (start) => {
    const hops = new Float64Array(nodes).fill(Infinity);
    const queue = [start];
    hops[start] = 0;
    for (const i of queue) {
      for (const j of neighbors[i]) {
        if (hops[j] < Infinity) continue;
        hops[j] = hops[i] + 1;
        queue.push(j);
      }
    }
    const beyond = hops[queue[queue.length - 1]] + 1;
    return hops.map((count) => Math.min(count, beyond));
  };
}
