// An eigenvalue form, as the spectral model needs it.
import { dot, multiply, rankUpdate, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, svec } from "@minorant/matrix";
import { type Factor, type LinearMatrixProblem, restingPoint } from "../form/form.js";
import { AffineBlock } from "./data/affine-block.js";
import { CONSTANT, EntryList } from "./data/coefficients.js";
import { Subspace } from "./subspace.js";

/** A factor's directions with less than this share of the largest weight cannot be made orthogonal from its Gram matrix. */
const LEAST_WEIGHT = 1e-4;

/** How far out, against the size of C, a multiplier starts that can only gain by growing. */
const FAR = 1e3;

/** C − Σ yᵢAᵢ. */
export function formBlock(form: LinearMatrixProblem, seed: number): AffineBlock {
  const { constant, entryColumns } = form;
  const entries = new EntryList(form.order);
  constant.forEach((value, i, j) => {
    entries.addEntry(CONSTANT, i, j, value);
  });
  form.coefficients.forEach((value, place, variable) => {
    entries.addEntry(variable, constant.rowIndices[place], entryColumns[place], -value);
  });
  for (const term of form.rankOneTerms)
    entries.terms.push(term.variable === CONSTANT ? term : { ...term, weight: -term.weight });
  return new AffineBlock(entries, form.costs.length, seed);
}

/** A variable whose matrix is a single entry of the diagonal. */
export interface DiagonalOwner {
  readonly variable: number;
  readonly coefficient: number;
}

/** Such a variable for each index, if each has one. */
export function diagonalOwners(form: LinearMatrixProblem): DiagonalOwner[] | undefined {
  const { columnStarts, rowIndices, values, columns } = form.coefficients;
  const isDense = new Set(form.rankOneTerms.map((term) => term.variable));
  const owners: (DiagonalOwner | undefined)[] = Array.from({ length: form.order });
  for (let variable = 0; variable < columns; variable++) {
    const at = columnStarts[variable];
    if (columnStarts[variable + 1] !== at + 1 || values[at] === 0 || isDense.has(variable)) continue;
    const i = form.entryColumns[rowIndices[at]];
    if (form.constant.rowIndices[rowIndices[at]] === i) owners[i] ??= { variable, coefficient: values[at] };
  }
  return owners.every((owner) => owner !== undefined) ? owners : undefined;
}

/**
 *  The point of the box nearest to 0, unless the diagonal is fixed. Then the slack's diagonal is set to about what it will be at the optimum: the length
 * of Σ Cᵢⱼvⱼ for unit vectors v, which lies between the row's 2-norm and its 1-norm.
 */
export function firstPoint(form: LinearMatrixProblem): Float64Array {
  const { order, constant } = form;
  const [sums, squares] = [new Float64Array(order), new Float64Array(order)];
  constant.forEach((value, i, j) => {
    for (const end of i === j ? [] : [i, j]) {
      sums[end] += Math.abs(value);
      squares[end] += value * value;
    }
  });
  const point = restingPoint(form);
  for (const [i, { variable, coefficient }] of (diagonalOwners(form) ?? []).entries()) {
    point[variable] =
      (constant.values[constant.columnStarts[i]] + Math.sqrt(sums[i] * Math.sqrt(squares[i]))) / coefficient;
  }
  const size = Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / order);
  for (const { variable, weight, vector } of form.rankOneTerms) {
    const { columnStarts } = form.coefficients;
    const isAlone =
      columnStarts[variable] === columnStarts[variable + 1] &&
      form.rankOneTerms.filter((term) => term.variable === variable).length === 1;
    // The constraint ⟨vv', X⟩ = 0 has its best multiplier at infinity.
    if (isAlone && form.costs[variable] === 0) point[variable] = (FAR * size) / (weight * dot(vector, vector));
  }
  return point;
}

/** The model that holds the primal matrix of this factor, or its `limit` heaviest directions. */
export function factorSubspace(block: AffineBlock, { rank, values }: Factor, limit: number): Subspace {
  const factor = new DenseMatrix(block.order, rank, values);
  const gram = symmetricEigen(rankUpdate(factor.transpose()));
  const weights = gram.values.filter((value, k) => k >= rank - limit && value > LEAST_WEIGHT * gram.values[rank - 1]);
  const size = weights.length;
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const basis = multiply(
    factor,
    DenseMatrix.fromFunction(rank, size, (i, k) => gram.vectors.get(i, rank - size + k) / Math.sqrt(weights[k])),
  );
  const state = { basis, weights: svec(DenseMatrix.fromDiagonal(weights.map((weight) => weight / total))) };
  return new Subspace(block, { ...Subspace.empty(block).state, ...state });
}
