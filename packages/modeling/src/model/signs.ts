import { countOf, NONE, type Terms } from "../algebra/terms.js";
import { Sign } from "./atom.js";
import type { Store } from "./store.js";

/**
 * Finds signs from the bounds of variables, the ranges of functions and the values of parameters. Without `values`, a
 * term with a parameter is given the benefit of the doubt, and the answer is marked as provisional.
 */
export class Signs {
  isProvisional = false;
  private readonly ofFunctions = new Map<number, number>();

  constructor(
    private readonly store: Store,
    private readonly values?: Float64Array,
  ) {}

  /** The coefficient of term k, or NaN while it is not known. */
  coefficient({ parameters, values }: Terms, k: number): number {
    if (parameters[k] === NONE) return values[k];
    this.isProvisional = true;
    return values[k] * (this.values?.[parameters[k]] ?? NaN);
  }

  ofSum(terms: Terms, sum: number): number {
    let [sign, constant] = [Sign.zero as number, 0];
    for (let k = terms.starts[sum]; k < terms.starts[sum + 1]; k++) {
      const coefficient = this.coefficient(terms, k);
      if (terms.variables[k] === NONE) constant += coefficient;
      else if (coefficient > 0) sign |= this.ofVariable(terms.variables[k]);
      else if (coefficient < 0) sign |= opposite(this.ofVariable(terms.variables[k]));
    }
    return sign | (constant > 0 ? Sign.nonnegative : constant < 0 ? Sign.nonpositive : Sign.zero);
  }

  private ofVariable(id: number): number {
    const { atom, first, lower, upper } = this.store.blockOf(id);
    if (!atom) {
      const signOf = (bound?: Terms) => (bound ? this.ofSum(bound, (id - first) % countOf(bound)) : Sign.any);
      return (signOf(lower) & Sign.nonpositive) | (signOf(upper) & Sign.nonnegative);
    }
    if (typeof atom.sign === "number") return atom.sign;
    const sign = this.ofFunctions.get(id) ?? atom.sign(id - first, (at) => this.ofSum(atom.arguments[0].terms, at));
    this.ofFunctions.set(id, sign);
    return sign;
  }
}

function opposite(sign: number): number {
  return (sign & Sign.nonnegative ? Sign.nonpositive : 0) | (sign & Sign.nonpositive ? Sign.nonnegative : 0);
}
