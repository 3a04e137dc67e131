/** The variables of a product, ascending, each as often as its exponent says: x₀²x₃ is [0, 0, 3]. */
export type Monomial = readonly number[];

export function multiplyMonomials(...factors: Monomial[]): Monomial {
  return factors.flat().sort((i, j) => i - j);
}

/** Equal monomials, and only they, have equal keys. */
export function keyOf(monomial: Monomial): string {
  return monomial.join();
}

/** All monomials in the ascending `variables` up to a degree, by degree. */
export function monomialsUpTo(variables: readonly number[], degree: number): Monomial[] {
  const all: Monomial[] = [[]];
  for (let k = 0; k < all.length && all[k].length < degree; k++) {
    const last = all[k].at(-1) ?? 0;
    for (const variable of variables) if (variable >= last) all.push([...all[k], variable]);
  }
  return all;
}

/** The length of `monomialsUpTo`: the binomial coefficient (variables + degree, degree). */
export function countMonomials(variables: number, degree: number): number {
  let count = 1;
  for (let k = 1; k <= Math.min(variables, degree); k++) count = (count * (Math.max(variables, degree) + k)) / k;
  return count;
}

export function evaluateMonomial(monomial: Monomial, point: ArrayLike<number>): number {
  return monomial.reduce((product, variable) => product * point[variable], 1);
}
