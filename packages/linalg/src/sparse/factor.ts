import { DimensionError, finish, InputError, LimitError, PivotError } from "@minorant/core";
import { type KernelHelpers, SupernodalPanel as Panel, SupernodalPlan as Plan } from "@minorant/kernels";
import { CliqueSum } from "./clique-sum.js";
import { eliminate, type PivotRule } from "./elimination.js";
import { layOutPanels, type Panels } from "./panels.js";
import type { SparseAnalysis } from "./symbolic.js";

/** A little under WebAssembly's address space. */
const MAX_BYTES = 2 ** 32 - 2 ** 17;

/**
 * What the sparse factorisations share: P A P' = L S L' with S = Diag(±1), in memory that is allocated once and
 * serves any number of matrices with the analysed pattern.
 */
export abstract class SparseFactor<Options> {
  /** The dense blocks on the cliques of the analysis. Each factorisation adds them to the entries that it is given. */
  readonly cliques: CliqueSum;
  protected readonly panels: Panels;
  private state: "empty" | "ready" = "empty";
  private failure = -1;
  /** Tells a stepped factorisation that a later one has taken over the memory. */
  private runs = 0;

  constructor(
    readonly analysis: SparseAnalysis,
    helpers?: KernelHelpers,
  ) {
    if (analysis.bytes > MAX_BYTES) {
      throw new LimitError(`The sparse factor needs ${(analysis.bytes / 2 ** 30).toFixed(1)} GiB, but at most 4 fit.`);
    }
    this.panels = layOutPanels(analysis, helpers);
    this.cliques = new CliqueSum(analysis, this.panels);
  }

  /** The row and column at which the last factorisation failed, or −1. */
  get failedPivot(): number {
    return this.failure;
  }

  /** Factorises the matrix that has `values` in the order of the pattern's entries. A failure throws a `PivotError`. */
  factorize(values: Float64Array, options?: Options): this {
    if (this.tryFactorize(values, options)) return this;
    throw new PivotError(this.describeFailure(this.failure), this.failure);
  }

  /** As `factorize`, but returns false at the first pivot that fails. */
  tryFactorize(values: Float64Array, options?: Options): boolean {
    return finish(this.factorizeSteps(values, options));
  }

  /** `tryFactorize` in short steps, each of which yields the share of the columns done. The caller may stop at any. */
  *factorizeSteps(values: Float64Array, options?: Options): Generator<number, boolean, unknown> {
    const { entryPlaces } = this.panels;
    if (values.length < entryPlaces.length || values.length > this.analysis.pattern.rowIndices.length) {
      throw new DimensionError(`The pattern has ${entryPlaces.length} entries, but there are ${values.length} values.`);
    }
    const rule = this.pivotRule(options);
    const run = ++this.runs;
    this.state = "empty";
    this.failure = -1;
    const steps = this.assembleAndEliminate(values, options, rule);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      yield step.value / this.analysis.order;
      if (run !== this.runs) throw new InputError("This factorisation cannot go on, because a later one has started.");
    }
    if (step.value < 0) this.state = "ready";
    else this.failure = this.analysis.permutation[step.value];
    return step.value < 0;
  }

  /** Solves A x = b. `into` may be `b` itself. */
  solve(b: Float64Array, { into = new Float64Array(b.length) }: { into?: Float64Array } = {}): Float64Array {
    const { order, permutation } = this.analysis;
    if (b.length !== order || into.length !== order) {
      throw new DimensionError(
        `The matrix has order ${order}, but the vectors have ${b.length} and ${into.length} entries.`,
      );
    }
    this.requireFactor();
    const { heap, plan, vector } = this.panels;
    const { f64, kernels } = heap;
    const x = vector >>> 3;
    for (let k = 0; k < order; k++) f64[x + k] = b[permutation[k]];
    kernels.solveForward(plan, vector);
    kernels.solveBackward(plan, vector);
    for (let k = 0; k < order; k++) into[permutation[k]] = f64[x + k];
    return into;
  }

  /** log |det A|. */
  logDeterminant(): number {
    this.requireFactor();
    const { values, pivotPlaces } = this.panels;
    return 2 * pivotPlaces.reduce((sum, place) => sum + Math.log(values[place]), 0);
  }

  /** Checks the options. It is called before anything is changed. */
  protected abstract pivotRule(options: Options | undefined): PivotRule;
  protected abstract shiftDiagonal(options: Options | undefined): void;
  protected abstract describeFailure(pivot: number): string;

  protected requireFactor(): void {
    if (this.state !== "ready") throw new InputError("There is no factor: no factorisation has run to its end.");
  }

  private *assembleAndEliminate(entries: Float64Array, options: Options | undefined, rule: PivotRule) {
    const { values } = this.panels;
    // New memory is zero already, and pages that a failed factorisation never reaches are never touched.
    if (this.analysis.cliques?.length) yield* this.cliques.copyTo(values);
    else if (this.runs > 1) values.fill(0);
    this.addEntries(entries);
    this.shiftDiagonal(options);
    return yield* eliminate(this.panels, rule);
  }

  private addEntries(entries: Float64Array): void {
    const { heap, plan, records, values, entryPlaces } = this.panels;
    for (let p = 0; p < entryPlaces.length; p++) values[entryPlaces[p]] += entries[p];
    for (let at = Panel.waiting; at < records.length; at += Panel.fields) records[at] = 0;
    heap.i32[plan / 4 + Plan.replaced] = 0;
  }
}
