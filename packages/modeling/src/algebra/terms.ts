import type { SparseMatrix } from "@minorant/matrix";
import { NOWHERE } from "./views.js";

/** Stands for the variable or the parameter of a term that has none. */
export const NONE = -1;

/** A list of sums. Sum k has the terms value·parameter·variable from `starts[k]` up to `starts[k + 1]`. It never changes. */
export interface Terms {
  readonly starts: Int32Array;
  readonly variables: Int32Array;
  readonly parameters: Int32Array;
  readonly values: Float64Array;
}

/** Knows the parameter that is the product of two others. */
interface Products {
  productOf(first: number, second: number): number;
}

/** For each variable plus 1: where its term was last written. A stale place is told by what stands there now. */
let places = new Int32Array(64);

/** Writes sums one after another, and merges the like terms of each. */
export class TermWriter {
  private readonly starts: Int32Array;
  private variables: Int32Array;
  private parameters: Int32Array;
  private values: Float64Array;
  private sums = 0;
  private length = 0;

  constructor(sums: number, expectedTerms: number) {
    this.starts = new Int32Array(sums + 1);
    this.variables = new Int32Array(expectedTerms);
    this.parameters = new Int32Array(expectedTerms);
    this.values = new Float64Array(expectedTerms);
  }

  add(variable: number, parameter: number, value: number): void {
    if (variable + 1 >= places.length) places = grown(places, new Int32Array(2 * (variable + 1)));
    const at = places[variable + 1];
    if (
      at >= this.starts[this.sums] &&
      at < this.length &&
      this.variables[at] === variable &&
      this.parameters[at] === parameter
    ) {
      this.values[at] += value;
      return;
    }
    if (this.length === this.values.length) this.grow();
    places[variable + 1] = this.length;
    this.variables[this.length] = variable;
    this.parameters[this.length] = parameter;
    this.values[this.length++] = value;
  }

  /** Adds `factor` times one sum of `source`. */
  addSum({ starts, variables, parameters, values }: Terms, sum: number, factor = 1): void {
    for (let k = starts[sum]; k < starts[sum + 1]; k++) this.add(variables[k], parameters[k], factor * values[k]);
  }

  /** Adds the product of two sums, of which at most one has variables. */
  addProduct(a: Terms, first: number, b: Terms, second: number, products?: Products): void {
    for (let k = a.starts[first]; k < a.starts[first + 1]; k++) {
      for (let l = b.starts[second]; l < b.starts[second + 1]; l++) {
        const p = a.parameters[k];
        const q = b.parameters[l];
        const parameter = products && p !== NONE && q !== NONE ? products.productOf(p, q) : Math.max(p, q);
        this.add(Math.max(a.variables[k], b.variables[l]), parameter, a.values[k] * b.values[l]);
      }
    }
  }

  /** Ends the current sum, without the terms that have cancelled. */
  next(): void {
    const { variables, parameters, values } = this;
    let kept = this.starts[this.sums];
    for (let k = kept; k < this.length; k++) {
      if (values[k] === 0) continue;
      variables[kept] = variables[k];
      parameters[kept] = parameters[k];
      values[kept++] = values[k];
    }
    this.starts[++this.sums] = this.length = kept;
  }

  finish(): Terms {
    const { starts, variables, parameters, values, length } = this;
    if (length === values.length) return { starts, variables, parameters, values };
    return {
      starts,
      variables: variables.slice(0, length),
      parameters: parameters.slice(0, length),
      values: values.slice(0, length),
    };
  }

  private grow(): void {
    const capacity = 2 * this.length + 4;
    this.variables = grown(this.variables, new Int32Array(capacity));
    this.parameters = grown(this.parameters, new Int32Array(capacity));
    this.values = grown(this.values, new Float64Array(capacity));
  }
}

function grown<List extends Int32Array | Float64Array>(old: ArrayLike<number>, larger: List): List {
  larger.set(old);
  return larger;
}

export function countOf(terms: Terms): number {
  return terms.starts.length - 1;
}

export function constantTerms(values: ArrayLike<number>): Terms {
  const writer = new TermWriter(values.length, values.length);
  for (let k = 0; k < values.length; k++) {
    writer.add(NONE, NONE, values[k]);
    writer.next();
  }
  return writer.finish();
}

/** Sum k is variable, or parameter, `first` + k. */
export function unitTerms(kind: "variables" | "parameters", first: number, count: number): Terms {
  const starts = new Int32Array(count + 1).map((_, k) => k);
  const none = new Int32Array(count).fill(NONE);
  const ids = none.map((_, k) => first + k);
  return { starts, variables: none, parameters: none, [kind]: ids, values: new Float64Array(count).fill(1) };
}

/** Sum k adds up the sums of `terms` at `width` positions, from `positions[k * width]` on. */
export function gather(terms: Terms, positions: ArrayLike<number>, width = 1, count = positions.length / width): Terms {
  let length = 0;
  for (let k = 0; k < positions.length; k++) {
    if (positions[k] !== NOWHERE) length += terms.starts[positions[k] + 1] - terms.starts[positions[k]];
  }
  const writer = new TermWriter(count, length);
  for (let k = 0; k < count; k++) {
    for (let at = k * width; at < (k + 1) * width; at++) {
      if (positions[at] !== NOWHERE) writer.addSum(terms, positions[at]);
    }
    writer.next();
  }
  return writer.finish();
}

/** All the sums of the parts, in order. */
export function concatenate(parts: readonly Terms[]): Terms {
  const writer = new TermWriter(
    total(parts, countOf),
    total(parts, ({ values }) => values.length),
  );
  for (const part of parts) {
    for (let k = 0; k < countOf(part); k++) {
      writer.addSum(part, k);
      writer.next();
    }
  }
  return writer.finish();
}

/** The entrywise sum of parts that have `count` sums, or one that is repeated. */
export function addAll(parts: readonly Terms[], count: number): Terms {
  const writer = new TermWriter(
    count,
    total(parts, (part) => part.values.length * (countOf(part) === count ? 1 : count)),
  );
  for (let k = 0; k < count; k++) {
    for (const part of parts) writer.addSum(part, countOf(part) === count ? k : 0);
    writer.next();
  }
  return writer.finish();
}

/** WX, for the columns of `transposed` as the rows of W, and `terms` as the matrix X with `width` columns. */
export function applyMatrix(transposed: SparseMatrix, terms: Terms, width: number): Terms {
  const { columns, columnStarts, rowIndices, values, nonzeros } = transposed;
  const writer = new TermWriter(columns * width, nonzeros * width);
  for (let i = 0; i < columns; i++) {
    for (let j = 0; j < width; j++) {
      for (let k = columnStarts[i]; k < columnStarts[i + 1]; k++)
        writer.addSum(terms, rowIndices[k] * width + j, values[k]);
      writer.next();
    }
  }
  return writer.finish();
}

/** The number of each sum, for given values of the variables and the parameters. */
export function evaluate(
  terms: Terms,
  parameterValues: ArrayLike<number>,
  levelOf: (variable: number) => number,
): Float64Array {
  const { starts, variables } = terms;
  const result = new Float64Array(countOf(terms));
  for (let sum = 0; sum < result.length; sum++) {
    for (let k = starts[sum]; k < starts[sum + 1]; k++) {
      result[sum] += coefficientOf(terms, k, parameterValues) * (variables[k] === NONE ? 1 : levelOf(variables[k]));
    }
  }
  return result;
}

export function coefficientOf({ parameters, values }: Terms, k: number, parameterValues: ArrayLike<number>): number {
  return parameters[k] === NONE ? values[k] : values[k] * parameterValues[parameters[k]];
}

/** Visits each sum that is a single variable or parameter. The other sums of such an array are empty. */
export function forEachUnit(
  terms: Terms,
  kind: "variables" | "parameters",
  visit: (id: number, sum: number) => void,
): void {
  for (let sum = 0; sum < countOf(terms); sum++) {
    if (terms.starts[sum] < terms.starts[sum + 1]) visit(terms[kind][terms.starts[sum]], sum);
  }
}

export function hasAny(ids: Int32Array): boolean {
  return ids.some((id) => id !== NONE);
}

function total(parts: readonly Terms[], measure: (part: Terms) => number): number {
  return parts.reduce((sum, part) => sum + measure(part), 0);
}
