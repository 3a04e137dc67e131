import {
  addVector,
  dot,
  multiply,
  multiplySymmetric,
  multiplyTransposed,
  type Vector,
  vectorDot,
} from "@minorant/linalg";
import { DenseMatrix, type SparseMatrix, smat, svec } from "@minorant/matrix";
import type { RankOneTerm } from "../../form/form.js";
import type { BilinearForms } from "./bilinear-forms.js";
import type { Projection } from "./block.js";
import { CONSTANT } from "./coefficients.js";
import { type EntryPattern, paddedTranspose } from "./entry-pattern.js";

/** A multiplication in an indexed loop takes as long as so many flops of a dense matrix product. */
const INDEXED = 8;

/** The matrices of an `AffineBlock`, which documents the fields. */
interface AffineData {
  readonly dimension: number;
  readonly support: SparseMatrix;
  readonly pattern: EntryPattern;
  readonly variables: Int32Array;
  readonly onPattern: SparseMatrix;
  readonly terms: readonly RankOneTerm[];
  readonly termVectors: DenseMatrix;
  readonly forms: BilinearForms;
}

/** The maps V ↦ (⟨Aᵢ, PVP'⟩)ᵢ and d ↦ P'(Σ dᵢAᵢ)P, which need no more memory than the basis P. */
export class AffineProjection implements Projection {
  readonly offsets: Float64Array;
  readonly work: number;
  private readonly padded: DenseMatrix;
  /** P'u for each rank-one term uu'. */
  private readonly shares: DenseMatrix;
  private listed: readonly Vector[] | undefined;

  constructor(
    private readonly data: AffineData,
    private readonly basis: DenseMatrix,
  ) {
    const { rows: order, columns: size } = basis;
    const { support, onPattern, terms, termVectors } = data;
    this.padded = paddedTranspose(basis);
    this.shares = multiply(basis.transpose(), termVectors);
    const constant = multiply(basis.transpose(), multiplySymmetric(support, basis), { symmetric: true });
    this.offsets = svec(this.addTerms((variable) => Number(variable === CONSTANT), constant));
    this.work =
      3 * (order + terms.length) * size ** 2 + INDEXED * ((2 * order + onPattern.rows) * size + 2 * onPattern.nonzeros);
  }

  addTimes(x: Float64Array, into: Float64Array): void {
    const { pattern, onPattern, variables, terms } = this.data;
    const v = smat(x);
    const slopes = multiplyTransposed(onPattern, pattern.sample(this.padded, v));
    for (const [t, { variable, weight }] of terms.entries()) {
      const share = this.shares.column(t).data;
      if (variable !== CONSTANT) slopes[variable] += weight * dot(share, multiply(v, share));
    }
    for (let k = 0; k < slopes.length; k++) into[variables[k]] += slopes[k];
  }

  transposedTimes(d: Float64Array): Float64Array {
    const { pattern, onPattern, variables } = this.data;
    const own = new Float64Array(variables.length);
    for (let k = 0; k < own.length; k++) own[k] = d[variables[k]];
    const product = pattern.compress(this.padded, this.basis.columns, multiply(onPattern, own));
    return svec(this.addTerms((variable) => (variable === CONSTANT ? 0 : own[variable]), product));
  }

  columns(): readonly Vector[] {
    if (this.listed) return this.listed;
    const { variables, dimension, forms, terms } = this.data;
    const { basis, shares } = this;
    const storage = new Float64Array(variables.length * this.offsets.length);
    const vectors = Array.from({ length: basis.columns }, (_, k) => basis.column(k).data);
    const columns: Vector[] = [];
    for (let b = 0; b < basis.columns; b++) {
      for (let a = b; a < basis.columns; a++) {
        const scale = a === b ? 1 : Math.SQRT2;
        const j = columns.length;
        const slopes = storage.subarray(j * variables.length, (j + 1) * variables.length);
        forms.evaluate(vectors[a], vectors[b], scale, slopes);
        for (const [t, { variable, weight }] of terms.entries())
          if (variable !== CONSTANT) slopes[variable] += scale * weight * shares.get(a, t) * shares.get(b, t);
        columns.push(variables.length === dimension ? slopes : { indices: variables, values: slopes });
      }
    }
    this.listed = columns;
    return columns;
  }

  /** Adds the projected rank-one terms, each times the value of its variable. */
  private addTerms(multiplier: (variable: number) => number, into: DenseMatrix): DenseMatrix {
    const { shares } = this;
    const weights = this.data.terms.map(({ variable, weight }) => weight * multiplier(variable));
    if (weights.every((weight) => weight === 0)) return into;
    const weighted = DenseMatrix.fromFunction(shares.rows, shares.columns, (a, t) => weights[t] * shares.get(a, t));
    return multiply(weighted, shares.transpose(), { into, beta: 1, symmetric: true });
  }
}

/** A projection whose columns are written out. */
export function listedProjection(offsets: Float64Array, columns: readonly Float64Array[]): Projection {
  return {
    offsets,
    work: 2 * INDEXED * columns.length * (columns[0]?.length ?? 0),
    addTimes(x, into) {
      for (const [j, column] of columns.entries()) addVector(x[j], column, into);
    },
    transposedTimes: (d) => Float64Array.from(columns, (column) => vectorDot(column, d)),
    columns: () => columns,
  };
}

/** The columns of several projections, one after the other. */
export function joinedProjection(parts: readonly Projection[]): Projection {
  if (parts.length === 1) return parts[0];
  const join = (pieces: Float64Array[]) => Float64Array.from(pieces.flatMap((piece) => [...piece]));
  return {
    offsets: join(parts.map(({ offsets }) => offsets)),
    work: parts.reduce((sum, { work }) => sum + work, 0),
    addTimes(x, into) {
      let at = 0;
      for (const part of parts) {
        part.addTimes(x.subarray(at, at + part.offsets.length), into);
        at += part.offsets.length;
      }
    },
    transposedTimes: (d) => join(parts.map((part) => part.transposedTimes(d))),
    columns: () => parts.flatMap((part) => part.columns()),
  };
}
