import { multiply, qr, rankUpdate, tryCholesky } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { BlockDual } from "@minorant/problem";
import { type Clique, placeOf } from "./clique-tree.js";

/** A completed multiplier of a higher order stays a factor. */
const MAX_DENSE_ORDER = 2000;
/** The shifts of the diagonal that are tried, as shares of the largest entry: from rounding level up, by this factor. */
const FIRST_SHIFT = 1e-15;
const SHIFT_GROWTH = 4;

/**
 * A positive semidefinite matrix that agrees with the multipliers of all cliques (Grone and others, 1984). Two cliques
 * agree on their separator only to the dual residual, so the diagonal is raised until the parent's values fit the child.
 */
export function complete(order: number, cliques: readonly Clique[], parts: readonly BlockDual[]): BlockDual {
  const matrices = parts.map((part) => new DenseMatrix(part.order, part.order, part.values.slice()));
  for (let k = cliques.length - 1; k >= 0; k--) adoptSeparator(cliques, matrices, k);
  const size = matrices.reduce(
    (top, { data }) => data.reduce((most, value) => Math.max(most, Math.abs(value)), top),
    0,
  );
  const rank = cliques.reduce((top, { nodes }) => Math.max(top, nodes.length), 0);
  let factor = new DenseMatrix(order, rank);
  for (let share = FIRST_SHIFT; share < rank && size > 0 && size < Infinity; share *= SHIFT_GROWTH) {
    const lowers = factorizeAll(cliques, matrices, share * size);
    if (!lowers) continue;
    factor = joinFactors(order, rank, cliques, lowers);
    break;
  }
  return order > MAX_DENSE_ORDER
    ? { kind: "factor", order, rank, values: factor.data }
    : { kind: "dense", order, values: rankUpdate(factor).data };
}

function adoptSeparator(cliques: readonly Clique[], matrices: readonly DenseMatrix[], k: number): void {
  const { nodes, separator, parent } = cliques[k];
  const here = separator.map((node) => placeOf(nodes, node));
  const there = separator.map((node) => placeOf(cliques[parent].nodes, node));
  for (let a = 0; a < separator.length; a++) {
    for (let b = 0; b < separator.length; b++)
      matrices[k].set(here[a], here[b], matrices[parent].get(there[a], there[b]));
  }
}

function separatorFirst({ nodes, separator }: Clique): number[] {
  return [...new Set([...separator, ...nodes])];
}

/** The Cholesky factor of each clique's shifted matrix, with the separator first. */
function factorizeAll(
  cliques: readonly Clique[],
  matrices: readonly DenseMatrix[],
  shift: number,
): DenseMatrix[] | undefined {
  const lowers: DenseMatrix[] = [];
  for (const [k, clique] of cliques.entries()) {
    const places = separatorFirst(clique).map((node) => placeOf(clique.nodes, node));
    const entry = (i: number, j: number) => matrices[k].get(places[i], places[j]) + (i === j ? shift : 0);
    const factor = tryCholesky(DenseMatrix.fromFunction(places.length, places.length, entry));
    if (!factor) return undefined;
    lowers.push(factor.lower);
  }
  return lowers;
}

/** From the roots down, rotates each clique's factor until its rows for the separator are those that V already has. */
function joinFactors(
  order: number,
  rank: number,
  cliques: readonly Clique[],
  lowers: readonly DenseMatrix[],
): DenseMatrix {
  const v = new DenseMatrix(order, rank);
  for (let k = cliques.length - 1; k >= 0; k--) {
    const { separator } = cliques[k];
    const nodes = separatorFirst(cliques[k]);
    let rows = lowers[k];
    if (separator.length > 0) {
      // The known rows are R'Q', and R' is the leading block of the clique's factor up to the signs of its columns.
      const known = qr(DenseMatrix.fromFunction(rank, separator.length, (i, j) => v.get(separator[j], i)));
      const upper = known.upper();
      const basis = known.orthogonal({ full: true });
      const sign = (i: number) => (i < separator.length && upper.get(i, i) < 0 ? -1 : 1);
      rows = multiply(
        rows,
        DenseMatrix.fromFunction(nodes.length, rank, (i, j) => sign(i) * basis.get(j, i)),
      );
    }
    for (let i = separator.length; i < nodes.length; i++) {
      for (let j = 0; j < rows.columns; j++) v.set(nodes[i], j, rows.get(i, j));
    }
  }
  return v;
}
