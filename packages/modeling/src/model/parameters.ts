import { InputError } from "@minorant/core";
import { GrowableArray } from "@minorant/matrix";
import { describe, type Shape, sizeOf } from "../algebra/shape.js";
import { evaluate, NONE, type Terms, unitTerms } from "../algebra/terms.js";

/** How parameters follow from earlier ones. */
export interface Derivation {
  readonly arguments: readonly { readonly shape: Shape; readonly terms: Terms }[];
  evaluate(...values: Float64Array[]): ArrayLike<number>;
  /** What a result that is not finite means, as the start of a sentence. */
  readonly fault: string;
}

/** Parameters that were made together. */
export interface ParameterGroup {
  readonly first: number;
  readonly shape: Shape;
  readonly name?: string;
  readonly derivation?: Derivation;
}

/**
 * The parameters of a model. A function of parameters alone is a parameter too, whose value is derived from theirs.
 * So every coefficient of the model stays a number times at most one parameter.
 */
export class Parameters {
  readonly groups: ParameterGroup[] = [];
  /** NaN until it is set, and for a derived parameter. */
  private readonly given = new GrowableArray(Float64Array);
  private readonly products = new Map<string, number>();
  private snapshot: Float64Array | undefined;

  add(group: Omit<ParameterGroup, "first">, values?: Float64Array): Terms {
    const [first, count] = [this.given.length, sizeOf(group.shape)];
    this.groups.push({ ...group, first });
    this.given.append(values ?? new Float64Array(count).fill(NaN));
    this.snapshot = undefined;
    return unitTerms("parameters", first, count);
  }

  derive(name: string, shape: Shape, derivation: Derivation): Terms {
    return this.add({ name, shape, derivation });
  }

  productOf(first: number, second: number): number {
    const key = `${Math.min(first, second)} ${Math.max(first, second)}`;
    const known = this.products.get(key);
    if (known !== undefined) return known;
    const [product] = this.derive("product", [], {
      arguments: [first, second].map((id) => ({ shape: [], terms: unitTerms("parameters", id, 1) })),
      evaluate: ([a], [b]) => [a * b],
      fault: "A product of parameters is not finite",
    }).parameters;
    this.products.set(key, product);
    return product;
  }

  set(id: number, value: number): void {
    this.given.data[id] = value;
    this.snapshot = undefined;
  }

  /** The present value of each parameter, or NaN where it has none. A later `set` leaves the array as it is. */
  current(): Float64Array {
    this.snapshot ??= this.deriveFrom(0, this.given.toArray());
    return this.snapshot;
  }

  /** Earlier values, with those of the parameters that were derived from them since. */
  extend(earlier: Float64Array): Float64Array {
    if (earlier.length === this.given.length) return earlier;
    const values = new Float64Array(this.given.length).fill(NaN);
    values.set(earlier);
    return this.deriveFrom(earlier.length, values);
  }

  groupOf(id: number): ParameterGroup {
    return this.groups.findLast(({ first }) => first <= id) ?? this.groups[0];
  }

  /** Throws if one of the parameters has no value, and names the cause. */
  requireValues(ids: Int32Array, values: Float64Array): void {
    const unset = ids.find((id) => id !== NONE && Number.isNaN(values[id]));
    if (unset === undefined) return;
    const { name, shape, derivation } = this.groupOf(unset);
    if (derivation) {
      for (const { terms } of derivation.arguments) this.requireValues(terms.parameters, values);
      throw new InputError(`${derivation.fault} at the present values of the parameters.`);
    }
    const label = name ? `The parameter ${name}` : `A parameter of the shape ${describe(shape)}`;
    const isLater = !Number.isNaN(this.given.data[unset]);
    throw new InputError(
      isLater ? `${label} was made after the last solve, or set after it.` : `${label} has no value.`,
    );
  }

  private deriveFrom(start: number, values: Float64Array): Float64Array {
    for (const { first, derivation } of this.groups) {
      if (!derivation || first < start) continue;
      const inputs = derivation.arguments.map(({ terms }) => evaluate(terms, values, () => NaN));
      if (inputs.some((input) => input.some(Number.isNaN))) continue;
      const results = derivation.evaluate(...inputs);
      for (let k = 0; k < results.length; k++) values[first + k] = Number.isFinite(results[k]) ? results[k] : NaN;
    }
    return values;
  }
}
