import { BlockLanczos, dot, multiply, SparseLowRankOperator, symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, SparseMatrix } from "@minorant/matrix";
import type { IndexChange } from "@minorant/modifications";
import type { RankOneTerm } from "../../form/form.js";
import { BilinearForms } from "./bilinear-forms.js";
import type { CurvatureEstimate, EigenRequest, Projection, RitzPairs, SpectralBlock } from "./block.js";
import { CONSTANT, type Coefficients, EntryList } from "./coefficients.js";
import { diagonalCurvature } from "./curvature.js";
import { EntryPattern } from "./entry-pattern.js";
import { type PrimalStore, placeOf, supportOf } from "./primal.js";
import { AffineProjection } from "./projection.js";

/** Up to this order, or this multiple of the wanted pairs, a full decomposition is cheaper than Lanczos. */
const DENSE = { order: 80, perPair: 6 };

/** The residual that rounding allows, and a limit on the restarts that keeps one evaluation from holding up a run. */
const LANCZOS = { tolerance: 1e-13, maxIterations: 50 };

/** M(y) = C + Σ yᵢAᵢ, where each matrix is a sparse part on the common support plus rank-one terms. */
export class AffineBlock implements SpectralBlock {
  readonly order: number;
  /** Its values are the sparse part of C. */
  readonly support: SparseMatrix;
  private readonly entryColumns: Int32Array;
  /** The variables that occur, ascending. */
  readonly variables: Int32Array;
  /** Column k is the sparse part of the matrix of `variables[k]`, and row p stands for entry p of the support. */
  private readonly coefficients: SparseMatrix;
  /** Their `variable` is such a k, or `CONSTANT`. */
  readonly terms: readonly RankOneTerm[];
  readonly termVectors: DenseMatrix;
  readonly forms: BilinearForms;
  /** The entries of the support that some variable touches, and `coefficients` with only their rows. */
  readonly pattern: EntryPattern;
  readonly onPattern: SparseMatrix;
  private iterative: { operator: SparseLowRankOperator; lanczos: BlockLanczos } | undefined;

  constructor(
    entries: EntryList,
    readonly dimension: number,
    private seed: number,
  ) {
    const { order, terms } = entries;
    const [owners, rows, columns, values] = [
      entries.variables.view(),
      entries.rows.view(),
      entries.columns.view(),
      entries.values.view(),
    ];
    this.order = order;
    this.support = supportOf(order, rows, columns);
    this.entryColumns = new Int32Array(this.support.nonzeros);
    for (let j = 0; j < order; j++)
      this.entryColumns.fill(j, this.support.columnStarts[j], this.support.columnStarts[j + 1]);
    const sorted = Int32Array.from([...owners, ...terms.map((term) => term.variable)]).sort();
    this.variables = sorted.filter((variable, k) => variable !== CONSTANT && variable !== sorted[k - 1]);
    const local = new Map(Array.from(this.variables, (variable, k) => [variable, k]));
    const places = rows.map((row, k) => placeOf(this.support, row, columns[k]));
    for (let k = 0; k < places.length; k++) if (owners[k] === CONSTANT) this.support.values[places[k]] += values[k];
    const isVariable = (_: number, k: number) => owners[k] !== CONSTANT;
    const own = owners.filter(isVariable).map((variable) => local.get(variable) ?? CONSTANT);
    this.coefficients = SparseMatrix.fromTriplets(
      this.support.nonzeros,
      local.size,
      places.filter(isVariable),
      own,
      values.filter(isVariable),
    );
    this.forms = new BilinearForms(this.coefficients, this.support.rowIndices, this.entryColumns);
    const { columnStarts, rowIndices } = this.coefficients;
    const touched = rowIndices.toSorted().filter((place, k, all) => place !== all[k - 1]);
    const ranks = new Int32Array(this.support.nonzeros);
    for (const [k, place] of touched.entries()) ranks[place] = k;
    const pick = (from: Int32Array, indices: Int32Array) => indices.map((index) => from[index]);
    this.pattern = new EntryPattern(order, pick(this.support.rowIndices, touched), pick(this.entryColumns, touched));
    this.onPattern = new SparseMatrix(
      touched.length,
      local.size,
      columnStarts,
      pick(ranks, rowIndices),
      this.coefficients.values,
    );
    this.terms = terms.map((term) => ({ ...term, variable: local.get(term.variable) ?? CONSTANT }));
    this.termVectors = DenseMatrix.fromFunction(order, terms.length, (i, k) => terms[k].vector[i]);
  }

  eigenpairs(point: Float64Array, { count, ...request }: EigenRequest): RitzPairs {
    const { order, support, termVectors } = this;
    const { values, weights } = this.at(point);
    if (order <= Math.max(DENSE.order, DENSE.perPair * count))
      return this.denseEigenpairs(values, weights, Math.min(count, order));
    if (!this.iterative) {
      const operator = new SparseLowRankOperator(support, { vectors: termVectors, weights });
      this.iterative = { operator, lanczos: new BlockLanczos(operator) };
    }
    this.iterative.operator.setValues(values, weights);
    return this.iterative.lanczos.solve({
      ...request,
      blockSize: Math.max(count, 2),
      ...LANCZOS,
      seed: this.seed++,
    });
  }

  project(basis: DenseMatrix): Projection {
    return new AffineProjection(this, basis);
  }

  changed(change: IndexChange, coefficients: Coefficients = []): AffineBlock {
    const { support, entryColumns, variables } = this;
    const destinations = change.destinations();
    const entries = new EntryList(this.order);
    entries.addCoefficients(coefficients, destinations.subarray(change.oldCount));
    if (change.isIdentity) return this;
    // The zeros of C stay too, so that the primal is kept wherever it was.
    support.forEach((value, i, j) => {
      entries.addEntry(CONSTANT, i, j, value);
    });
    this.coefficients.forEach((value, place, k) => {
      const variable = destinations[variables[k]];
      if (variable >= 0) entries.addEntry(variable, support.rowIndices[place], entryColumns[place], value);
    });
    for (const term of this.terms) {
      if (term.variable === CONSTANT) entries.terms.push(term);
      else if (destinations[variables[term.variable]] >= 0)
        entries.terms.push({ ...term, variable: destinations[variables[term.variable]] });
    }
    return new AffineBlock(entries, change.newCount, this.seed);
  }

  innerProducts(wanted: Int32Array, primal: PrimalStore): Float64Array | undefined {
    const { support, entryColumns, variables, order } = this;
    const slots = new Map(Array.from(wanted, (variable, k) => [variable, k]));
    const products = new Float64Array(wanted.length);
    this.coefficients.forEach((value, place, k) => {
      const [slot, i, j] = [slots.get(variables[k]), support.rowIndices[place], entryColumns[place]];
      if (slot !== undefined) products[slot] += (i === j ? 1 : 2) * value * primal.get(i, j);
    });
    for (const { variable, weight, vector } of this.terms) {
      const slot = slots.get(variables[variable]);
      if (slot === undefined) continue;
      if (primal.support) return undefined;
      products[slot] += weight * dot(vector, multiply(new DenseMatrix(order, order, primal.values), vector));
    }
    return products.some(Number.isNaN) ? undefined : products;
  }

  addCurvature(point: Float64Array, estimate: CurvatureEstimate, into: Float64Array): void {
    const { order, support, terms, termVectors, forms } = this;
    const { values, weights } = this.at(point);
    const sparse = new SparseMatrix(order, order, support.columnStarts, support.rowIndices, values);
    const curvatures = diagonalCurvature({ sparse, terms, termVectors, weights, forms }, estimate);
    for (const [k, variable] of this.variables.entries()) into[variable] += curvatures[k];
  }

  /** The sparse part of M(point) on the support, and the weights of the rank-one terms. */
  private at(point: Float64Array): { values: Float64Array; weights: Float64Array } {
    const own = Float64Array.from(this.variables, (variable) => point[variable]);
    const values = multiply(this.coefficients, own, { into: this.support.values.slice(), beta: 1 });
    return {
      values,
      weights: Float64Array.from(
        this.terms,
        ({ variable, weight }) => weight * (variable === CONSTANT ? 1 : own[variable]),
      ),
    };
  }

  private denseEigenpairs(values: Float64Array, weights: Float64Array, count: number): RitzPairs {
    const { order, support, entryColumns, termVectors } = this;
    const weighted = DenseMatrix.fromFunction(order, weights.length, (i, t) => -weights[t] * termVectors.get(i, t));
    const negated = multiply(weighted, termVectors.transpose());
    for (let p = 0; p < values.length; p++) negated.data[support.rowIndices[p] + order * entryColumns[p]] -= values[p];
    const eigen = symmetricEigen(negated);
    return {
      values: eigen.values.slice(0, count).map((value) => -value),
      vectors: eigen.vectors.submatrix(0, 0, order, count).clone(),
    };
  }
}
