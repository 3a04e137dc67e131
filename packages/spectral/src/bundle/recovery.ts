// The primal side of the spectral bundle method: what the model's matrix says of the optimum.
import { symmetricEigen } from "@minorant/linalg";
import type { DenseMatrix } from "@minorant/matrix";
import type { EigenvalueForm, Factor } from "../form/form.js";
import { measureFactor, measureResiduals, type PrimalMeasure } from "../form/primal.js";
import { type DiagonalOwner, diagonalOwners } from "./form-block.js";
import type { SpectralModel } from "./spectral-model.js";

/** Up to this order the aggregate is kept whole where a factor cannot be repaired, so that the primal can be returned. */
const MAX_DENSE_ORDER = 1000;
/** Smaller eigenvalues of a dense primal, relative to the largest, are rounding. */
const NEGLIGIBLE = 1e-14;

export interface RecoveredPrimal {
  readonly measure: PrimalMeasure;
  /** The matrix, if it is kept well enough. It may take a while. */
  factor(): Factor | undefined;
}

export class PrimalRecovery {
  /** The kind of primal that the model has to keep. */
  readonly kind: "dense" | "gramSparse";
  private readonly owners: readonly DiagonalOwner[] | undefined;

  constructor(private readonly form: EigenvalueForm) {
    this.owners = diagonalOwners(form);
    const { columnStarts } = form.coefficients;
    const constraints =
      form.costs.filter((_, i) => columnStarts[i + 1] > columnStarts[i]).length +
      form.rankOneTerms.filter((term) => term.variable >= 0).length;
    const isRepairable = this.owners !== undefined && constraints === form.order;
    this.kind = !isRepairable && form.order <= MAX_DENSE_ORDER ? "dense" : "gramSparse";
  }

  /** The model's matrix at this trace, and where the diagonal is fixed, its factor with the rows scaled to fit. */
  candidates(model: SpectralModel, trace: number): RecoveredPrimal[] {
    const { form, owners } = this;
    const cut = model.aggregate();
    if (!cut) return [];
    const slopes = cut.subgradient as Float64Array;
    const residuals = form.costs.map((cost, i) => cost + trace * slopes[i]);
    const whole = {
      measure: measureResiduals(form, trace * cut.offset, residuals, trace),
      factor() {
        const [primal] = cut.primal ?? [];
        return primal?.kind === "dense" ? factorOf(primal.matrix, trace) : undefined;
      },
    };
    if (!owners) return [whole];
    const repaired = this.fitRows(model.subspaces[0].factor(), trace, owners, model.center?.point);
    return [{ measure: measureFactor(form, repaired), factor: () => repaired }, whole];
  }

  /** A row gets its length exactly, unless its multiplier rests on a bound, which lets it keep its slack. */
  private fitRows(
    { rows, columns, data }: DenseMatrix,
    trace: number,
    owners: readonly DiagonalOwner[],
    point: Float64Array | undefined,
  ): Factor {
    const { costs, lower, upper } = this.form;
    const squares = new Float64Array(rows);
    for (let c = 0; c < columns; c++) for (let i = 0; i < rows; i++) squares[i] += data[i + c * rows] ** 2;
    owners.forEach(({ variable, coefficient }, i) => {
      const wanted = Math.max(0, costs[variable] / coefficient);
      const residual = coefficient * (wanted - trace * squares[i]);
      const isAllowed = point?.[variable] === (residual > 0 ? lower : upper)[variable];
      if (squares[i] === 0) data[i] = isAllowed ? 0 : Math.sqrt(wanted);
      const scale = Math.sqrt(isAllowed ? trace : wanted / squares[i]);
      for (let c = 0; c < columns && squares[i] > 0; c++) data[i + c * rows] *= scale;
    });
    return { rank: columns, values: data };
  }
}

function factorOf(matrix: DenseMatrix, scale: number): Factor {
  const { values, vectors } = symmetricEigen(matrix);
  const order = values.length;
  const rank = values.filter((value) => value > NEGLIGIBLE * values[order - 1]).length;
  const first = order * (order - rank);
  return {
    rank,
    values: vectors.data
      .slice(first)
      .map((entry, k) => entry * Math.sqrt(scale * values[order - rank + Math.floor(k / order)])),
  };
}
