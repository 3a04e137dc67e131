import { analyzeSparse, dot, SparseCholesky } from "@minorant/linalg";
import { type LinearMatrixProblem, slackValues, type Trace } from "./form.js";
import { fitIdentity } from "./identity-fit.js";

/** Σ uᵢAᵢ counts as I if no entry is further off. A proof never relies on it: it factorises the final slack. */
const IDENTITY_TOLERANCE = 1e-11;
/** The search for a definite combination gives up at factorisations dearer than this. */
export const SEARCH_FLOPS = 1e9;

/** Looks for u with Σ uᵢAᵢ = I, and failing that with Σ uᵢAᵢ ⪰ I. Either way, trace(X) ≤ b'u if y is free. */
export function findTrace(data: LinearMatrixProblem): Trace | undefined {
  const { lower, upper, costs } = data;
  const trace = (kind: "constant" | "bounded", direction: Float64Array) => ({
    kind,
    direction,
    value: dot(costs, direction),
  });
  const isFree = (i: number) => lower[i] === -Infinity && upper[i] === Infinity;
  const mayMove = (i: number, sign: number) => (sign > 0 ? upper[i] === Infinity : lower[i] === -Infinity);

  if (!reachesDiagonal(data)) return undefined;
  const free = coverDiagonal(data, isFree);
  if (free.least > 0 && free.most - free.least <= IDENTITY_TOLERANCE * free.least)
    return trace("constant", scaled(free.direction, 1 / free.least));
  const fit = fitIdentity(data, isFree);
  if (fit.error <= IDENTITY_TOLERANCE) return trace("constant", fit.direction);
  const cover = free.least > 0 ? free : coverDiagonal(data, mayMove);
  if (cover.least > 0) return trace("bounded", scaled(cover.direction, 1 / cover.least));

  const isMovable = (i: number) => mayMove(i, 1) || mayMove(i, -1);
  const widerFit = costs.some((_, i) => isMovable(i) && !isFree(i)) ? fitIdentity(data, isMovable) : fit;
  const guess = widerFit.direction.map((u, i) => (mayMove(i, u) ? u : 0));
  const definite = makeDefinite(data, guess, cover.direction);
  return definite && trace("bounded", definite);
}

/** No combination is definite unless each diagonal entry belongs to some sparse Aᵢ. */
function reachesDiagonal({ order, constant, coefficients }: LinearMatrixProblem): boolean {
  const isReached = new Uint8Array(constant.nonzeros);
  for (let k = 0; k < coefficients.nonzeros; k++) isReached[coefficients.rowIndices[k]] = 1;
  return constant.columnStarts.subarray(0, order).every((place) => isReached[place]);
}

function scaled(vector: Float64Array, factor: number): Float64Array {
  return factor === 1 ? vector : vector.map((value) => value * factor);
}

/**
 * Sums matrices that are diagonal and of one sign, each scaled to a least entry of 1, so long as they cover new
 * indices. Those that fix a single entry come last, as they can fill any hole. Also gives the range of the sum's diagonal.
 */
function coverDiagonal(data: LinearMatrixProblem, mayUse: (variable: number, sign: number) => boolean) {
  const { columnStarts, rowIndices, values, columns: dimension } = data.coefficients;
  const { entryColumns } = data;
  const direction = new Float64Array(dimension);
  const diagonal = new Float64Array(data.order);
  const isDense = new Set(data.rankOneTerms.map((term) => term.variable));
  const add = (i: number) => {
    const sign = Math.sign(values[columnStarts[i]]);
    let least = Infinity;
    let isNew = false;
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      const j = entryColumns[rowIndices[k]];
      if (data.constant.rowIndices[rowIndices[k]] !== j || !(sign * values[k] > 0)) return;
      least = Math.min(least, sign * values[k]);
      isNew ||= diagonal[j] === 0;
    }
    if (!isNew || isDense.has(i) || !mayUse(i, sign)) return;
    direction[i] = sign / least;
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++)
      diagonal[entryColumns[rowIndices[k]]] += direction[i] * values[k];
  };
  for (let i = 0; i < dimension; i++) if (columnStarts[i + 1] - columnStarts[i] > 1) add(i);
  for (let i = 0; i < dimension; i++) if (columnStarts[i + 1] - columnStarts[i] === 1) add(i);
  let least = Infinity;
  let most = 0;
  for (let j = 0; j < diagonal.length; j++) {
    least = Math.min(least, diagonal[j]);
    most = Math.max(most, diagonal[j]);
  }
  return { direction, least, most };
}

/**
 * Tries 4·(guess + t·semidefinite) for growing t. This finds the bound of liftings such as xᵢ² ≤ xᵢ with X₀₀ = 1,
 * whose fit is definite on the indices that the diagonal constraints leave out.
 */
function makeDefinite(
  data: LinearMatrixProblem,
  guess: Float64Array,
  semidefinite: Float64Array,
): Float64Array | undefined {
  let factor: SparseCholesky | undefined;
  const limit = semidefinite.some((u) => u !== 0) ? 16 * data.order : 0;
  for (let t = 0; t <= limit; t = Math.max(1, 4 * t)) {
    const direction = guess.map((u, i) => 4 * (u + t * semidefinite[i]));
    const values = slackValues(data, direction, 0);
    if (data.constant.columnStarts.subarray(0, data.order).some((place) => values[place] <= 1)) continue;
    const analysis = factor?.analysis ?? analyzeSparse(data.constant, { maxFlops: SEARCH_FLOPS });
    if (!analysis) return undefined;
    factor ??= new SparseCholesky(analysis);
    if (factor.tryFactorize(values, { shift: -1 })) return direction;
  }
  return undefined;
}
