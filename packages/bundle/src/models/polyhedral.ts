import { InputError } from "@minorant/core";
import type { ModelBlock } from "@minorant/qp";
import type {
  Center,
  Cut,
  CuttingModel,
  Evaluation,
  ModelChange,
  ModelContext,
  OracleHint,
  PreparedChange,
} from "../interfaces.js";
import type { Oracle, OracleResult } from "../oracle.js";
import { type BundleEntry, CutBundle } from "./cut-bundle.js";
import { absoluteDot, cutValue, isEqual, type PrimalCombiner, renumbering } from "./cuts.js";
import { combineNumbers } from "./primals.js";
import { isPromise, type Reading, readResponse, VALUE_SLACK } from "./response.js";
import { readEntries } from "./subgradient.js";

/** How the cuts of an oracle follow a change. */
export interface OracleChange<Primal> {
  /** Rewrites a stored primal, when the primal problem has changed. It runs before `extendSubgradient`. */
  readonly extendPrimal?: (primal: Primal) => Primal;
}

/** Gives the cut that follows from an old one, or nothing if it is no longer valid. */
export type CutCarrier<Primal> = (cut: Cut<Primal>) => Cut<Primal> | undefined;

/** The rounding error of a cut's value, relative to the sum of its terms' sizes, with room for the oracle's own. */
const ROUNDING_SLACK = 1e-12;

/** An oracle gets a copy of the point. If it answers at once and leaves that unchanged, the next of a sum gets the same. */
let lent: { readonly point: Float64Array; readonly copy: Float64Array } | undefined;
/** Only a short copy costs more to allocate than to compare. */
const SHORT_POINT = 256;

/** The maximum of the minorants that an oracle has returned. */
export class PolyhedralModel<Primal> implements CuttingModel<Primal, OracleChange<Primal>, Reading<Primal>> {
  readonly bundle: CutBundle<Primal>;
  readonly combinePrimals: PrimalCombiner<Primal>;
  readonly isInexact: boolean;
  readonly isCostly: boolean;
  /** The seconds that the last `query` spent in the oracle itself. */
  oracleSeconds = 0;
  private received: Cut<Primal>[] = [];

  constructor(
    private readonly oracle: Oracle<Primal>,
    { dimension, maxBundleSize }: ModelContext,
  ) {
    this.combinePrimals = oracle.combinePrimals?.bind(oracle) ?? (combineNumbers as PrimalCombiner<Primal>);
    this.isInexact = oracle.inexact === true;
    this.isCostly = oracle.costly === true;
    this.bundle = new CutBundle(dimension, this.combinePrimals, maxBundleSize);
  }

  /** The answer is copied at once, because the next oracle of a sum may write into the same arrays. */
  query(point: Float64Array, hint: OracleHint): Reading<Primal> | Promise<Reading<Primal>> {
    const copy = lent?.point === point && isEqual(lent.copy, point) ? lent.copy : point.slice();
    const loan = lent?.copy === copy ? lent : { point, copy };
    lent = undefined;
    const began = performance.now();
    const result = this.oracle.evaluate(copy, hint);
    this.oracleSeconds = (performance.now() - began) / 1000;
    if (isPromise(result)) return Promise.resolve(result).then((settled) => this.read(point, settled));
    if (point.length <= SHORT_POINT) lent = loan;
    return this.read(point, result);
  }

  read(point: Float64Array, result: OracleResult<Primal>): Reading<Primal> {
    return readResponse(point, result, this.received[0]?.subgradient);
  }

  receive(_: Float64Array, { value, cuts }: Reading<Primal>): Evaluation<Primal> {
    this.received = value < Infinity ? cuts : [];
    return { value, cut: cuts[0] };
  }

  update(): void {
    this.bundle.add(this.received);
  }

  /** The model's value at a point. The function's is no lower, whatever an inexact oracle says. */
  valueAt(point: Float64Array): number {
    let value = -Infinity;
    for (const { cut } of this.bundle.entries) value = Math.max(value, cutValue(cut, point));
    return value;
  }

  blocks(center: Center): ModelBlock[] {
    const block = this.bundle.block(center.point);
    if (this.isInexact) return [block];
    for (let j = 0; j < block.values.length; j++) {
      if (block.values[j] <= center.value) continue;
      const fault = findContradiction(this.bundle.entries[j].cut, center);
      if (!fault) continue;
      // Without the false cuts the solver can go on, should the caller wish to.
      this.bundle.keep(({ cut }) => !findContradiction(cut, center));
      throw fault;
    }
    return [block];
  }

  setMultipliers([multipliers]: readonly Float64Array[]): void {
    this.bundle.setMultipliers(multipliers);
  }

  aggregate(): Cut<Primal> | undefined {
    return this.bundle.aggregate();
  }

  resize(maxBundleSize: number): void {
    this.bundle.maxSize = maxBundleSize;
  }

  reset(): void {
    this.bundle.replace([]);
  }

  clearAggregates(): void {
    this.bundle.keep((entry) => !entry.isAggregate);
  }

  prepareChange(change: ModelChange<OracleChange<Primal>>): PreparedChange {
    const carry = this.carrier(change);
    const entries = this.bundle.entries.flatMap((entry) => {
      const cut = carry(entry.cut);
      return cut ? [{ ...entry, cut }] : [];
    });
    const commit = () => {
      this.bundle.dimension = change.arguments.newCount;
      this.bundle.replace(entries);
    };
    // A changed primal problem has other values, and a model that has lost all its cuts needs an evaluation too.
    const isEmptied = entries.length === 0 && this.bundle.entries.length > 0;
    return { keepsValues: !isEmptied && !change.data?.extendPrimal, commit };
  }

  carrier(change: ModelChange<OracleChange<Primal>>): CutCarrier<Primal> {
    const { oracle } = this;
    const extendPrimal = change.data?.extendPrimal;
    const appended = change.arguments.appendedIndices();
    const renumber = change.arguments.isIdentity ? undefined : renumbering(change.arguments);
    return ({ subgradient, primal: old, ...rest }) => {
      const primal = extendPrimal && old !== undefined ? extendPrimal(old) : old;
      if (appended.length === 0) return { ...rest, subgradient: renumber?.(subgradient) ?? subgradient, primal };
      const entries = primal === undefined ? undefined : oracle.extendSubgradient?.(primal, appended.slice());
      if (!entries || !renumber) return undefined;
      return { ...rest, subgradient: renumber(subgradient, readEntries(entries, appended.length)), primal };
    };
  }

  snapshot(): BundleEntry<Primal>[] {
    return this.bundle.entries.map((entry) => ({ ...entry }));
  }

  restore(snapshot: unknown): void {
    this.bundle.replace((snapshot as BundleEntry<Primal>[]).map((entry) => ({ ...entry })));
  }
}

/**
 * The error to throw if a cut lies above the known value at the centre, by more than precision and rounding explain.
 * `scale` is what the precision is relative to.
 */
export function findContradiction(
  cut: Cut,
  center: Center,
  scale = 1 + Math.abs(center.value),
): InputError | undefined {
  const { point, value, precision } = center;
  const height = cutValue(cut, point);
  const slack = (VALUE_SLACK + precision) * scale;
  const size = (cut.magnitude ?? 0) + absoluteDot(cut.subgradient, point);
  if (height <= value + slack + ROUNDING_SLACK * size) return undefined;
  return new InputError(
    `a minorant has the value ${height} at a point where the function's is ${value}, ` +
      "so a subgradient is wrong or the function is not convex.",
  );
}
