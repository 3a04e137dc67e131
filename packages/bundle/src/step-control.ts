// How long the steps are: the weight that the rule chooses, and the cases in which the method overrides it.

import { vectorDot } from "@minorant/linalg";
import type { StepReport } from "./interfaces.js";
import type { ObjectiveValue, Trial } from "./iterate.js";
import type { Settings } from "./settings.js";

/** The first step is predicted to gain this share of the value. */
const FIRST_GAIN = 0.3;
/** The weight changes by this factor where a step is too short to tell anything, or too long to be evaluated. */
const CORRECTION = 10;
/** Beyond these, the weight or its reciprocal would soon overflow. */
const SMALLEST_WEIGHT = 1e-290;
const LARGEST_WEIGHT = 1e290;
/** After so many trial points in a row outside the domain, the next lies only half as far along its step. */
const MISSES = 2;
/** In exact arithmetic every null step raises the subproblem's value. So many that do not mean that precision is used up. */
const MAX_FRUITLESS_STEPS = 40;

/** The part of the method's state that the control reads, with the weight that it sets. */
interface WeightedState {
  weight: number;
  readonly candidate: ObjectiveValue | undefined;
  readonly settings: Settings;
}

export class StepControl {
  /** The share of the step at which the trial point lies. On a curved domain, the full steps would all end outside. */
  share = 1;
  /** Whether the last trial point was outside the domain, with no new constraint to keep the next one away. */
  isBlocked = false;
  private misses = 0;
  /** Once the weight has been lowered by force, the rule may not raise it again before a descent step. */
  private maxWeight = Infinity;
  private watch = { weight: Infinity, error: 0, proximal: 0, fruitless: 0 };

  constructor(private readonly state: WeightedState) {}

  get isLengthened(): boolean {
    return this.maxWeight < Infinity;
  }

  /** The first weight does not depend on how f and y are scaled. Where the value says nothing, the step has length about 1. */
  start({ point, value, cut: { subgradient } }: ObjectiveValue): void {
    if (!Number.isNaN(this.state.weight)) return;
    const slope = Math.sqrt(vectorDot(subgradient, subgradient));
    const size = 1 + Math.sqrt(vectorDot(point, point));
    const wanted = (FIRST_GAIN * Math.abs(value)) / slope;
    const length = wanted > 1e-9 * size && wanted < 1e7 * size ? Math.min(wanted, 1e3 * size) : size;
    this.setWeight(slope === 0 ? 1 : slope / length);
  }

  /** Kiwiel's noise attenuation, for a prediction that is too small to be tested. False if no weight would help. */
  lengthen({ aggregate }: Trial): boolean {
    const subgradient = this.state.candidate?.cut.subgradient ?? aggregate;
    const hasCancelled = vectorDot(aggregate, aggregate) <= Number.EPSILON ** 2 * vectorDot(subgradient, subgradient);
    if (hasCancelled || this.state.weight < SMALLEST_WEIGHT) return false;
    this.state.weight /= CORRECTION;
    this.maxWeight = this.state.weight;
    return true;
  }

  afterStep(report: StepReport): void {
    if (report.isDescentStep) this.restart();
    this.setWeight(this.state.settings.nextWeight(report));
    this.share = Math.min(2 * this.share, 1);
    this.misses = 0;
    this.isBlocked = false;
  }

  /** After a trial point outside the domain. */
  afterMiss(hasNewConstraint: boolean): void {
    this.isBlocked = !hasNewConstraint;
    if (hasNewConstraint && ++this.misses % MISSES === 0) this.share /= 2;
    if (hasNewConstraint) return;
    this.maxWeight = Infinity;
    const { weight } = this.state;
    this.setWeight(CORRECTION * weight);
    if (this.state.weight <= weight) this.share /= CORRECTION;
  }

  /** After a descent step, or a change of the problem. */
  restart(): void {
    this.maxWeight = Infinity;
    this.watch.weight = Infinity;
  }

  /** Whether null steps have long stopped improving the model. */
  isFruitless({ weight, predictedDescent, length }: Trial): boolean {
    // The subproblem's value lies error + proximal below the centre's. A higher weight raises it without any new cut,
    // so the watched aggregate is valued at the present weight.
    const { watch } = this;
    const proximal = (weight * length * length) / 2;
    const error = predictedDescent - 2 * proximal;
    if (weight < watch.weight || error + proximal < watch.error + watch.proximal * (watch.weight / weight))
      this.watch = { weight, error, proximal, fruitless: 0 };
    return this.watch.fruitless++ >= MAX_FRUITLESS_STEPS;
  }

  private setWeight(weight: number): void {
    this.state.weight = Math.min(this.state.settings.limitWeight(weight), this.maxWeight, LARGEST_WEIGHT);
  }
}
