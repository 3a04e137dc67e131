// A constraint ⟨A, X⟩ = 0 with A ⪰ 0 says that A·V = 0, so X lies in a face of the cone. Squares of linear equations give
// such constraints. A penalty on them has no slope, so V is kept in the kernel of A instead. `null-terms.ts` does the
// same for dense matrices of rank one.
import { addScaled, analyzeSparse, dot, isPositiveDefinite, norm, SparseCholesky } from "@minorant/linalg";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import { type EigenvalueForm, type Factor, slackValues } from "../../form/form.js";
import { computeSlack } from "../../form/slack.js";
import { SEARCH_FLOPS } from "../../form/trace.js";
import { BandedProduct } from "../../proof/banded-product.js";
import { multiplierFor } from "./null-terms.js";
import { RowSolver } from "./row-solver.js";

/** For a matrix with a diagonal of about 1, eigenvalues well below this count as 0. */
const KERNEL_SHIFT = 1e-8;
/** Up to this order, a dense factorisation is over sooner than an ordering. */
const DENSE_ORDER = 64;

export class Face {
  private readonly projector: RowSolver;

  private constructor(
    /** The form without those constraints. */
    readonly rest: EigenvalueForm,
    /** The direction u of the variables for which Σ uᵢAᵢ is the sum A of those matrices, each scaled to a diagonal of about 1. */
    private readonly direction: Float64Array,
    /** Of A + εI. */
    private readonly factor: SparseCholesky,
  ) {
    this.projector = new RowSolver(factor, KERNEL_SHIFT);
  }

  static find(form: EigenvalueForm): Face | undefined {
    const { order, constant, entryColumns, costs } = form;
    const isDense = new Set(form.rankOneTerms.map(({ variable }) => variable));
    const direction = costs.map((cost, i) => (cost === 0 && !isDense.has(i) ? semidefiniteScale(form, i) : 0));
    if (direction.every((u) => u === 0)) return undefined;
    const builder = new SparseBuilder();
    slackValues(form, direction, 0).forEach((value, p) => {
      if (value !== 0 || constant.rowIndices[p] === entryColumns[p])
        builder.add(constant.rowIndices[p], entryColumns[p], value);
    });
    const factor = factorizeShifted(builder.build(order, order));
    return (
      factor && new Face({ ...form, coefficients: withoutColumns(form.coefficients, direction) }, direction, factor)
    );
  }

  /** Projects the columns of a row-major matrix onto the kernel of A, by ε·(A + εI)⁻¹. */
  project(rows: Float32Array | Float64Array, rank: number): void {
    this.projector.solve(rows, rank);
  }

  /**
   * That projection P also changes the part in the kernel, by the rounding of the factor over ε. This does a direction no
   * harm, but it would a point. I − (I − P)² squares that error.
   */
  projectPoint(rows: Float32Array | Float64Array, rank: number): void {
    const once = Float64Array.from(rows);
    this.project(once, rank);
    const twice = once.slice();
    this.project(twice, rank);
    for (let k = 0; k < rows.length; k++) rows[k] = 2 * once[k] - twice[k];
  }

  /** Sets the multipliers of the constraints just large enough that the slack loses only `loss` more outside the face. */
  setMultipliers(form: EigenvalueForm, { rank, values }: Factor, loss: number, y: Float64Array): void {
    const { order } = form;
    const computed = computeSlack(form, y);
    const slack = new BandedProduct(form, computed.values);
    let [coupling, weighted] = [0, 0];
    for (let c = 0; c < rank; c++) {
      const column = values.subarray(c * order, (c + 1) * order);
      const image = new Float64Array(order);
      slack.multiplyAdd(column, 0, image);
      form.rankOneTerms.forEach(({ vector }, t) => {
        addScaled(computed.weights[t] * dot(vector, column), vector, image);
      });
      addScaled(-KERNEL_SHIFT, this.factor.solve(image), image);
      coupling += dot(image, image) / dot(column, column) || 0;
      weighted += dot(image, this.factor.solve(image)) / dot(column, column) || 0;
    }
    const t = multiplierFor(order, coupling, norm(computed.values) * Math.sqrt(2 / order), loss);
    addScaled(t * Math.max(1, weighted / coupling || 0), this.direction, y);
  }
}

/** The factor that makes a variable's matrix semidefinite with a mean diagonal of 1, if the variable may grow that way. Or 0. */
function semidefiniteScale({ coefficients, constant, entryColumns, lower, upper }: EigenvalueForm, i: number): number {
  const { columnStarts, rowIndices, values } = coefficients;
  const [first, end] = [columnStarts[i], columnStarts[i + 1]];
  // The entries come column by column, so a semidefinite matrix starts and ends on the diagonal.
  const isDiagonal = (k: number) => constant.rowIndices[rowIndices[k]] === entryColumns[rowIndices[k]];
  if (end - first < 3 || !isDiagonal(first) || !isDiagonal(end - 1)) return 0;
  const local = new Map<number, number>();
  let trace = 0;
  for (let k = first; k < end; k++) {
    if (!isDiagonal(k)) continue;
    if (!(values[k] * values[first] > 0)) return 0;
    local.set(entryColumns[rowIndices[k]], local.size);
    trace += values[k];
  }
  if (Number.isFinite(trace > 0 ? upper[i] : lower[i])) return 0;
  const builder = new SparseBuilder();
  for (let k = first; k < end; k++) {
    const [row, column] = [local.get(constant.rowIndices[rowIndices[k]]), local.get(entryColumns[rowIndices[k]])];
    if (row === undefined || column === undefined) return 0;
    builder.add(row, column, (values[k] * local.size) / trace);
  }
  return isSemidefinite(builder.build(local.size, local.size)) ? local.size / trace : 0;
}

function isSemidefinite(triangle: SparseMatrix): boolean {
  if (triangle.rows > DENSE_ORDER) return factorizeShifted(triangle) !== undefined;
  const dense = triangle.toDense();
  for (let k = 0; k < dense.data.length; k += dense.rows + 1) dense.data[k] += KERNEL_SHIFT;
  return isPositiveDefinite(dense);
}

function factorizeShifted(triangle: SparseMatrix): SparseCholesky | undefined {
  const analysis = analyzeSparse(triangle, { maxFlops: SEARCH_FLOPS });
  const factor = analysis && new SparseCholesky(analysis);
  return factor?.tryFactorize(triangle.values, { shift: KERNEL_SHIFT }) ? factor : undefined;
}

function withoutColumns(matrix: SparseMatrix, dropped: Float64Array): SparseMatrix {
  const builder = new SparseBuilder();
  matrix.forEach((value, row, column) => {
    if (dropped[column] === 0) builder.add(row, column, value);
  });
  return builder.build(matrix.rows, matrix.columns);
}
