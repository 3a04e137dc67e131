import type { SemidefiniteBlock } from "@minorant/problem";
import type { RankOneTerm } from "./form.js";

/** One side of the box of the variables. */
export interface BoxSide {
  readonly bounds: Float64Array;
  /** The index whose constraint `coefficient · y − c ≥ 0` gave each bound, or −1 for the variable's own bound. */
  readonly sources: Int32Array;
  readonly coefficients: Float64Array;
}

export interface Reduction {
  readonly block: SemidefiniteBlock;
  /** The place of each old index in the reduced block, or −1. */
  readonly places: Int32Array;
  readonly lower: BoxSide;
  readonly upper: BoxSide;
}

/**
 * An index that has no entry off the diagonal, and at most one variable, is only a bound on that variable: in the
 * primal it is the slack of an inequality. This moves such indices into the box, which it tightens in place.
 */
export function extractBounds(
  block: SemidefiniteBlock,
  lowerBounds: Float64Array,
  upperBounds: Float64Array,
  terms: readonly RankOneTerm[],
): Reduction {
  const { owners, coefficients, constants } = diagonalOwners(block);
  for (const { vector } of terms) for (let i = 0; i < vector.length; i++) if (vector[i] !== 0) owners[i] = SHARED;
  // A problem of nothing but bounds keeps one of them as its matrix.
  if (!owners.includes(SHARED))
    owners[
      Math.max(
        0,
        owners.findIndex((owner) => owner >= 0),
      )
    ] = SHARED;
  const lower = boxSide(lowerBounds);
  const upper = boxSide(upperBounds);
  const places = new Int32Array(block.order).fill(-1);
  let order = 0;
  for (let i = 0; i < block.order; i++) {
    const variable = owners[i];
    if (variable === SHARED || (variable === NOBODY && constants[i] > 0)) places[i] = order++;
    else if (variable >= 0) tighten(coefficients[i] > 0 ? lower : upper, variable, i, coefficients[i], constants[i]);
  }
  return { block: order === block.order ? block : restrict(block, places, order), places, lower, upper };
}

const NOBODY = -1;
const SHARED = -2;

function diagonalOwners({ order, variables, rows, columns, values }: SemidefiniteBlock) {
  const owners = new Int32Array(order).fill(NOBODY);
  const coefficients = new Float64Array(order);
  const constants = new Float64Array(order);
  for (let k = 0; k < values.length; k++) {
    const i = rows[k];
    if (values[k] === 0) continue;
    if (i !== columns[k]) {
      owners[i] = SHARED;
      owners[columns[k]] = SHARED;
    } else if (variables[k] < 0) constants[i] = values[k];
    else {
      owners[i] = owners[i] === NOBODY ? variables[k] : SHARED;
      coefficients[i] = values[k];
    }
  }
  return { owners, coefficients, constants };
}

function boxSide(bounds: Float64Array): BoxSide {
  return { bounds, sources: new Int32Array(bounds.length).fill(-1), coefficients: new Float64Array(bounds.length) };
}

function tighten(side: BoxSide, variable: number, index: number, coefficient: number, constant: number): void {
  const sign = Math.sign(coefficient);
  const quotient = constant / coefficient;
  // A rounded quotient moves inwards, so that the bound implies the constraint. Only a power of two divides exactly,
  // and only where the quotient does not underflow.
  const isPowerOfTwo = 2 ** Math.round(Math.log2(sign * coefficient)) === sign * coefficient;
  const isExact = (isPowerOfTwo && quotient * coefficient === constant) || constant === 0 || !Number.isFinite(quotient);
  const bound = isExact ? quotient : quotient + sign * (Number.EPSILON * Math.abs(quotient) + Number.MIN_VALUE);
  if (sign * bound <= sign * side.bounds[variable]) return;
  side.bounds[variable] = bound;
  side.sources[variable] = index;
  side.coefficients[variable] = coefficient;
}

function restrict(block: SemidefiniteBlock, places: Int32Array, order: number): SemidefiniteBlock {
  const variables = new Int32Array(block.values.length);
  const rows = new Int32Array(variables.length);
  const columns = new Int32Array(variables.length);
  const values = new Float64Array(variables.length);
  let count = 0;
  for (let k = 0; k < variables.length; k++) {
    rows[count] = places[block.rows[k]];
    columns[count] = places[block.columns[k]];
    variables[count] = block.variables[k];
    values[count] = block.values[k];
    if (rows[count] >= 0 && columns[count] >= 0) count++;
  }
  return {
    order,
    variables: variables.subarray(0, count),
    rows: rows.subarray(0, count),
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
  };
}
