import { SparseMatrix } from "@minorant/matrix";
import { definiteShift, projectOntoCones } from "./membership.js";
import type { ConicProblem, SemidefiniteBlock } from "./problem.js";
import { INFINITE_BOUND, Sums, Worst } from "./sums.js";

/**
 * The worst violation of a constraint, relative to the constraint's largest term plus a floor. The floor is 1 for a
 * point. For a ray, the constants drop out and the floor is `rayFloor` times the constraint's largest coefficient.
 */
export function primalError(problem: ConicProblem, x: Float64Array, rayFloor?: number): Worst {
  const meter = new PrimalMeter(x, rayFloor);
  meter.measureVariables(problem);
  meter.measureRows(problem);
  meter.measureCones(problem);
  problem.semidefinite.forEach((block, k) => {
    meter.measureBlock(block, k);
  });
  return meter.worst;
}

class PrimalMeter {
  readonly worst = new Worst();
  /** The factor of the constants. */
  private readonly weight: number;

  constructor(
    private readonly x: Float64Array,
    private readonly rayFloor?: number,
  ) {
    this.weight = rayFloor === undefined ? 1 : 0;
  }

  measureVariables({ lower, upper, variableNames }: ConicProblem): void {
    const { x, worst } = this;
    for (let j = 0; j < x.length; j++) {
      const scale = this.floor(1) + Math.abs(x[j]);
      worst.note(this.outside(x[j], lower[j], upper[j], scale), "the bound of variable", j, variableNames);
    }
  }

  measureRows({ rows }: ConicProblem): void {
    const { x } = this;
    const sums = new Sums(rows.matrix.rows).addProduct(rows.matrix, x);
    for (const { row, first, second, values } of rows.quadratic) {
      values.forEach((value, k) => {
        sums.add(row, (first[k] === second[k] ? 0.5 : 1) * value * x[first[k]] * x[second[k]]);
      });
    }
    const floors = this.floors(rows.matrix);
    for (let i = 0; i < floors.length; i++) {
      const error = this.outside(sums.values[i], rows.lower[i], rows.upper[i], floors[i] + sums.sizes[i]);
      this.worst.note(error, "row", i, rows.names);
    }
  }

  measureCones({ conic: { matrix, offset, cones } }: ConicProblem): void {
    if (matrix.rows === 0) return;
    const sums = new Sums(matrix.rows).addProduct(matrix, this.x);
    for (let i = 0; i < offset.length; i++) sums.add(i, this.weight * offset[i]);
    const nearest = projectOntoCones(cones, sums.values, false);
    const floors = this.floors(matrix);
    let start = 0;
    cones.forEach(({ kind, dimension }, k) => {
      const width = kind === "zero" || kind === "nonnegative" ? 1 : dimension;
      for (const end = start + dimension; start < end; start += width) {
        let distance = 0;
        let scale = 0;
        for (let i = start; i < start + width; i++) {
          distance = Math.max(distance, Math.abs(sums.values[i] - nearest[i]));
          scale = Math.max(scale, floors[i] + sums.sizes[i]);
        }
        if (distance !== 0) this.worst.note(distance / scale, "cone", k);
      }
    });
  }

  measureBlock({ order, variables, rows, columns, values }: SemidefiniteBlock, index: number): void {
    const terms = new Float64Array(values.length);
    let size = 0;
    let coefficient = 0;
    for (let k = 0; k < values.length; k++) {
      terms[k] = values[k] * (variables[k] < 0 ? -this.weight : this.x[variables[k]]);
      size = Math.max(size, Math.abs(terms[k]));
      if (variables[k] >= 0) coefficient = Math.max(coefficient, Math.abs(values[k]));
    }
    const shift = definiteShift(SparseMatrix.fromTriplets(order, order, rows, columns, terms), size);
    if (shift !== 0) this.worst.note(shift / (this.floor(coefficient) + size), "semidefinite block", index);
  }

  private outside(value: number, lower: number, upper: number, scale: number): number {
    const below = lower > -INFINITE_BOUND ? this.weight * lower - value : 0;
    const above = upper < INFINITE_BOUND ? value - this.weight * upper : 0;
    const violation = Math.max(below, above, 0);
    return violation === 0 ? 0 : violation / Math.max(scale, this.weight * Math.abs(below > above ? lower : upper));
  }

  private floor(coefficient: number): number {
    return this.rayFloor === undefined ? 1 : this.rayFloor * coefficient;
  }

  private floors(matrix: SparseMatrix): Float64Array {
    if (this.rayFloor === undefined) return new Float64Array(matrix.rows).fill(1);
    return new Sums(matrix.rows).addProduct(matrix, new Float64Array(matrix.columns).fill(this.rayFloor)).sizes;
  }
}
