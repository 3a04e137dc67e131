import { rankUpdate, symmetricEigen, symmetricEigenvalues } from "@minorant/linalg";
import { smat, svec, svecIndex, svecLength } from "@minorant/matrix";
import type { ModelBlock } from "../subproblem.js";

/** The multipliers of a block without second-order cones: nonnegative entries and semidefinite matrices of one total trace. */
export class Spectraplex {
  readonly end: number;
  private readonly matrices: { readonly order: number; readonly start: number; readonly end: number }[] = [];
  /** Where the nonnegative entries end. */
  private readonly split: number;

  constructor(
    readonly block: ModelBlock,
    readonly start: number,
  ) {
    const { values, semidefinite = [] } = block;
    this.end = start + values.length;
    this.split = semidefinite.reduce((rest, order) => rest - svecLength(order), this.end);
    for (const order of semidefinite) {
      const first = this.matrices.at(-1)?.end ?? this.split;
      this.matrices.push({ order, start: first, end: first + svecLength(order) });
    }
  }

  /** Writes the block's start at the right trace, or the centre of the set if it has none. */
  begin(x: Float64Array): void {
    x.set(this.block.start ?? [], this.start);
    let trace = x.subarray(this.start, this.split).reduce((sum, entry) => sum + entry, 0);
    for (const { order, start } of this.matrices)
      for (let i = 0; i < order; i++) trace += x[start + svecIndex(order, i, i)];
    if (trace > 0) for (let j = this.start; j < this.end; j++) x[j] *= this.block.trace / trace;
    else this.project(x);
  }

  /** The most that x'w can be on the set. */
  support(w: Float64Array): number {
    let top = w.subarray(this.start, this.split).reduce((most, entry) => Math.max(most, entry), -Infinity);
    for (const { order, start, end } of this.matrices)
      top = Math.max(top, symmetricEigenvalues(smat(w.subarray(start, end)))[order - 1]);
    return this.block.trace * top;
  }

  /** Moves x to the nearest point of the set: all eigenvalues fall by one level, and stop at 0. */
  project(x: Float64Array): void {
    const spectra = this.matrices.map(({ start, end }) => symmetricEigen(smat(x.subarray(start, end))));
    const all = [...x.subarray(this.start, this.split), ...spectra.flatMap(({ values }) => [...values])];
    // Measured from the top, so that the trace is not lost beside large eigenvalues.
    const [top] = all.sort((a, b) => b - a);
    let level = -this.block.trace;
    for (let k = 1; k < all.length && all[k] - top > level; k++) level += (all[k] - top - level) / (k + 1);
    const lowered = (value: number) => Math.max(value - top - level, 0);
    for (let j = this.start; j < this.split; j++) x[j] = lowered(x[j]);
    this.matrices.forEach(({ order, start, end }, m) => {
      const { values, vectors } = spectra[m];
      for (let k = 0; k < order; k++) {
        const root = Math.sqrt(lowered(values[k]));
        for (let at = k * order; at < (k + 1) * order; at++) vectors.data[at] *= root;
      }
      svec(rankUpdate(vectors), x.subarray(start, end));
    });
  }
}
