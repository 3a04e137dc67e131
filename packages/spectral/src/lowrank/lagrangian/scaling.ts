import { norm } from "@minorant/linalg";
import { SparseMatrix } from "@minorant/matrix";
import { type EigenvalueForm, isImposed, type LinearMatrixProblem, type RankOneTerm } from "../../form/form.js";
import { findNullSpace, type NullSpace } from "./null-terms.js";

/** Equations that fix a diagonal entry get this much more weight, which keeps the rows of V near their spheres. */
const DIAGONAL_WEIGHT = 2.5;
/** A row gets more still from this multiple of the mean number of entries on. */
const HIGH_DEGREE = 2;

/**
 * A form as the augmented Lagrangian sees it: Σ yᵢAᵢ ⪰ 0 with the Aᵢ of about norm 1, in units that give the rows of V and
 * of C about length 1. The form's variables come first. Then comes one for C, fixed at a negative value, and for a
 * stated or guessed trace bound one for the identity.
 */
export interface ScaledProblem {
  readonly order: number;
  readonly pattern: SparseMatrix;
  readonly entryColumns: Int32Array;
  readonly coefficients: SparseMatrix;
  /** Their vectors have length 1. */
  readonly rankOneTerms: readonly RankOneTerm[];
  readonly costs: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** What the matrices were divided by. The form's yᵢ is the scaled one times slackUnit / norms[i]. */
  readonly norms: Float64Array;
  /** The form's X and Z are these times the scaled ones. */
  readonly primalUnit: number;
  readonly slackUnit: number;
  readonly nullSpace: NullSpace;
}

export function scaleProblem(form: EigenvalueForm, owners: Int32Array): ScaledProblem {
  const { order, constant: pattern, entryColumns } = form;
  const dimension = form.costs.length;
  const { coefficients, costs, lower, upper } = appendVariables(form);
  const nullSpace = findNullSpace(form);
  const terms = form.rankOneTerms
    .filter((term) => !nullSpace.terms.includes(term))
    .map(({ variable, weight, vector }) => {
      const length = norm(vector);
      return {
        variable: variable < 0 ? dimension : variable,
        weight: weight * length ** 2,
        vector: vector.map((value) => value / length),
      };
    });
  const norms = normalize(form, coefficients, terms);
  const weights = diagonalWeights(form);
  for (let j = 0; j < order; j++) {
    const owner = owners[j];
    if (owner < 0) continue;
    norms[owner] /= weights[j];
    coefficients.values[coefficients.columnStarts[owner]] *= weights[j];
  }
  const slackUnit = norms[dimension] / Math.sqrt(order);
  for (let i = 0; i < costs.length; i++) costs[i] /= norms[i];
  // A stated bound may be far too generous, so there the right-hand sides have a say.
  const most = form.trace.value / order;
  const primalUnit = form.trace.kind === "stated" ? Math.min(most, norm(costs.subarray(0, dimension))) || most : most;
  for (let i = 0; i < costs.length; i++) {
    costs[i] /= primalUnit;
    lower[i] *= norms[i] / slackUnit;
    upper[i] *= norms[i] / slackUnit;
  }
  const rankOneTerms = terms.map((term) => ({ ...term, weight: term.weight / norms[term.variable] }));
  return {
    order,
    pattern,
    entryColumns,
    coefficients,
    rankOneTerms,
    costs,
    lower,
    upper,
    norms,
    primalUnit,
    slackUnit,
    nullSpace,
  };
}

/** The multiplier of a row that meets many others is large in proportion, and its penalty has to be so too. */
function diagonalWeights({ order, constant, entryColumns }: EigenvalueForm): Float64Array {
  const degrees = new Float64Array(order);
  for (let p = 0; p < entryColumns.length; p++) {
    degrees[entryColumns[p]]++;
    degrees[constant.rowIndices[p]]++;
  }
  const high = (HIGH_DEGREE * 2 * entryColumns.length) / order;
  return degrees.map((degree) => DIAGONAL_WEIGHT * Math.sqrt(Math.max(1, degree / high)));
}

/** Copies of the data, with the variables of C and of an imposed bound on the trace. */
function appendVariables({ order, constant, coefficients, trace, ...form }: EigenvalueForm) {
  const extra = isImposed(trace) ? 2 : 1;
  const { rows, columns: dimension, nonzeros } = coefficients;
  const starts = new Int32Array(dimension + extra + 1);
  const places = new Int32Array(nonzeros + rows + order);
  const values = new Float64Array(places.length);
  starts.set(coefficients.columnStarts);
  places.set(coefficients.rowIndices);
  values.set(coefficients.values);
  let count = nonzeros;
  for (let p = 0; p < rows; p++) {
    places[count] = p;
    values[count] = constant.values[p];
    if (values[count] !== 0) count++;
  }
  starts[dimension + 1] = count;
  if (extra === 2) {
    places.set(constant.columnStarts.subarray(0, order), count);
    values.fill(1, count, count + order);
    count += order;
    starts[dimension + 2] = count;
  }
  const extend = (vector: Float64Array, ...last: number[]) => {
    const longer = new Float64Array(dimension + extra);
    longer.set(vector);
    longer.set(last.slice(0, extra), dimension);
    return longer;
  };
  return {
    coefficients: new SparseMatrix(
      rows,
      dimension + extra,
      starts,
      places.subarray(0, count),
      values.subarray(0, count),
    ),
    costs: extend(form.costs, 0, trace.value),
    lower: extend(form.lower, -1, 0),
    upper: extend(form.upper, -1, Infinity),
  };
}

/** Divides each matrix by its norm, which takes no account of overlaps between its parts. An empty matrix has norm 1. */
function normalize(
  { constant, entryColumns }: LinearMatrixProblem,
  coefficients: SparseMatrix,
  terms: RankOneTerm[],
): Float64Array {
  const { columnStarts, rowIndices, values } = coefficients;
  const norms = new Float64Array(coefficients.columns);
  for (const { variable, weight } of terms) norms[variable] += weight ** 2;
  for (let i = 0; i < norms.length; i++) {
    let square = norms[i];
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) {
      square += (constant.rowIndices[rowIndices[k]] === entryColumns[rowIndices[k]] ? 1 : 2) * values[k] * values[k];
    }
    norms[i] = Math.sqrt(square) || 1;
    for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++) values[k] /= norms[i];
  }
  return norms;
}
