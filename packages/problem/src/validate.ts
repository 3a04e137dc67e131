import { DimensionError, InputError } from "@minorant/core";
import type { SparseMatrix } from "@minorant/matrix";
import { validateLogic } from "./logic-input.js";
import type { ConeSpec, ConicProblem, QuadraticTerm, SemidefiniteBlock } from "./problem.js";

/** Exponents such as 1/3 are rounded, perhaps to the digits of a file. */
const EXPONENT_SUM_TOLERANCE = 1e-9;

/**
 * Throws an `InputError` that names the first fault in the shape or the numbers of a problem.
 * Crossed bounds are no fault: they make the problem infeasible. Convexity is the matter of `requireConvex`.
 */
export function validateProblem(problem: ConicProblem): void {
  const { sense, costs, offset, quadratic, integers, conic } = problem;
  const dimension = costs.length;
  if (sense !== "minimize" && sense !== "maximize") {
    throw new InputError(`The sense must be "minimize" or "maximize", but it is ${String(sense)}.`);
  }
  requireFinite("costs", costs);
  if (!Number.isFinite(offset)) throw new InputError(`The offset must be finite, but it is ${offset}.`);
  if (quadratic) validateObjectiveMatrix(quadratic, dimension);
  validateBounds("variable", problem.lower, problem.upper, dimension, problem.variableNames);
  integers.forEach((j, k) => {
    requireWithin("An integer variable", j, 0, dimension);
    if (k > 0 && j <= integers[k - 1]) throw new InputError("The indices of the integer variables must ascend.");
  });
  validateRows(problem);
  validateMatrix("matrix of the conic rows", conic.matrix, dimension);
  requireLength("offsets of the conic rows", conic.offset, conic.matrix.rows);
  requireFinite("offsets of the conic rows", conic.offset);
  validateCones(conic.cones, conic.matrix.rows);
  problem.semidefinite.forEach((block, k) => {
    validateBlock(`semidefinite block ${k}`, block, dimension);
  });
  validateLogic(problem);
}

export function requireLength(name: string, values: ArrayLike<unknown>, length: number): void {
  if (values?.length !== length) throw new DimensionError(`There must be ${length} ${name}, not ${values?.length}.`);
}

function requireFinite(name: string, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) throw new InputError(`Entry ${k} of the ${name} is ${values[k]}.`);
  }
}

function requireWithin(name: string, index: number, first: number, end: number): void {
  if (Number.isInteger(index) && index >= first && index < end) return;
  throw new DimensionError(`${name} has the index ${index}, outside ${first} to ${end - 1}.`);
}

function validateMatrix(name: string, matrix: SparseMatrix, columns: number): void {
  if (matrix.columns !== columns) {
    throw new DimensionError(`The ${name} has ${matrix.columns} columns, but there are ${columns} variables.`);
  }
  matrix.validate();
  const { columnStarts, rowIndices, values } = matrix;
  for (let j = 0, k = 0; j < columns; j++) {
    for (const end = columnStarts[j + 1]; k < end; k++) {
      if (!Number.isFinite(values[k]))
        throw new InputError(`Entry (${rowIndices[k]}, ${j}) of the ${name} is ${values[k]}.`);
    }
  }
}

function validateObjectiveMatrix(matrix: SparseMatrix, dimension: number): void {
  validateMatrix("quadratic objective", matrix, dimension);
  if (matrix.rows !== dimension) {
    throw new DimensionError(`The quadratic objective has ${matrix.rows} rows, but there are ${dimension} variables.`);
  }
  matrix.forEach((_, i, j) => {
    if (i < j) throw new InputError(`Entry (${i}, ${j}) of the quadratic objective lies above the diagonal.`);
  });
}

function validateBounds(
  kind: string,
  lower: Float64Array,
  upper: Float64Array,
  count: number,
  names?: readonly string[],
): void {
  requireLength(`lower bounds of ${kind}s`, lower, count);
  requireLength(`upper bounds of ${kind}s`, upper, count);
  if (names) requireLength(`names of ${kind}s`, names, count);
  for (let i = 0; i < count; i++) {
    if (!(lower[i] < Infinity)) throw new InputError(`The lower bound of ${kind} ${names?.[i] ?? i} is ${lower[i]}.`);
    if (!(upper[i] > -Infinity)) throw new InputError(`The upper bound of ${kind} ${names?.[i] ?? i} is ${upper[i]}.`);
  }
}

function validateRows({ rows, costs }: ConicProblem): void {
  validateMatrix("matrix of the rows", rows.matrix, costs.length);
  validateBounds("row", rows.lower, rows.upper, rows.matrix.rows, rows.names);
  const seen = new Set<number>();
  for (const term of rows.quadratic) {
    requireWithin("The row of a quadratic term", term.row, 0, rows.matrix.rows);
    const name = `row ${rows.names?.[term.row] ?? term.row}`;
    if (seen.has(term.row)) throw new InputError(`There are two quadratic terms for ${name}.`);
    seen.add(term.row);
    validateTerm(`quadratic term of ${name}`, term, costs.length);
  }
}

function validateTerm(name: string, { first, second, values }: QuadraticTerm, dimension: number): void {
  validateTriangle(name, first, second, values, dimension);
  const repeat = findRepeat(first, second, dimension);
  if (repeat >= 0) throw new InputError(`Entry (${first[repeat]}, ${second[repeat]}) of the ${name} is given twice.`);
}

function validateBlock(name: string, block: SemidefiniteBlock, dimension: number): void {
  const { order, variables, rows, columns, values } = block;
  if (!Number.isInteger(order) || order < 1) throw new DimensionError(`The order of ${name} is ${order}.`);
  validateTriangle(name, rows, columns, values, order);
  requireLength(`variables in the entries of ${name}`, variables, values.length);
  const owner = `A variable of ${name}`;
  for (let k = 0; k < variables.length; k++) {
    if (variables[k] < -1 || variables[k] >= dimension) requireWithin(owner, variables[k], -1, dimension);
  }
  const k = findRepeat(rows, columns, order, variables);
  if (k < 0) return;
  const matrix = variables[k] < 0 ? "the constant" : `the matrix of variable ${variables[k]}`;
  throw new InputError(`Entry (${rows[k]}, ${columns[k]}) of ${matrix} in ${name} is given twice.`);
}

function validateTriangle(name: string, rows: Int32Array, columns: Int32Array, values: Float64Array, order: number) {
  requireLength(`row indices in the ${name}`, rows, values.length);
  requireLength(`column indices in the ${name}`, columns, values.length);
  requireFinite(name, values);
  for (let k = 0; k < values.length; k++) {
    if (columns[k] >= 0 && columns[k] <= rows[k] && rows[k] < order) continue;
    throw new DimensionError(
      `Entry (${rows[k]}, ${columns[k]}) of the ${name} lies outside the lower triangle of order ${order}.`,
    );
  }
}

/** The index of an entry whose group, row and column all equal those of another, or −1. */
function findRepeat(rows: Int32Array, columns: Int32Array, order: number, groups?: Int32Array): number {
  // Keys beyond 2⁵³ are rounded, so equal keys only name suspects.
  const keyOf = (k: number) => ((groups ? groups[k] + 1 : 0) * order + columns[k]) * order + rows[k];
  const keys = new Float64Array(rows.length);
  let ascending = true;
  for (let k = 0; k < keys.length; k++) {
    keys[k] = keyOf(k);
    if (k > 0 && keys[k] <= keys[k - 1]) ascending = false;
  }
  if (ascending) return -1;
  keys.sort();
  const suspects = new Set<number>();
  for (let k = 1; k < keys.length; k++) if (keys[k] === keys[k - 1]) suspects.add(keys[k]);
  if (suspects.size === 0) return -1;
  const seen = new Set<string>();
  return rows.findIndex((row, k) => {
    if (!suspects.has(keyOf(k))) return false;
    const before = seen.size;
    return seen.add(`${groups?.[k]} ${row} ${columns[k]}`).size === before;
  });
}

const SMALLEST_DIMENSION: Readonly<Record<ConeSpec["kind"], number>> = {
  zero: 0,
  nonnegative: 0,
  secondOrder: 1,
  rotatedSecondOrder: 2,
  exponential: 3,
  dualExponential: 3,
  power: 1,
  dualPower: 1,
};

function validateCones(cones: readonly ConeSpec[], rows: number): void {
  if (!Array.isArray(cones as unknown)) throw new InputError("The conic rows need an array of cones.");
  let covered = 0;
  cones.forEach((cone, k) => {
    const { kind, dimension } = cone;
    if (!Object.hasOwn(SMALLEST_DIMENSION, kind)) throw new InputError(`Cone ${k} has the unknown kind ${kind}.`);
    const largest = kind === "exponential" || kind === "dualExponential" ? 3 : Infinity;
    if (!Number.isInteger(dimension) || dimension < SMALLEST_DIMENSION[kind] || dimension > largest) {
      throw new DimensionError(`Cone ${k}, of the kind ${kind}, cannot have the dimension ${dimension}.`);
    }
    if (cone.kind === "power" || cone.kind === "dualPower") validateExponents(k, cone.exponents, dimension);
    covered += dimension;
  });
  if (covered !== rows) throw new DimensionError(`The cones take up ${covered} rows, but there are ${rows}.`);
}

function validateExponents(index: number, exponents: readonly number[] = [], dimension: number): void {
  const sum = exponents.reduce((total, exponent) => total + exponent, 0);
  if (!exponents.every((exponent) => exponent > 0) || !(Math.abs(sum - 1) <= EXPONENT_SUM_TOLERANCE)) {
    throw new InputError(`The exponents of cone ${index} must be positive and sum to 1, but are [${exponents}].`);
  }
  if (exponents.length > dimension) {
    throw new DimensionError(`Cone ${index} has ${exponents.length} exponents, but only the dimension ${dimension}.`);
  }
}
