import { DimensionError, InputError } from "@minorant/core";
import { evaluateMonomial, keyOf, type Monomial, multiplyMonomials } from "./monomial.js";

export interface PolynomialTerm {
  readonly coefficient: number;
  /** The factors, each as often as its exponent says: x₀²x₃ is [0, 0, 3]. */
  readonly variables: Monomial;
}

/** A real polynomial in variables that are numbered from 0. It never changes. */
export class Polynomial {
  /** No two have the same variables, and no coefficient is 0. */
  readonly terms: readonly PolynomialTerm[];

  /** Terms with the same variables, in any order, are summed. */
  constructor(terms: Iterable<PolynomialTerm> = []) {
    const sums = new Map<string, PolynomialTerm>();
    for (const term of terms) {
      if (!term.variables.every((variable) => Number.isInteger(variable) && variable >= 0)) {
        throw new InputError(`Variables are whole numbers from 0 on, but a term has [${term.variables}].`);
      }
      const variables = multiplyMonomials(term.variables);
      const key = keyOf(variables);
      const coefficient = term.coefficient + (sums.get(key)?.coefficient ?? 0);
      if (!Number.isFinite(coefficient))
        throw new InputError(`A coefficient must be finite, but one is ${coefficient}.`);
      sums.set(key, { coefficient, variables });
    }
    this.terms = [...sums.values()].filter((term) => term.coefficient !== 0);
  }

  /** The polynomials x₀, x₁, …. */
  static variables(count: number): Polynomial[] {
    checkWhole("number of variables", count);
    return Array.from({ length: count }, (_, i) => new Polynomial([{ coefficient: 1, variables: [i] }]));
  }

  /** Takes linear time, unlike a chain of `add`. */
  static sum(parts: Iterable<Polynomial | number>): Polynomial {
    return new Polynomial([...parts].flatMap(termsOf));
  }

  /** 0 for a constant. */
  get degree(): number {
    return this.terms.reduce((most, term) => Math.max(most, term.variables.length), 0);
  }

  /** One more than the highest variable that occurs. */
  get dimension(): number {
    return this.terms.reduce((most, term) => Math.max(most, (term.variables.at(-1) ?? -1) + 1), 0);
  }

  add(other: Polynomial | number): Polynomial {
    return Polynomial.sum([this, other]);
  }

  subtract(other: Polynomial | number): Polynomial {
    return this.add(new Polynomial(termsOf(other)).multiply(-1));
  }

  multiply(other: Polynomial | number): Polynomial {
    return new Polynomial(
      termsOf(other).flatMap((right) =>
        this.terms.map((left) => ({
          coefficient: left.coefficient * right.coefficient,
          variables: [...left.variables, ...right.variables],
        })),
      ),
    );
  }

  power(exponent: number): Polynomial {
    checkWhole("exponent", exponent);
    let product = Polynomial.sum([1]);
    for (let k = 0; k < exponent; k++) product = product.multiply(this);
    return product;
  }

  evaluate(point: ArrayLike<number>): number {
    if (point.length < this.dimension) {
      throw new DimensionError(`The polynomial has ${this.dimension} variables, but the point has ${point.length}.`);
    }
    return this.terms.reduce((sum, term) => sum + term.coefficient * evaluateMonomial(term.variables, point), 0);
  }

  /** Such as `3*x0^2*x1 - x2 + 1`, with the highest degree first. */
  toString(): string {
    const words = this.terms.toSorted((a, b) => b.variables.length - a.variables.length).map(formatTerm);
    return words.join(" + ").replaceAll("+ -", "- ") || "0";
  }
}

function termsOf(part: Polynomial | number): readonly PolynomialTerm[] {
  if (typeof part === "number") return [{ coefficient: part, variables: [] }];
  if (part instanceof Polynomial) return part.terms;
  throw new InputError(`A polynomial or a number is needed, but this is ${String(part)}.`);
}

function formatTerm({ coefficient, variables }: PolynomialTerm): string {
  const factors = [...new Set(variables)].map((variable) => {
    const exponent = variables.lastIndexOf(variable) - variables.indexOf(variable) + 1;
    return exponent > 1 ? `x${variable}^${exponent}` : `x${variable}`;
  });
  return [coefficient, ...factors].join("*").replace(/^(-?)1\*/, "$1");
}

function checkWhole(name: string, value: number): void {
  if (Number.isInteger(value) && value >= 0) return;
  throw new InputError(`The ${name} must be a whole number, 0 or more, but it is ${value}.`);
}
