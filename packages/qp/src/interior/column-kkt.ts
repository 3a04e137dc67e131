import { type Cholesky, multiply } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { KktRightSide, KktScaling, KktSolver, KktStep } from "./kkt.js";
import { type Layout, traceOf } from "./layout.js";
import { regularizedCholesky } from "./regularized.js";

/** Eliminates the step, and factorises M = C'D⁻¹C + Θ⁻¹, which has a row for each column of the models. */
export class ColumnKkt implements KktSolver {
  /** The share of C'D⁻¹C that comes from the variables without bounds, and so never changes. */
  private readonly fixedGram: DenseMatrix;
  private readonly matrix: DenseMatrix;
  /** M, M⁻¹E and E'M⁻¹E. */
  private factors: { main: Cholesky; border: DenseMatrix; corner: Cholesky; scaling: KktScaling } | undefined;
  private inverse: Float64Array;

  constructor(
    private readonly layout: Layout,
    private readonly isBounded: Uint8Array,
  ) {
    const order = layout.matrix.columns.length;
    this.fixedGram = new DenseMatrix(order, order);
    this.matrix = new DenseMatrix(order, order);
    this.inverse = layout.inverseDiagonal;
    layout.matrix.addGram(
      this.inverse.map((entry, i) => (isBounded[i] ? 0 : entry)),
      this.fixedGram,
    );
  }

  factorize(scaling: KktScaling): boolean {
    const { diagonal, stiffness, x, z } = scaling;
    const { layout, matrix, isBounded } = this;
    const { blocks, size } = layout;
    const order = matrix.rows;
    matrix.data.set(this.fixedGram.data);
    if (isBounded.includes(1)) {
      this.inverse = diagonal.map((entry) => 1 / entry);
      layout.matrix.addGram(
        this.inverse.map((entry, i) => entry * isBounded[i]),
        matrix,
      );
    }
    for (const part of layout.parts) part.addCompliance(matrix, x, z);
    for (let j = size; j < order; j++) matrix.data[j * (order + 1)] += 1 / stiffness[j - size];
    const main = regularizedCholesky(matrix);
    if (!main) return false;
    const border = new DenseMatrix(order, blocks.length);
    for (const [b, { traced }] of blocks.entries()) for (const j of traced) border.set(j, b, 1);
    main.solve(border, { into: border });
    const traces = (a: number, b: number) => traceOf(blocks[a], border.column(b).data);
    const corner = regularizedCholesky(DenseMatrix.fromFunction(blocks.length, blocks.length, traces));
    this.factors = corner && { main, border, corner, scaling };
    return corner !== undefined;
  }

  solve({ stationarity, columns, traces, target }: KktRightSide): KktStep {
    const { inverse, layout } = this;
    const { main, border, corner, scaling } = this.factors as NonNullable<typeof this.factors>;
    const d = new Float64Array(inverse.length);
    for (let i = 0; i < d.length; i++) d[i] = inverse[i] * stationarity[i];
    const right = layout.matrix.transposedTimes(d);
    // Θ⁻¹·target = z + Θ⁻¹(target − x), and the second term is small, so the small eigenvalues of z survive.
    const rest = target.map((entry, j) => (j < layout.size ? entry - scaling.x[j] : 0));
    const pulled = new Float64Array(target.length);
    for (const { cone } of layout.parts) cone.applyInverseScaling(rest, pulled);
    for (let j = 0; j < right.length; j++) right[j] += columns[j] - (j < layout.size ? scaling.z[j] + pulled[j] : 0);
    const x = main.solve(right);
    const t = corner.solve(traces.map((trace, b) => traceOf(layout.blocks[b], x) - trace));
    multiply(border, t, { into: x, alpha: -1, beta: 1 });
    const pull = layout.matrix.times(x);
    for (let i = 0; i < d.length; i++) d[i] -= inverse[i] * pull[i];
    return { d, x, t };
  }
}
