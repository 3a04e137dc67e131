import { evaluateMonomial } from "./monomial.js";
import { Polynomial, type PolynomialTerm } from "./polynomial.js";
import { dimensionOf, type PolynomialProgram, polynomialsOf } from "./program.js";

/** A smaller estimate of log₂ |xᵢ| says more about the shape of the polynomials than about the units of xᵢ. */
const LEAST_EXPONENT = 2;

/**
 * Guesses the size of each variable, because a moment of degree k has its k-th power. A variable that constraints
 * confine, from both sides or through an even power, has the size of their roots. Any other has that of the largest
 * roots, but at least 1. The scales are powers of two, so no digit changes.
 */
export function variableScales(program: PolynomialProgram): Float64Array {
  const [objective, ...constraints] = polynomialsOf(program);
  // The objective's constant has no effect on the minimiser.
  const pulls = rootSizes([objective.terms.filter((term) => term.variables.length > 0)]);
  const limits = rootSizes(constraints.map(({ terms }) => terms));
  return new Float64Array(dimensionOf(program)).map((_, i) => {
    const own = limits.get(i) ?? [];
    const isConfined = own.length > 1 || own.some(({ span }) => span > 1);
    const roots = isConfined ? own : [...own, ...(pulls.get(i) ?? [])];
    const exponent = roots.reduce((most, root) => Math.max(most, root.exponent), isConfined ? -Infinity : 0);
    return Math.abs(exponent) < LEAST_EXPONENT ? 1 : 2 ** Math.round(exponent);
  });
}

/**
 * The terms with xᵢ alone form a xᵢᵖ + … + b xᵢᵠ, whose nonzero roots have the geometric mean |b / a|^(1 / (p − q)).
 * Lists its logarithm and p − q for each variable and polynomial.
 */
function rootSizes(polynomials: (readonly PolynomialTerm[])[]): Map<number, { exponent: number; span: number }[]> {
  const sizes = new Map<number, { exponent: number; span: number }[]>();
  for (const terms of polynomials) {
    const pure = terms.filter(({ variables }) => variables[0] === variables.at(-1));
    pure.sort((a, b) => a.variables.length - b.variables.length);
    const lowest = new Map<number, PolynomialTerm>();
    const highest = new Map<number, PolynomialTerm>();
    for (const term of pure) {
      if (term.variables.length === 0) continue;
      const [i] = term.variables;
      if (!lowest.has(i)) lowest.set(i, pure[0].variables.length === 0 ? pure[0] : term);
      highest.set(i, term);
    }
    for (const [i, high] of highest) {
      const low = lowest.get(i) ?? high;
      const span = high.variables.length - low.variables.length;
      if (span === 0) continue;
      const exponent = (Math.log2(Math.abs(low.coefficient)) - Math.log2(Math.abs(high.coefficient))) / span;
      sizes.set(i, [...(sizes.get(i) ?? []), { exponent, span }]);
    }
  }
  return sizes;
}

/** The program in u, where x = scales ∘ u. The objective keeps its values, and each constraint gets coefficients near 1. */
export function scaleProgram(program: PolynomialProgram, scales: Float64Array): Required<PolynomialProgram> {
  const substitute = ({ terms }: Polynomial) =>
    new Polynomial(
      terms.map((term) => ({ ...term, coefficient: term.coefficient * evaluateMonomial(term.variables, scales) })),
    );
  const normalize = (constraint: Polynomial) => {
    const largest = constraint.terms.reduce((most, term) => Math.max(most, Math.abs(term.coefficient)), 0);
    return constraint.multiply(2 ** -Math.round(Math.log2(largest || 1)));
  };
  return {
    objective: substitute(program.objective),
    inequalities: (program.inequalities ?? []).map(substitute).map(normalize),
    equalities: (program.equalities ?? []).map(substitute).map(normalize),
  };
}
