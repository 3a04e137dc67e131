import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConicProblem } from "../problem.js";
import type { BlockDual, Duals } from "../solution.js";
import { largestSize, Sums } from "../sums.js";
import { patternOf } from "./activities.js";
import { type CancelOptions, cancel, chooseNearlyCancelled } from "./cancellation.js";
import { forEachCone, isCurved } from "./cone-membership.js";
import { entriesOf } from "./lagrangian.js";

/** A factor is multiplied out for polishing up to this order. */
const LARGEST_EXPANDED_ORDER = 2000;
/** The diagonal of a factor's product is raised by this share, since a singular matrix has no room to be polished in. */
const FACTOR_ROOM = 1e-5;

/** A further correction has worked if it leaves this share of the last digit of each sum's terms. */
const FURTHER = 1e-9;

/** The multipliers as one vector: rows, conic rows, and the positions of the blocks that hold data. */
export class MultiplierVector {
  /** The gradient of the combination is this matrix times the vector. */
  private readonly matrix: SparseMatrix;
  private readonly given: Float64Array;
  private readonly blocks: readonly Float64Array[];
  private readonly firstBlock: number;
  private values: Float64Array;

  static fits({ semidefinite }: Duals): boolean {
    return semidefinite.every(({ kind, order }) => kind === "dense" || order <= LARGEST_EXPANDED_ORDER);
  }

  constructor(
    private readonly form: ConicProblem,
    duals: Duals,
  ) {
    const { costs, rows, conic, semidefinite } = form;
    const builder = new SparseBuilder();
    builder.addMatrix(0, 0, rows.matrix.transpose());
    builder.addMatrix(0, rows.matrix.rows, conic.matrix.transpose());
    this.firstBlock = rows.matrix.rows + conic.matrix.rows;
    let first = this.firstBlock;
    for (const block of semidefinite) {
      const { triangle, positions } = patternOf(block);
      block.variables.forEach((j, k) => {
        if (j >= 0)
          builder.add(j, first + positions[k], (block.rows[k] === block.columns[k] ? 1 : 2) * block.values[k]);
      });
      first += triangle.nonzeros;
    }
    this.matrix = builder.build(costs.length, first);
    this.blocks = duals.semidefinite.map(expanded);
    this.given = new Float64Array(first);
    this.given.set(duals.rows);
    this.given.set(duals.conic, rows.matrix.rows);
    this.forEachPosition((at, block, i, j) => {
      this.given[at] = this.blocks[block][i + j * semidefinite[block].order];
    });
    this.values = this.given;
  }

  /** Goes back to the given multipliers, without those whose terms are below `level` of the largest. Counts the rest. */
  restart(level: number): number {
    const sizes = new Float64Array(this.given.length);
    this.matrix.forEach((value, _, k) => {
      sizes[k] = Math.max(sizes[k], Math.abs(value * this.given[k]));
    });
    const threshold = level * largestSize(sizes);
    // A multiplier of a constant has no terms. It stays, since the other entries of its cone may need it.
    this.values = this.given.map((value, k) => (sizes[k] > 0 && sizes[k] < threshold ? 0 : value));
    this.clearFaces();
    return this.values.reduce((count, value) => count + Number(value !== 0), 0);
  }

  chooseNearlyCancelled(chosen: Uint8Array): void {
    chooseNearlyCancelled(this.matrix, this.values, chosen);
  }

  /** Cancels the `chosen` variables, starting from the multipliers as they were moved into their cones. */
  cancel(chosen: Uint8Array, { rows, conic }: Duals, options: Omit<CancelOptions, "weights">): void {
    const { values } = this;
    values.set(rows);
    values.set(conic, rows.length);
    this.values = cancel(this.matrix, chosen, values, { ...options, weights: this.weights() });
    this.clearFaces();
  }

  /** The share of itself by which a multiplier must change to take out what is left of some sums. */
  neededChange(sums: readonly number[]): number {
    const { matrix, values } = this;
    const chosen = new Uint8Array(matrix.rows);
    for (const j of sums) chosen[j] = 1;
    const left = new Sums(matrix.rows).addProduct(matrix, values);
    // The remainders are magnified, so that the correction has all its digits.
    const target = new Sums(matrix.rows);
    for (let j = 0; j < matrix.rows; j++) target.add(j, left.values[j], 1 / Number.EPSILON);
    const weights = this.weights();
    const correction = cancel(matrix, chosen, new Float64Array(values.length), { weights, target, isThorough: true });
    const reached = new Sums(matrix.rows).addProduct(matrix, correction);
    const isMet = (j: number) => Math.abs(reached.minus(j, target.values[j])) <= FURTHER * left.sizes[j];
    if (!sums.every(isMet)) return Infinity;
    return Number.EPSILON * largestSize(correction.map((change, k) => change && change / weights[k]));
  }

  private weights(): Float64Array {
    const { values } = this;
    const weights = values.map(Math.abs);
    this.forEachPosition((at, _, __, ___, first, second) => {
      weights[at] = Math.sqrt(values[first]) * Math.sqrt(values[second]);
    });
    return weights;
  }

  duals(): Duals {
    const { form, values } = this;
    const semidefinite = form.semidefinite.map(({ order }, block): BlockDual => {
      return { kind: "dense", order, values: this.blocks[block].slice() };
    });
    this.forEachPosition((at, block, i, j) => {
      const { order, values: entries } = semidefinite[block];
      entries[i + j * order] = entries[j + i * order] = values[at];
    });
    for (const { order, values: entries } of semidefinite) {
      for (let i = 0; i < order; i++) {
        if (entries[i * (order + 1)] !== 0) continue;
        for (let j = 0; j < order; j++) entries[i + j * order] = entries[j + i * order] = 0;
      }
    }
    const firstConic = form.rows.matrix.rows;
    return {
      bounds: new Float64Array(form.costs.length),
      rows: values.slice(0, firstConic),
      conic: values.slice(firstConic, this.firstBlock),
      semidefinite,
    };
  }

  /** Where a head of a cone or a diagonal entry of a block is gone, so are the entries that it bounds. */
  private clearFaces(): void {
    const { form, values } = this;
    forEachCone(form.conic.cones, (cone, start, end) => {
      if (!isCurved(cone)) return;
      const z = values.subarray(form.rows.matrix.rows + start, form.rows.matrix.rows + end);
      const heads = "exponents" in cone ? cone.exponents.length : cone.kind === "rotatedSecondOrder" ? 2 : 1;
      if (z.subarray(0, heads).every((value) => value > 0)) return;
      for (let i = 0; i < heads; i++) z[i] = Math.max(0, z[i]);
      if (cone.kind === "exponential") z.set([0, Math.max(0, z[1]), 0]);
      else if (cone.kind === "dualExponential") z.set([0, 0, Math.min(0, z[2])]);
      else z.fill(0, heads);
    });
    this.forEachPosition((at, _, __, ___, first, second) => {
      if (!(values[first] > 0 && values[second] > 0)) values[at] = 0;
    });
  }

  /** Visits entry (i, j) of each block, with its place in the vector and the places of its two diagonal entries. */
  private forEachPosition(
    visit: (at: number, block: number, i: number, j: number, first: number, second: number) => void,
  ): void {
    let at = this.firstBlock;
    this.form.semidefinite.forEach((data, block) => {
      const { triangle } = patternOf(data);
      const start = at;
      triangle.forEach((_, i, j) => {
        visit(at++, block, i, j, start + triangle.columnStarts[i], start + triangle.columnStarts[j]);
      });
    });
  }
}

function expanded(dual: BlockDual): Float64Array {
  const { kind, order } = dual;
  const entry = entriesOf(dual, order);
  const values = new Float64Array(order * order);
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) values[i + j * order] = values[j + i * order] = entry(i, j);
    if (kind === "factor") values[j * (order + 1)] *= 1 + FACTOR_ROOM;
  }
  return values;
}
