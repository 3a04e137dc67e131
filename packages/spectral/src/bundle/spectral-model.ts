// The cutting model of Helmberg and Rendl, "A spectral bundle method for semidefinite programming" (2000).
// λmax(M) is the largest ⟨M, X⟩ over all X ⪰ 0 of trace 1. The model allows only X = αW + PVP' in each block.
import type { Center, Cut, CuttingModel, Evaluation, ModelChange, OracleHint, PreparedChange } from "@minorant/bundle";
import { addScaled, dot, type Vector, vectorDot } from "@minorant/linalg";
import { DenseMatrix } from "@minorant/matrix";
import type { ModelBlock } from "@minorant/qp";
import { changeSubspaces, type SpectralChange } from "./change.js";
import type { RitzPairs, SpectralBlock } from "./data/block.js";
import { type PrimalKind, type PrimalMatrix, PrimalStore } from "./data/primal.js";
import { joinedProjection } from "./data/projection.js";
import { chooseSize, ritzCount, sizeLimit } from "./size.js";
import { restoreSubspace, saveSubspace } from "./snapshot.js";
import { Subspace } from "./subspace.js";

export interface ModelSettings {
  readonly primal: PrimalKind;
  /** The most vectors in a block's subspace. */
  readonly maxSubspaceSize?: number;
  readonly seed: number;
  /** The size against which the oracle's precision is measured, given the last eigenvalue. */
  readonly magnitude: (eigenvalue: number) => number;
  /** Called when the model has taken a solution of the subproblem. */
  readonly onSolution?: () => void;
}

export class SpectralModel implements CuttingModel<readonly PrimalMatrix[], SpectralChange, readonly RitzPairs[]> {
  subspaces: readonly Subspace[];
  private received:
    | { readonly pairs: readonly RitzPairs[]; readonly point: Float64Array; readonly value: number }
    | undefined;
  /** The last point with a descent step, and its eigenvalue. */
  center: { readonly point: Float64Array; readonly value: number } | undefined;

  constructor(
    blocks: readonly SpectralBlock[],
    private readonly settings: ModelSettings,
  ) {
    this.subspaces = blocks.map(Subspace.empty);
  }

  query(point: Float64Array, hint: OracleHint): readonly RitzPairs[] | Promise<readonly RitzPairs[]> {
    const valueTolerance = hint.relativePrecision * this.settings.magnitude(this.received?.value ?? 0);
    const answers = this.subspaces.map(({ block, state: { basis, ritzVectors } }) => {
      const count = ritzCount(basis.columns, block.order, sizeLimit(block, this.settings.maxSubspaceSize));
      const start = new DenseMatrix(block.order, basis.columns + ritzVectors.columns);
      start.data.set(ritzVectors.data);
      start.data.set(basis.data, ritzVectors.data.length);
      return block.eigenpairs(point, { count, start, valueTolerance, threshold: hint.nullStepBound });
    });
    return answers.some((answer) => answer instanceof Promise) ? Promise.all(answers) : (answers as RitzPairs[]);
  }

  receive(point: Float64Array, pairs: readonly RitzPairs[]): Evaluation<readonly PrimalMatrix[]> {
    const top = pairs.reduce((best, { values }, b) => (values[0] > pairs[best].values[0] ? b : best), 0);
    const blocks = this.subspaces.map(({ block }) => block);
    const vector = pairs[top].vectors.column(0).clone();
    const projection = blocks[top].project(vector);
    const [offsets, columns] = [projection.offsets, projection.columns()];
    const value = Math.max(pairs[top].values[0], offsets[0] + vectorDot(columns[0], point));
    this.received = { pairs, point, value };
    const primal = () =>
      blocks.map((block, b) =>
        this.emptyPrimal(block).toPrimal(this.settings.primal, 0, b === top ? vector : new DenseMatrix(block.order, 0)),
      );
    return { value, cut: lazyCut(offsets[0], columns[0], primal) };
  }

  update(isDescentStep: boolean): void {
    const { received, settings } = this;
    if (!received) return;
    if (isDescentStep) this.center = received;
    const spectra = this.subspaces.map((subspace) => subspace.spectrum().values);
    const largest = spectra.reduce((most, values) => Math.max(most, values[0] ?? 0), 0);
    this.subspaces = this.subspaces.map((subspace, b) => {
      const { kept, added } = chooseSize(
        subspace.block,
        spectra[b],
        largest,
        sizeLimit(subspace.block, settings.maxSubspaceSize),
      );
      return subspace.updated(received.point, received.pairs[b], kept, added, this.emptyPrimal(subspace.block));
    });
  }

  blocks({ point }: Center): ModelBlock[] {
    const aggregates = this.subspaces.flatMap(({ state: { aggregate, aggregateWeight } }) =>
      aggregate ? [{ ...aggregate, weight: aggregateWeight }] : [],
    );
    // A subspace of one vector is a single cut, which goes with the aggregates.
    const ordered = this.ordered();
    const operator = joinedProjection(ordered.map(({ projection }) => projection));
    const heights = addScaled(1, operator.offsets, operator.transposedTimes(point));
    return [
      {
        columns: aggregates.map(({ subgradient }) => subgradient),
        operator,
        values: [...aggregates.map(({ offset, subgradient }) => offset + dot(subgradient, point)), ...heights],
        start: [...aggregates.map(({ weight }) => weight), ...ordered.flatMap(({ state }) => [...state.weights])],
        semidefinite: this.subspaces.map(({ state }) => state.basis.columns).filter((size) => size > 1),
        trace: 1,
      },
    ];
  }

  setMultipliers([x]: readonly Float64Array[]): void {
    let at = 0;
    const aggregateWeights = this.subspaces.map(({ state }) => (state.aggregate ? x[at++] : 0));
    const weights = new Map<Subspace, Float64Array>();
    for (const subspace of this.ordered()) {
      weights.set(subspace, x.slice(at, at + subspace.state.weights.length));
      at += subspace.state.weights.length;
    }
    this.subspaces = this.subspaces.map((subspace, b) =>
      subspace.with({ aggregateWeight: aggregateWeights[b], weights: weights.get(subspace) }),
    );
    this.settings.onSolution?.();
  }

  aggregate(): Cut<readonly PrimalMatrix[]> | undefined {
    const total = this.subspaces.reduce((sum, subspace) => sum + subspace.trace, 0);
    if (!(total > 0)) return undefined;
    const subspaces = this.subspaces.map((subspace) => subspace.scaled(1 / total));
    const subgradient = new Float64Array(subspaces[0].block.dimension);
    const offset = subspaces.reduce((sum, subspace) => sum + subspace.addCut(subspace.state.weights, subgradient), 0);
    const primalOf = (subspace: Subspace) => {
      const { aggregate, aggregateWeight } = subspace.state;
      return (aggregate?.primal ?? this.emptyPrimal(subspace.block)).toPrimal(
        this.settings.primal,
        aggregateWeight,
        subspace.factor(),
      );
    };
    return lazyCut(offset, subgradient, () => subspaces.map(primalOf));
  }

  /** An estimate of the Hessian's diagonal at the centre, from the blocks that can give one. */
  curvature(): Float64Array | undefined {
    const { center } = this;
    if (!center) return undefined;
    const curvature = new Float64Array(center.point.length);
    for (const subspace of this.subspaces) {
      const { aggregate, aggregateWeight } = subspace.state;
      const rest =
        aggregate?.primal.diagonal().map((entry) => aggregateWeight * entry) ?? new Float64Array(subspace.block.order);
      subspace.block.addCurvature?.(center.point, { level: center.value, factor: subspace.factor(), rest }, curvature);
    }
    return curvature;
  }

  reset(): void {
    this.subspaces = this.subspaces.map(({ block }) => Subspace.empty(block));
    this.center = undefined;
  }

  clearAggregates(): void {
    this.subspaces = this.subspaces.map((subspace) => subspace.with({ aggregate: undefined, aggregateWeight: 0 }));
  }

  prepareChange(change: ModelChange<SpectralChange>): PreparedChange {
    const { subspaces, keepsValues } = changeSubspaces(this.subspaces, change, this.settings.seed);
    const commit = () => {
      const { center } = this;
      this.subspaces = subspaces;
      this.received = undefined;
      this.center = center && {
        value: center.value,
        point: Float64Array.from(change.arguments.sources, (source) => center.point[source] ?? 0),
      };
    };
    return { keepsValues, commit };
  }

  snapshot(): unknown {
    return this.subspaces.map(saveSubspace);
  }

  restore(snapshot: unknown): void {
    this.subspaces = this.subspaces.map(({ block }, b) =>
      restoreSubspace(block, this.emptyPrimal(block), (snapshot as unknown[])[b]),
    );
  }

  /** The subspaces in the order of their columns. */
  private ordered(): Subspace[] {
    const isCone = ({ state }: Subspace) => state.basis.columns > 1;
    return [...this.subspaces.filter((subspace) => !isCone(subspace)), ...this.subspaces.filter(isCone)];
  }

  private emptyPrimal({ order, support }: SpectralBlock): PrimalStore {
    return new PrimalStore(order, this.settings.primal === "dense" ? undefined : support);
  }
}

/** Few cuts are ever asked for their primal, which is far larger than the rest. */
function lazyCut<Primal>(offset: number, subgradient: Vector, primal: () => Primal): Cut<Primal> {
  return {
    offset,
    subgradient,
    get primal() {
      return primal();
    },
  };
}
