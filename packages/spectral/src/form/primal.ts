import { dot } from "@minorant/linalg";
import type { Factor, LinearMatrixProblem } from "./form.js";

/** What the data make of a primal matrix X. */
export interface PrimalMeasure {
  /** ⟨C, X⟩ + offset, plus what the bounds on y pay for the residuals that they allow. */
  readonly value: number;
  /** ⟨C, X⟩. */
  readonly objective: number;
  /** bᵢ − ⟨Aᵢ, X⟩. */
  readonly residuals: Float64Array;
  /** The length of the residuals that no bound allows, over 1 + ‖b‖, or the largest of them over 1 + |bᵢ| if that is more. */
  readonly infeasibility: number;
  readonly trace: number;
}

export function measureFactor(form: LinearMatrixProblem, { rank, values }: Factor): PrimalMeasure {
  const { order, constant, coefficients } = form;
  // X on the pattern, doubled off the diagonal.
  const entries = new Float64Array(constant.nonzeros);
  const residuals = form.costs.slice();
  let objective = 0;
  for (let c = 0; c < rank; c++) {
    const column = values.subarray(c * order, (c + 1) * order);
    addProducts(form, column, entries);
    for (const { variable, weight, vector } of form.rankOneTerms) {
      const share = weight * dot(vector, column) ** 2;
      if (variable < 0) objective += share;
      else residuals[variable] -= share;
    }
  }
  let trace = 0;
  for (let j = 0; j < order; j++) {
    entries[constant.columnStarts[j]] /= 2;
    trace += entries[constant.columnStarts[j]];
  }
  const { columnStarts, rowIndices } = coefficients;
  for (let i = 0; i < residuals.length; i++) {
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++)
      residuals[i] -= coefficients.values[k] * entries[rowIndices[k]];
  }
  return measureResiduals(form, objective + dot(constant.values, entries), residuals, trace);
}

function addProducts(
  { constant, entryColumns }: LinearMatrixProblem,
  column: Float64Array,
  entries: Float64Array,
): void {
  const { rowIndices } = constant;
  for (let p = 0; p < entries.length; p++) entries[p] += 2 * column[rowIndices[p]] * column[entryColumns[p]];
}

/** Completes the measure from ⟨C, X⟩ and the residuals. */
export function measureResiduals(
  form: LinearMatrixProblem,
  objective: number,
  residuals: Float64Array,
  trace: number,
): PrimalMeasure {
  let value = objective + form.offset;
  let square = 0;
  let largest = 0;
  for (let i = 0; i < residuals.length; i++) {
    const bound = residuals[i] > 0 ? form.lower[i] : form.upper[i];
    if (Number.isFinite(bound)) value += bound * residuals[i];
    else {
      square += residuals[i] * residuals[i];
      largest = Math.max(largest, Math.abs(residuals[i]) / (1 + Math.abs(form.costs[i])));
    }
  }
  const infeasibility = Math.max(largest, Math.sqrt(square) / (1 + Math.sqrt(dot(form.costs, form.costs))));
  return { value, objective, residuals, trace, infeasibility };
}

/**
 * ⟨C, X⟩ + y'(b − A(X)) + offset. At an optimal y this is a lower bound for any X ⪰ 0, so it takes back what X gains by
 * being infeasible.
 */
export function lagrangianValue(
  form: LinearMatrixProblem,
  { objective, residuals }: PrimalMeasure,
  y: Float64Array,
): number {
  return objective + form.offset + dot(y, residuals);
}

/** Σ |rᵢ·yᵢ| over the residuals that no bound allows. Unlike y'r, it cannot be small by chance. */
export function residualWorth(
  { lower, upper }: LinearMatrixProblem,
  { residuals }: PrimalMeasure,
  y: Float64Array,
): number {
  let worth = 0;
  for (let i = 0; i < y.length; i++) {
    if (!Number.isFinite(residuals[i] > 0 ? lower[i] : upper[i])) worth += Math.abs(residuals[i] * y[i]);
  }
  return worth;
}
