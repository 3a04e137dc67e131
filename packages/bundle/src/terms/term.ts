import { DimensionError, InputError } from "@minorant/core";
import { addVector, type Vector } from "@minorant/linalg";
import { IndexChange } from "@minorant/modifications";
import type { Metric, ModelBlock } from "@minorant/qp";
import type { Center, Cut, CuttingModel, Evaluation, ModelChange, PreparedChange } from "../interfaces.js";
import { absoluteDot, cutValue, reachOf } from "../models/cuts.js";
import { type OracleChange, PolyhedralModel } from "../models/polyhedral.js";
import { isPromise } from "../models/response.js";
import { type Oracle, OracleError, type OracleResult } from "../oracle.js";
import { AffineMap } from "./affine-map.js";
import {
  type ConvexFunction,
  checkFunctionOptions,
  createModel,
  type FunctionChange,
  type FunctionOptions,
} from "./options.js";
import { Penalty } from "./penalty.js";
import { pullBackQuadratic } from "./quadratic-part.js";

/** An evaluation, with where and how precisely it was made. */
export interface Visit<Primal = unknown> extends Center, Evaluation<Primal> {
  /** How much of the value the cuts have added to what an inexact oracle said. */
  readonly noise: number;
}

/** An oracle's answer on its way back. */
export interface Answer {
  readonly point: Float64Array;
  readonly precision: number;
  readonly response: unknown;
}

/** A change of the variables, with its inverse map and the centre that it leaves. */
export interface VariableChange {
  readonly variables: IndexChange;
  readonly oldToNew: Int32Array;
  readonly center: Float64Array;
}

const NO_CUTS: readonly never[] = [];

/** One summand, factor · f(Ay + b) or its penalty. It carries points to f's model, and cuts back. */
export class Term<Primal = unknown> {
  readonly name: string;
  readonly model: CuttingModel<Primal, unknown>;
  readonly penalty: Penalty | undefined;
  factor: number;
  calls = 0;
  /** The number of f's arguments. */
  dimension: number;
  center: Visit<Primal> | undefined;
  candidate: Visit<Primal> | undefined;
  /** The model, if it is an oracle's. */
  readonly polyhedral: PolyhedralModel<unknown> | undefined;
  /** Whether the sum's batch function answers for it. */
  readonly isInBatch: boolean;
  /** The constraints that f has revealed of its domain. */
  domain: readonly DomainCut[] = NO_CUTS;
  /** The value of the term's own model at the candidate, or NaN. */
  modelValue = Number.NaN;
  private map: AffineMap | undefined;
  private readonly dynamic: boolean;
  private lastBlocks: readonly ModelBlock[] = [];

  constructor(
    f: ConvexFunction<Primal, unknown>,
    options: FunctionOptions & { name: string },
    variables: number,
    isInBatch = false,
  ) {
    checkFunctionOptions(options);
    const { factor = 1, task = "objective", transform, maxBundleSize } = options;
    this.name = options.name;
    this.factor = factor;
    this.map = transform && AffineMap.from(transform, variables);
    this.dimension = this.map?.dimension ?? variables;
    const context = { dimension: this.dimension, maxBundleSize, isPenalty: task !== "objective" };
    this.model = createModel(f, context, isInBatch);
    this.polyhedral = this.model instanceof PolyhedralModel ? this.model : undefined;
    const isSampled = this.polyhedral !== undefined;
    this.penalty = task === "objective" ? undefined : new Penalty(task === "adaptivePenalty", factor, isSampled);
    this.isInBatch = isInBatch && !("createModel" in f);
    this.dynamic = options.dynamic ?? (!transform && (f as Partial<Oracle>).extendSubgradient !== undefined);
  }

  /** What f's value adds to the objective. */
  contribution(value: number): number {
    return this.factor * (this.penalty ? Math.max(value, 0) : value);
  }

  /** The size of the numbers behind that contribution. Arguments that an offset has made small are no more exact for it. */
  magnitudeAt({ value, cut }: Evaluation<Primal>): number {
    const offset = this.map?.offset;
    return this.factor * ((cut.magnitude ?? Math.abs(value)) + (offset ? absoluteDot(cut.subgradient, offset) : 0));
  }

  /** `limit` is the null step bound for the term's contribution. */
  query(y: Float64Array, precision: number, limit: number): Answer | Promise<Answer> {
    const point = this.argumentsAt(y);
    const nullStepBound = Math.max(limit / this.factor, this.penalty ? 0 : -Infinity);
    this.calls++;
    const response = this.guard(() => this.model.query(point, { relativePrecision: precision, nullStepBound }));
    if (!isPromise(response)) return { point, precision, response };
    return Promise.resolve(response).then(
      (settled) => ({ point, precision, response: settled }),
      (error) => Promise.reject(this.blame(error)),
    );
  }

  /** In place of `query`, for an oracle whose result has come in a batch. */
  accept(y: Float64Array, precision: number, result: OracleResult | undefined): Answer {
    const point = this.argumentsAt(y);
    this.calls++;
    const response = this.guard(() => this.polyhedral?.read(point, result as OracleResult));
    return { point, precision, response };
  }

  receive({ point, precision, response }: Answer): Visit<Primal> {
    const { value, cut } = this.guard(() => this.model.receive(point, response));
    const noise = this.polyhedral?.isInexact ? Math.max(this.polyhedral.valueAt(point) - value, 0) : 0;
    this.candidate = { point, precision, value: value + noise, cut, noise };
    return this.candidate;
  }

  /** A vector of f's arguments as one of the variables. */
  pullBack(g: Vector): Vector {
    return this.map?.pullBack(g) ?? g;
  }

  /** f's arguments at these variables. */
  argumentsAt(y: Float64Array): Float64Array {
    return this.map?.apply(y) ?? y;
  }

  /** Adds weight · cut, as a function of the variables, to a subgradient, and returns its offset. */
  addCut({ offset, subgradient }: Cut, weight: number, into: Float64Array): number {
    if (this.map) return weight * offset + this.map.addPulledBack(weight, subgradient, into);
    addVector(weight, subgradient, into);
    return weight * offset;
  }

  blocks(): readonly ModelBlock[] {
    const { center, map, penalty, factor } = this;
    if (!center) throw new InputError(`The function ${this.name} has not been evaluated at the centre.`);
    const own = this.guard(() => this.model.blocks(center));
    if (this.polyhedral?.isInexact) this.raiseCenter(center, own[0].values);
    const mapped = map ? own.map((block) => map.pullBackBlock(block)) : own;
    this.lastBlocks = penalty ? [this.guard(() => penalty.wrap(mapped))] : mapped;
    return factor === 1 ? this.lastBlocks : this.lastBlocks.map((block) => ({ ...block, trace: factor * block.trace }));
  }

  /** The matrix of the term's exact quadratic part, in the variables. */
  quadraticPart(variables: number): Metric | undefined {
    const own = this.model.quadraticPart?.();
    return own && pullBackQuadratic(own, this.map, this.factor, variables);
  }

  /** The primal of f's aggregate, with the rays of the domain's constraints, each by its multiplier. */
  primalWithRays(primal: unknown): unknown {
    const rays = this.domain.filter(({ multiplier, cut }) => multiplier > 0 && cut.primal !== undefined);
    if (primal === undefined || rays.length === 0 || this.multiplier === 0) return primal;
    const weights = [1, ...rays.map(({ multiplier }) => multiplier / this.multiplier)];
    return this.polyhedral?.combinePrimals([primal, ...rays.map(({ cut }) => cut.primal)], weights);
  }

  get blockCount(): number {
    return this.lastBlocks.length;
  }

  setMultipliers(multipliers: readonly Float64Array[]): void {
    const { penalty, factor } = this;
    if (penalty) this.model.setMultipliers([penalty.unwrap(multipliers[0], this.lastBlocks[0])]);
    else
      this.model.setMultipliers(factor === 1 ? multipliers : multipliers.map((x) => x.map((entry) => entry / factor)));
  }

  /** The weight of f's aggregate in that of the whole objective. */
  get multiplier(): number {
    return this.factor * (this.penalty?.share ?? 1);
  }

  /** Whether an adaptive penalty's constraint is violated at the centre, by more than a relative move of `share` explains. */
  isViolated(share: number): boolean {
    const { center, penalty } = this;
    if (!center || !penalty?.isAdaptive || center.value <= 0) return false;
    return center.value > share * reachOf(center.cut.subgradient, center.point);
  }

  /** f's cut from the centre, at other variables. */
  linearValue(y: Float64Array): number {
    return this.center ? cutValue(this.center.cut, this.argumentsAt(y)) : Number.NaN;
  }

  /** Sets an adaptive penalty's factor to twice its multiplier. */
  adjustPenalty(): void {
    if (!this.penalty?.isAdaptive || this.multiplier === 0) return;
    this.factor = 2 * this.multiplier;
    this.penalty.share = 1 / 2;
  }

  /** What a batch means for f itself, if anything. */
  modelChange({ variables }: VariableChange, change: FunctionChange<unknown> = {}): ModelChange<unknown> | undefined {
    const { transform, data } = change;
    if (this.dynamic && (transform || change.arguments)) {
      throw new InputError(`The function ${this.name} is dynamic, so its arguments are the variables.`);
    }
    const own = this.dynamic ? variables : change.arguments;
    if (own && own.oldCount !== this.dimension) {
      throw new DimensionError(`The function ${this.name} has ${this.dimension} arguments, not ${own.oldCount}.`);
    }
    if (data === undefined && (!own || own.isIdentity)) return undefined;
    return { arguments: own ?? IndexChange.none(this.dimension), data };
  }

  /** `keepsValues` says whether the value at the centre still holds. */
  prepareChange(change: VariableChange, own: FunctionChange<unknown> = {}): PreparedChange {
    checkFunctionOptions({ factor: own.factor, maxBundleSize: own.maxBundleSize });
    const modelChange = this.modelChange(change, own);
    const map = this.changedMap(change, own);
    const point = map?.apply(change.center) ?? change.center;
    const dimension = modelChange?.arguments.newCount ?? this.dimension;
    if (point.length !== dimension) {
      throw new DimensionError(`The function ${this.name} would have ${dimension} arguments, but get ${point.length}.`);
    }
    const prepared = modelChange && this.model.prepareChange(modelChange);
    const { center } = this;
    const domain = modelChange ? this.changedDomain(modelChange) : this.domain;
    const keepsValues =
      center !== undefined &&
      (prepared?.keepsValues ?? true) &&
      isSamePoint(center.point, point, modelChange?.arguments);
    const commit = () => {
      prepared?.commit();
      if (own.maxBundleSize) this.model.resize?.(own.maxBundleSize);
      this.map = map;
      this.domain = domain;
      this.dimension = dimension;
      // The changed problem may be feasible, and the largest factor would make it crawl.
      this.factor = own.factor ?? (this.penalty?.isExhausted(this.factor) ? this.penalty.firstFactor : this.factor);
      this.center = keepsValues ? { ...center, point } : undefined;
      if (modelChange) this.candidate = undefined;
    };
    return { keepsValues, commit };
  }

  /** Runs the user's code or checks its answers, and names this function in any error. */
  guard<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw this.blame(error);
    }
  }

  /** A cut that lies above the centre's value shows that an inexact oracle's value was too low. */
  private raiseCenter(center: Visit<Primal>, heights: ArrayLike<number>): void {
    let value = center.value;
    for (let j = 0; j < heights.length; j++) value = Math.max(value, heights[j]);
    if (value > center.value) this.center = { ...center, value, noise: center.noise + value - center.value };
  }

  /** Constraints follow a change as cuts do. */
  private changedDomain(change: ModelChange<unknown>): readonly DomainCut[] {
    const carry = this.domain.length > 0 && this.polyhedral?.carrier(change as ModelChange<OracleChange<unknown>>);
    if (!carry) return NO_CUTS;
    return this.domain.flatMap((entry) => {
      const cut = carry(entry.cut);
      return cut ? [{ ...entry, cut }] : [];
    });
  }

  private changedMap({ variables, oldToNew }: VariableChange, { transform }: FunctionChange<unknown>) {
    if (transform) return AffineMap.from(transform, variables.newCount);
    if (this.dynamic || variables.isIdentity) return this.map;
    return (this.map ?? AffineMap.from({}, variables.oldCount)).follow(variables, oldToNew);
  }

  blame(error: unknown): OracleError {
    return new OracleError(this.name, this.calls, error instanceof Error ? error.message : String(error), {
      cause: error,
    });
  }
}

/** Whether the points agree on the arguments that stay, and are 0 on those that come and go. */
function isSamePoint(before: Float64Array, after: Float64Array, change?: IndexChange): boolean {
  if (!change) return before.every((entry, i) => entry === after[i]);
  const oldToNew = change.oldToNew();
  return (
    before.every((entry, i) => entry === (oldToNew[i] < 0 ? 0 : after[oldToNew[i]])) &&
    change.appendedIndices().every((i) => after[i] === 0)
  );
}

/** An affine function of a term's arguments that is at most 0 on its domain. */
export interface DomainCut {
  readonly cut: Cut;
  multiplier: number;
  /** Subproblems since its multiplier was last positive. */
  idle: number;
  /** How far the trial points keep away from it. */
  margin: number;
}
