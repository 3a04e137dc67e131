import { SparseLdl } from "@minorant/linalg";
import type { KktPlan } from "./plan.js";

type LdlOptions = NonNullable<ConstructorParameters<typeof SparseLdl>[1]>;

/** The rounding error of a pivot, as a share of its diagonal entry. */
const ROUNDING = 1e-15;
/** A pivot with the wrong sign raises the level of regularisation by this factor, up to the last level… */
const GROWTH = 30;
const LAST_LEVEL = 1e12;
/** …and each new matrix starts this much lower than the last one ended. */
const DECAY = 3;
/** The ordering may pivot on a node that has little but its regularisation, if nodes of both signs are kept. */
const MIXED_FACTOR = 10;

/**
 * A symmetric quasi-definite matrix with a fixed pattern, and its factorisation. The factor is that of a slightly
 * regularised matrix, so a caller who needs full accuracy refines the solutions.
 */
export class KktSystem {
  /** The diagonal, with its signs, and the single entries in the order of the structure. The caller fills both. */
  readonly diagonal: Float64Array;
  readonly entries: Float64Array;
  /** The least size by which to move each diagonal entry away from zero. */
  readonly regularization: Float64Array;
  /** The reduced matrix, without the dense blocks. */
  private readonly values: Float64Array;
  private readonly factor: SparseLdl;
  /** The columns of the condensed nodes, each divided by its pivot. */
  private readonly multipliers: Float64Array;
  private readonly vector: Float64Array;
  private readonly shifts: Float64Array;
  private readonly inversePivots: Float64Array;
  private readonly mixed: boolean;
  private level = 1;

  constructor(
    private readonly plan: KktPlan,
    { helpers }: Pick<LdlOptions, "helpers"> = {},
  ) {
    const { structure, kept, analysis, pattern, couplings } = plan;
    this.diagonal = new Float64Array(structure.signs.length);
    this.regularization = new Float64Array(structure.signs.length);
    this.inversePivots = new Float64Array(plan.condensed.length);
    this.entries = new Float64Array(structure.rows.length);
    this.values = new Float64Array(pattern.rowIndices.length);
    this.factor = new SparseLdl(analysis, { signs: kept.map((node) => structure.signs[node]), helpers });
    this.mixed = kept.some((node) => structure.signs[node] !== structure.signs[kept[0]]);
    this.multipliers = new Float64Array(couplings.length);
    this.vector = new Float64Array(kept.length);
    this.shifts = new Float64Array(kept.length);
  }

  /** Sets the dense blocks to zero. Each factorisation needs this first, and then the blocks anew. */
  clearBlocks(): void {
    this.values.fill(0);
    this.factor.cliques.clear();
  }

  /** Adds to a column of a block, from its diagonal down, the numbers of `source` at `from`, `from + stride`, …. */
  addBlockColumn(block: number, column: number, source: Float64Array, from: number, stride: number): void {
    this.factor.cliques.addColumn(block, column, source, from, stride);
  }

  /** Factorises in short steps. Returns false if no regularisation helps, as for a matrix that holds NaN. */
  *factorize(): Generator<unknown, boolean, unknown> {
    this.addCondensed();
    this.addKept();
    for (this.level = Math.max(1, this.level / DECAY); this.level <= LAST_LEVEL; this.level *= GROWTH) {
      if (!this.chooseShifts()) return false;
      if (yield* this.factor.factorizeSteps(this.values, { staticRegularization: this.shifts })) return true;
    }
    return false;
  }

  /** A definite matrix can fail only by the rounding of its diagonal. An indefinite one fails by small pivots too. */
  private chooseShifts(): boolean {
    const { values, shifts, level, mixed, regularization } = this;
    const { kept, pattern } = this.plan;
    const { cliques } = this.factor;
    const relative = ROUNDING * (mixed ? Math.sqrt(level) : level);
    const absolute = mixed ? MIXED_FACTOR * level : 1;
    for (let j = 0; j < kept.length; j++) {
      shifts[j] =
        relative * Math.abs(values[pattern.columnStarts[j]] + cliques.diagonal(j)) + absolute * regularization[kept[j]];
      if (!(shifts[j] < Infinity)) return false;
    }
    return true;
  }

  /** Overwrites b with the x of Kx = b. */
  solve(b: Float64Array): void {
    const { vector, multipliers, inversePivots } = this;
    const { kept, condensed, cliques } = this.plan;
    const { starts, members } = cliques;
    for (let i = 0; i < kept.length; i++) vector[i] = b[kept[i]];
    for (let k = 0; k < condensed.length; k++) {
      const value = b[condensed[k]];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) vector[members[p]] -= multipliers[p] * value;
    }
    this.factor.solve(vector, { into: vector });
    for (let i = 0; i < kept.length; i++) b[kept[i]] = vector[i];
    for (let k = 0; k < condensed.length; k++) {
      let value = b[condensed[k]] * inversePivots[k];
      for (let p = starts[k], end = starts[k + 1]; p < end; p++) value -= multipliers[p] * vector[members[p]];
      b[condensed[k]] = value;
    }
  }

  /** Subtracts aa'/d for each condensed node with the column a and the pivot d. */
  private addCondensed(): void {
    const { values, entries, multipliers, diagonal, regularization } = this;
    const { condensed, couplings, slots, structure } = this.plan;
    const { starts } = this.plan.cliques;
    for (let k = 0, slot = 0; k < condensed.length; k++) {
      const node = condensed[k];
      const inverse = 1 / (diagonal[node] + structure.signs[node] * regularization[node]);
      this.inversePivots[k] = inverse;
      const end = starts[k + 1];
      for (let p = starts[k]; p < end; p++) multipliers[p] = entries[couplings[p]] * inverse;
      for (let p = starts[k]; p < end; p++) {
        const entry = entries[couplings[p]];
        for (let q = p; q < end; q++) values[slots[slot++]] -= entry * multipliers[q];
      }
    }
  }

  private addKept(): void {
    const { values, entries, diagonal } = this;
    const { kept, pairs, slots, pattern } = this.plan;
    for (let j = 0; j < kept.length; j++) values[pattern.columnStarts[j]] += diagonal[kept[j]];
    // A pair has three slots, of which the middle one lies off the diagonal.
    for (let k = 0, slot = slots.length - 3 * pairs.length + 1; k < pairs.length; k++, slot += 3) {
      values[slots[slot]] += entries[pairs[k]];
    }
  }
}
