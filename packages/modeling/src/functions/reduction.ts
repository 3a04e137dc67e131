import { DimensionError } from "@minorant/core";
import { Expression, type Operand, toExpression } from "../algebra/expression.js";
import { type Shape, sizeOf } from "../algebra/shape.js";
import { groupsOf } from "../algebra/views.js";

/** A function of all entries gives a scalar. With an `axis` it acts along that one, which the result lacks. */
export interface AxisOptions {
  readonly axis?: number;
}

const STRAY_ARGUMENT =
  "The last argument of a reduction is not an object of options, and was ignored. Write { axis: 0 } for an axis, " +
  "{ weights } for those of geoMean, and maximum(a, b) or minimum(a, b) to compare entrywise.";

/** `max(x, 0)` has always run, so it gets a warning and not an error. */
function isRecord(options: unknown): boolean {
  return (
    typeof options === "object" &&
    !(options instanceof Expression || Array.isArray(options) || ArrayBuffer.isView(options))
  );
}

/** The entries that a function reduces, with one row for each entry of its result. */
export class Reduction {
  readonly rows: Expression;
  /** That of the result. */
  readonly shape: Shape;
  readonly width: number;

  constructor(x: Operand, options: AxisOptions) {
    const source = toExpression(x);
    if (isRecord(options)) source.store?.noteMistypes(options, ["axis", "weights"]);
    else source.store?.warnings.add(STRAY_ARGUMENT);
    const { shape, positions, width } = groupsOf(source.shape, options.axis);
    this.rows = source.view({ shape: [sizeOf(shape), width], positions });
    this.shape = shape;
    this.width = width;
  }

  /** For a function that has no value without entries. */
  static nonempty(name: string, x: Operand, options: AxisOptions): Reduction {
    const reduction = new Reduction(x, options);
    if (reduction.width === 0) throw new DimensionError(`${name} needs at least one entry.`);
    return reduction;
  }

  /** One value for each row, repeated along its row, as a vector. */
  along(t: Expression): Expression {
    const { size } = this.rows;
    return t.view({ shape: [size], positions: new Int32Array(size).map((_, k) => k / this.width) });
  }

  /** The sums over the rows of a vector that has one value for each entry. */
  sumsOf(values: Expression): Expression {
    return values.reshape(this.rows.shape).sum(1);
  }

  /** The evaluation of a function that does the same with each row. */
  each(reduce: (row: Float64Array, index: number) => number): (values: Float64Array) => Float64Array {
    const { width } = this;
    return (values) =>
      new Float64Array(this.rows.shape[0]).map((_, i) => reduce(values.subarray(i * width, (i + 1) * width), i));
  }

  /** The signs of the entries of one row. */
  signsOf(row: number, signAt: (position: number) => number): number[] {
    return Array.from({ length: this.width }, (_, k) => signAt(row * this.width + k));
  }
}

export function largestOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}

export function sumOf(values: Float64Array, term: (value: number, index: number) => number = (value) => value): number {
  return values.reduce((sum, value, index) => sum + term(value, index), 0);
}
