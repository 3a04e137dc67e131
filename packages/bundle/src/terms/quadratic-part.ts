// The exact quadratic parts of a sum. A matrix Q is a `Metric` here, but with 0 for an absent diagonal.
import { addVector, rankUpdate, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { Metric } from "@minorant/qp";
import type { AffineMap } from "./affine-map.js";

/** factor · A'QA. */
export function pullBackQuadratic(own: Metric, map: AffineMap | undefined, factor: number, variables: number): Metric {
  const pull = (weight: number, v: Parameters<typeof addVector>[1]) => {
    const pulled = new Float64Array(variables);
    if (map) map.addPulledBack(weight, v, pulled);
    else addVector(weight, v, pulled);
    return pulled;
  };
  const vectors = (own.factor ?? []).map((v) => pull(Math.sqrt(factor), v));
  if (!own.diagonal) return { factor: vectors };
  if (!map || map.picked) return { diagonal: pull(factor, own.diagonal), factor: vectors };
  own.diagonal.forEach((entry, i) => {
    if (entry > 0)
      vectors.push(pull(Math.sqrt(factor * entry), { indices: Int32Array.of(i), values: Float64Array.of(1) }));
  });
  return { factor: vectors };
}

/** The sum of some matrices, with no more vectors than variables. */
export function sumOfQuadratics(parts: readonly Metric[], variables: number): Metric | undefined {
  if (parts.length === 0) return undefined;
  const diagonal = new Float64Array(variables);
  for (const part of parts) if (part.diagonal) addVector(1, part.diagonal, diagonal);
  const vectors = parts.flatMap((part) => part.factor ?? []);
  if (vectors.length <= variables) return { diagonal, factor: vectors };
  const columns = DenseMatrix.fromFunction(variables, vectors.length, (i, k) => vectors[k][i]);
  return { diagonal, factor: rootOf(rankUpdate(columns)).factor };
}

/** Vectors v with Σ vv' equal to a symmetric matrix without its negative eigenvalues, and its extreme eigenvalues. */
export function rootOf(matrix: DenseMatrix): { factor: Float64Array[]; least: number; largest: number } {
  const { values, vectors } = symmetricEigen(matrix);
  const factor: Float64Array[] = [];
  values.forEach((value, k) => {
    if (value > 0) factor.push(values.map((_, i) => Math.sqrt(value) * vectors.get(i, k)));
  });
  return { factor, least: values[0] ?? 0, largest: values.at(-1) ?? 0 };
}
