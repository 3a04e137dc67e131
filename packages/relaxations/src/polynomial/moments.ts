import { InputError, LimitError } from "@minorant/core";
import { SparseBuilder } from "@minorant/matrix";
import { type ConicProblem, createProblem, type SemidefiniteBlock } from "@minorant/problem";
import { countMonomials, keyOf, type Monomial, monomialsUpTo, multiplyMonomials } from "./monomial.js";
import { Polynomial } from "./polynomial.js";
import { dimensionOf, interactionCliques, type PolynomialProgram, polynomialsOf, variablesOf } from "./program.js";

/** The moments of one clique share a dense Schur complement, which beyond this order takes more than 3 GB. */
const MAX_CLIQUE_MOMENTS = 20000;

export interface MomentOptions {
  /** Moments go up to twice this degree. The default is the least order that holds every polynomial. */
  readonly order?: number;
  /** `"none"` makes one moment matrix over all variables, which is larger and may be tighter. */
  readonly sparsity?: "cliques" | "none";
}

export interface MomentRelaxation {
  /** Its minimum is a lower bound on the program's. */
  readonly problem: ConicProblem;
  readonly order: number;
  /** The monomial whose moment each variable of `problem` is. None is there twice, and the constant is left out. */
  readonly monomials: readonly Monomial[];
  /** The variables of each moment matrix. */
  readonly cliques: readonly (readonly number[])[];
}

/** Numbers the monomials as they first occur. The constant, whose moment is 1, gets −1. */
class MomentTable {
  readonly monomials: Monomial[] = [];
  private readonly numbers = new Map<string, number>([[keyOf([]), -1]]);

  numberOf(...factors: Monomial[]): number {
    const monomial = multiplyMonomials(...factors);
    const key = keyOf(monomial);
    const number = this.numbers.get(key) ?? this.monomials.push(monomial) - 1;
    this.numbers.set(key, number);
    return number;
  }

  has(monomial: Monomial): boolean {
    return this.numbers.has(keyOf(monomial));
  }
}

/**
 * Lasserre's relaxation (2001). With L the linear map that takes each monomial to its moment, it minimises L(f) subject
 * to L(vv') ⪰ 0 for the monomials v of each clique, L(g vv') ⪰ 0 for each inequality, and L(h v) = 0 for each equality.
 */
export function momentRelaxation(program: PolynomialProgram, options: MomentOptions = {}): MomentRelaxation {
  const { objective, inequalities = [], equalities = [] } = program;
  const order = chooseOrder(program, options.order);
  const cliques = chooseCliques(program, order, options.sparsity);
  const holders = cliqueFinder(cliques);
  const table = new MomentTable();
  const costTerms = objective.terms.map((term) => [table.numberOf(term.variables), term.coefficient]);
  const localizing = inequalities.map((g) =>
    localizingMatrix(g, monomialsUpTo(holders(g)[0], order - Math.ceil(g.degree / 2)), table),
  );
  const rows = new SparseBuilder();
  const sides: number[] = [];
  for (const h of equalities) {
    const multiples = holders(h).flatMap((clique) => monomialsUpTo(clique, 2 * order - h.degree));
    for (const multiple of new Map(multiples.map((monomial) => [keyOf(monomial), monomial])).values()) {
      const row = sides.push(0) - 1;
      for (const { coefficient, variables } of h.terms) {
        const moment = table.numberOf(variables, multiple);
        if (moment < 0) sides[row] = -coefficient;
        else rows.add(row, moment, coefficient);
      }
    }
  }
  const bases = pruneBases(
    cliques.map((clique) => monomialsUpTo(clique, order)),
    table,
  );
  const moments = bases.map((basis) => localizingMatrix(Polynomial.sum([1]), basis, table));
  const costs = new Float64Array(table.monomials.length);
  let offset = 0;
  for (const [moment, coefficient] of costTerms) {
    if (moment < 0) offset = coefficient;
    else costs[moment] = coefficient;
  }
  const problem = createProblem({
    costs,
    offset,
    rows: { matrix: rows.build(sides.length, costs.length), lower: sides, upper: sides },
    semidefinite: [...moments, ...localizing],
  });
  return { problem, order, monomials: table.monomials, cliques };
}

function chooseOrder(program: PolynomialProgram, order: number | undefined): number {
  const least = polynomialsOf(program).reduce((most, { degree }) => Math.max(most, Math.ceil(degree / 2)), 1);
  if (order === undefined || (Number.isInteger(order) && order >= least)) return order ?? least;
  throw new InputError(
    `The order must be a whole number, and at least ${least} for these degrees, but it is ${order}.`,
  );
}

function chooseCliques(program: PolynomialProgram, order: number, sparsity: string = "cliques"): number[][] {
  if (sparsity !== "cliques" && sparsity !== "none") {
    throw new InputError(`The sparsity must be "cliques" or "none", but it is ${String(sparsity)}.`);
  }
  const dimension = dimensionOf(program);
  const whole = sparsity === "none" || dimension === 0;
  const cliques = whole ? [Array.from({ length: dimension }, (_, i) => i)] : interactionCliques(program);
  for (const { length } of cliques) {
    const count = countMonomials(length, 2 * order);
    if (count <= MAX_CLIQUE_MOMENTS) continue;
    throw new LimitError(
      `At order ${order}, ${length} variables that interact have ${count} moments, but at most ${MAX_CLIQUE_MOMENTS} fit.`,
    );
  }
  return cliques;
}

/** Returns a function that lists the cliques with all the variables of a constraint. There always is one. */
function cliqueFinder(cliques: number[][]): (constraint: Polynomial) => number[][] {
  const byVariable: number[][][] = [];
  for (const clique of cliques) {
    for (const i of clique) {
      byVariable[i] ??= [];
      byVariable[i].push(clique);
    }
  }
  return (constraint) => {
    const variables = variablesOf(constraint);
    if (variables.length === 0) return [[]];
    return byVariable[variables[0]].filter((clique) => variables.every((i) => clique.includes(i)));
  };
}

/** L(g vv') ⪰ 0. */
function localizingMatrix(g: Polynomial, basis: readonly Monomial[], table: MomentTable): SemidefiniteBlock {
  const size = (g.terms.length * basis.length * (basis.length + 1)) / 2;
  const [variables, rows, columns] = [0, 1, 2].map(() => new Int32Array(size));
  const values = new Float64Array(size);
  for (let j = 0, k = 0; j < basis.length; j++) {
    for (let i = j; i < basis.length; i++) {
      for (const term of g.terms) {
        variables[k] = table.numberOf(term.variables, basis[i], basis[j]);
        rows[k] = i;
        columns[k] = j;
        // The block is Σ yₖFₖ − F₀.
        values[k] = variables[k] < 0 ? -term.coefficient : term.coefficient;
        k++;
      }
    }
  }
  return { order: basis.length, variables, rows, columns, values };
}

/**
 * Drops each v whose square occurs only on diagonals of moment matrices. Nothing holds that moment down, so the row of v
 * is zero in every sum-of-squares certificate: the bound stays the same, and the dual loses a face that stalls
 * interior-point methods. `table` has the monomials of the objective and the constraints.
 */
function pruneBases(bases: Monomial[][], table: MomentTable): Monomial[][] {
  const offDiagonal = new Set<string>();
  for (const basis of bases) {
    for (let i = 0; i < basis.length; i++) {
      for (let j = 0; j < i; j++) offDiagonal.add(keyOf(multiplyMonomials(basis[i], basis[j])));
    }
  }
  const isHeld = (square: Monomial) => table.has(square) || offDiagonal.has(keyOf(square));
  const pruned = bases.map((basis) => basis.filter((v) => isHeld(multiplyMonomials(v, v))));
  return pruned.some((basis, k) => basis.length < bases[k].length) ? pruneBases(pruned, table) : pruned;
}
