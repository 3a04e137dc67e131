import { symmetricEigen } from "@minorant/linalg";
import { DenseMatrix, SparseBuilder, SparseMatrix } from "@minorant/matrix";
import {
  type ConeSpec,
  type ConicProblem,
  type Duals,
  projectOntoCones,
  type SemidefiniteBlock,
} from "@minorant/problem";

/** A multiplier below this share of the largest one is the interior-point method's noise. */
const NEGLIGIBLE = 1e-6;
/** A point violates a cone if it lies this far outside, relative to its size. */
const VIOLATION = 1e-8;
/** Cones and blocks up to this size start with cuts along every axis, or pair of axes. */
const SMALL = 12;
/** A slope γ beyond this would give a cut whose coefficients span more digits than the simplex method can keep. */
const STEEPEST = 1e4;
/** The eigenvectors of one block that become cuts at a time. They are dense. */
const MAX_EIGENVECTORS = 8;
/** Cuts that agree to this many digits are the same. */
const KEY_DIGITS = 7;

interface PlacedCone {
  readonly cone: ConeSpec;
  readonly start: number;
  /** For a second-order cone that is split: the first of its extra variables π. */
  readonly firstPart?: number;
}

/** Σ terms[j]·x[j] + terms[−1]. */
type Form = Map<number, number>;

/**
 * A polyhedral relaxation of a conic problem. Each z in a dual cone gives the cut z's ≥ 0 (Coey, Lubin and Vielma).
 * A second-order cone 2ab ≥ ‖w‖² is split into a ≥ Σπᵢ and 2πᵢb ≥ wᵢ², whose cuts πᵢ ≥ γwᵢ − γ²b/2 combine into
 * exponentially many cuts on the whole cone (Vielma, Dunning, Huchette and Lubin).
 */
export class OuterModel {
  private readonly builder = new SparseBuilder();
  private readonly lower: number[];
  private readonly upper: number[];
  private readonly known = new Set<string>();
  private readonly cones: PlacedCone[] = [];
  private readonly byRow: SparseMatrix;
  private dimension: number;

  /** `source` has a linear objective and no quadratic rows. */
  constructor(private readonly source: ConicProblem) {
    const { rows, conic, costs } = source;
    this.builder.addMatrix(0, 0, rows.matrix);
    this.lower = Array.from(rows.lower);
    this.upper = Array.from(rows.upper);
    this.byRow = conic.matrix.transpose();
    this.dimension = costs.length;
    let start = 0;
    for (const cone of conic.cones) {
      this.place(cone, start);
      start += cone.dimension;
    }
    for (const block of source.semidefinite) this.startBlock(block);
  }

  get rows(): number {
    return this.lower.length;
  }

  problem(): ConicProblem {
    const { source, dimension } = this;
    const extended = (values: Float64Array, fill: number) => {
      const result = new Float64Array(dimension).fill(fill);
      result.set(values);
      return result;
    };
    return {
      sense: source.sense,
      offset: source.offset,
      integers: source.integers,
      costs: extended(source.costs, 0),
      lower: extended(source.lower, 0),
      upper: extended(source.upper, Infinity),
      rows: {
        matrix: this.builder.build(this.rows, dimension),
        lower: Float64Array.from(this.lower),
        upper: Float64Array.from(this.upper),
        quadratic: [],
      },
      conic: { matrix: SparseMatrix.zeros(0, dimension), offset: new Float64Array(0), cones: [] },
      semidefinite: [],
    };
  }

  /** Adds form ≥ 0, or form = 0, unless it is there already. */
  add(form: Form, equality = false): void {
    const constant = form.get(-1) ?? 0;
    const terms = [...form].filter(([j, value]) => j >= 0 && value !== 0);
    if (terms.length === 0 && (equality ? constant === 0 : constant >= 0)) return;
    const key = [[-1, constant], ...terms].map(([j, value]) => `${j} ${value.toPrecision(KEY_DIGITS)}`).join();
    if (!equality && this.known.size === this.known.add(key).size) return;
    for (const [j, value] of terms) this.builder.add(this.rows, j, value);
    this.lower.push(-constant);
    this.upper.push(equality ? -constant : Infinity);
  }

  /** The cuts of multipliers or of a ray. With them the model proves what the multipliers prove. */
  addDuals({ conic, semidefinite }: Duals): void {
    const z = projectOntoCones(this.source.conic.cones, conic, true);
    const floor = NEGLIGIBLE * largest(z);
    for (const placed of this.cones) {
      const part = z.subarray(placed.start, placed.start + placed.cone.dimension);
      if (largest(part) > floor) this.cut(placed, part);
    }
    semidefinite.forEach(({ kind, order, values: entries }, k) => {
      if (kind !== "dense") return;
      const { values, vectors } = symmetricEigen(new DenseMatrix(order, order, entries));
      for (let i = order - 1; i >= Math.max(0, order - MAX_EIGENVECTORS); i--) {
        if (values[i] > NEGLIGIBLE * values[order - 1])
          this.cutBlock(this.source.semidefinite[k], vectors.column(i).data);
      }
    });
  }

  /** Cuts `x` off from each cone that it violates, by the nearest point of the polar cone. */
  separate(x: Float64Array): void {
    const { matrix, offset, cones } = this.source.conic;
    const negated = offset.map((value) => -value);
    matrix.forEach((value, i, j) => {
      negated[i] -= value * x[j];
    });
    const z = projectOntoCones(cones, negated, true);
    for (const placed of this.cones) {
      const [start, end] = [placed.start, placed.start + placed.cone.dimension];
      const part = z.subarray(start, end);
      if (largest(part) > VIOLATION * (1 + largest(negated.subarray(start, end)))) this.cut(placed, part);
    }
    for (const block of this.source.semidefinite) {
      const { values, vectors } = symmetricEigen(valueOfBlock(block, x));
      const floor = -VIOLATION * (1 + largest(values));
      for (let i = 0; i < MAX_EIGENVECTORS && values[i] < floor; i++) this.cutBlock(block, vectors.column(i).data);
    }
  }

  private place(cone: ConeSpec, start: number): void {
    const { kind, dimension } = cone;
    if (kind === "zero" || kind === "nonnegative") {
      for (let i = 0; i < dimension; i++) this.add(this.combine(start + i, [1]), kind === "zero");
      return;
    }
    const head = kind === "secondOrder" ? 1 : kind === "rotatedSecondOrder" ? 2 : dimension;
    const parts = dimension - head;
    const placed = { cone, start, ...(parts > 1 && { firstPart: this.dimension }) };
    this.cones.push(placed);
    if (placed.firstPart !== undefined) {
      this.dimension += parts;
      const sum = this.combine(start, this.factors(placed).a);
      for (let i = 0; i < parts; i++) sum.set(placed.firstPart + i, -1);
      this.add(sum);
      this.add(this.combine(start, this.factors(placed).b));
      for (const slope of kind === "secondOrder" ? [1, -1, parts ** -0.5, -(parts ** -0.5)] : []) {
        this.cutParts(placed, new Float64Array(parts).fill(slope));
      }
    } else if (dimension <= SMALL) {
      for (let k = 0; k < 2 * dimension; k++) {
        const axis = new Float64Array(dimension);
        axis[k >> 1] = k % 2 === 0 ? 1 : -1;
        const z = projectOntoCones([cone], axis, true);
        if (largest(z) > NEGLIGIBLE) this.cut(placed, z);
      }
    }
  }

  /** a and b of 2ab ≥ ‖w‖², as weights of the cone's first rows. A constant makes the better b. */
  private factors({ cone, start }: PlacedCone): { a: number[]; b: number[] } {
    if (cone.kind === "secondOrder") return { a: [0.5], b: [1] };
    const { columnStarts } = this.byRow;
    return columnStarts[start] === columnStarts[start + 1] ? { a: [0, 1], b: [1, 0] } : { a: [1, 0], b: [0, 1] };
  }

  private cut(placed: PlacedCone, z: Float64Array): void {
    if (placed.firstPart !== undefined) {
      // The multiplier of a is z₀ in an upright cone, where it is tightest at ‖z₁…‖.
      const { a } = this.factors(placed);
      const tail = z.subarray(a.length);
      const weight = a.length === 1 ? Math.sqrt(tail.reduce((sum, w) => sum + w * w, 0)) : z[a.indexOf(1)];
      const slopes = tail.map((w) => -w / weight);
      if (largest(slopes) <= STEEPEST) {
        this.cutParts(placed, slopes);
        return;
      }
    }
    const size = largest(z);
    this.add(
      this.combine(
        placed.start,
        z.map((value) => value / size),
      ),
    );
  }

  private cutParts(placed: PlacedCone, slopes: Float64Array): void {
    const { b } = this.factors(placed);
    const { start, firstPart = 0 } = placed;
    const floor = Math.max(1 / STEEPEST, NEGLIGIBLE * largest(slopes));
    slopes.forEach((slope, i) => {
      if (Math.abs(slope) < floor) return;
      const form = this.combine(
        start,
        b.map((weight) => (weight * slope * slope) / 2),
      );
      this.add(this.combine(start + b.length + i, [-slope], form).set(firstPart + i, 1));
    });
  }

  /** Adds the conic rows from `start` on, with the given weights. */
  private combine(start: number, weights: ArrayLike<number>, form: Form = new Map()): Form {
    const { columnStarts, rowIndices, values } = this.byRow;
    for (let i = 0; i < weights.length; i++) {
      accumulate(form, -1, weights[i] * this.source.conic.offset[start + i]);
      for (let k = columnStarts[start + i]; k < columnStarts[start + i + 1]; k++) {
        accumulate(form, rowIndices[k], weights[i] * values[k]);
      }
    }
    return form;
  }

  /** A nonnegative diagonal, and in a small block the directions eᵢ ± eⱼ. */
  private startBlock(block: SemidefiniteBlock): void {
    const { order } = block;
    for (let i = 0; i < order; i++) {
      for (let j = order <= SMALL ? 0 : i; j <= i; j++) {
        for (const sign of [1, -1]) {
          const v = new Float64Array(order);
          v[j] = sign;
          v[i] = 1;
          this.cutBlock(block, v);
        }
      }
    }
  }

  /** v'(Σ xⱼFⱼ − F₀)v ≥ 0. */
  private cutBlock({ variables, rows, columns, values }: SemidefiniteBlock, vector: Float64Array): void {
    const v = vector.map((entry) => (Math.abs(entry) < 1 / STEEPEST ? 0 : entry));
    const form: Form = new Map();
    values.forEach((value, k) => {
      const term = (rows[k] === columns[k] ? 1 : 2) * value * v[rows[k]] * v[columns[k]];
      accumulate(form, variables[k], variables[k] < 0 ? -term : term);
    });
    this.add(form);
  }
}

function accumulate(form: Form, variable: number, value: number): void {
  if (value !== 0) form.set(variable, (form.get(variable) ?? 0) + value);
}

function largest(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

function valueOfBlock({ order, variables, rows, columns, values }: SemidefiniteBlock, x: Float64Array): DenseMatrix {
  const matrix = new DenseMatrix(order, order);
  values.forEach((value, k) => {
    const sum = matrix.get(rows[k], columns[k]) + (variables[k] < 0 ? -value : value * x[variables[k]]);
    matrix.set(rows[k], columns[k], sum);
    matrix.set(columns[k], rows[k], sum);
  });
  return matrix;
}
