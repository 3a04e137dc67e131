// The constraints that oracles reveal of their domains. They enter the subproblem as further rows of the ground set.
import { SparseBuilder } from "@minorant/matrix";
import { GroundSet } from "../ground-set.js";
import type { Cut } from "../interfaces.js";
import { cutValue, forEachEntry, isSameCut, reachOf } from "../models/cuts.js";
import type { DomainCut, Term } from "./term.js";

/**
 * An oracle that names a known constraint again allows no rounding error, so the row gets a margin, as a share of its
 * size. A margin costs accuracy, so it starts small and grows each time.
 */
const MARGIN = { first: 1e-14, growth: 100, last: 1e-9 };

/** A constraint that has been idle for so long is dropped, but only once there are more than a vertex could need. */
const MAX_IDLE = 100;

/** Whether a constraint says nothing, as that of an infinite value alone. */
export const isTrivial = ({ offset, subgradient }: Cut): boolean =>
  offset <= 0 && (subgradient instanceof Float64Array ? subgradient : subgradient.values).every((entry) => entry === 0);

function widerMargin({ cut, margin }: DomainCut, again: Cut, point: Float64Array): number {
  const last = MARGIN.last * reachOf(cut.subgradient, point);
  const first = MARGIN.first * ((cut.magnitude ?? 0) + (again.magnitude ?? 0));
  return margin > last / 2 ? margin : Math.min(Math.max(MARGIN.growth * margin, first) || last, last);
}

/** The ground set within the known constraints of all terms. */
export class Domain {
  /** In the order of their rows, which follow those of the ground set. */
  private cuts: DomainCut[] = [];
  private cached: { readonly ground: GroundSet; readonly region: GroundSet } | undefined;

  constructor(private readonly terms: readonly Term[]) {}

  region(ground: GroundSet): GroundSet {
    if (this.cached?.ground !== ground) this.cached = { ground, region: this.restrict(ground) };
    return this.cached.region;
  }

  /** After the terms' constraints or transforms have changed. */
  invalidate(): void {
    this.cached = undefined;
  }

  /** Whether the region is smaller than the constraints require, so that its emptiness proves nothing. */
  get hasMargins(): boolean {
    return this.cuts.some(({ margin }) => margin > 0);
  }

  /** Takes in the constraints of the terms whose candidates are infinite. Returns whether the region has shrunk. */
  update(dimension: number): boolean {
    const isCrowded = this.cuts.length > 2 * dimension;
    let hasGrown = false;
    for (const term of this.terms) {
      if (isCrowded && term.domain.length > 0) term.domain = term.domain.filter(({ idle }) => idle <= MAX_IDLE);
      const { candidate, domain } = term;
      if (candidate?.value !== Infinity || isTrivial(candidate.cut)) continue;
      const known = domain.find(({ cut }) => isSameCut(cut, candidate.cut));
      if (known) {
        const margin = widerMargin(known, candidate.cut, candidate.point);
        if (margin <= known.margin) continue;
        known.margin = margin;
      } else term.domain = [...domain, { cut: candidate.cut, multiplier: 0, idle: 0, margin: 0 }];
      hasGrown = true;
    }
    if (hasGrown || isCrowded) this.invalidate();
    return hasGrown;
  }

  /** Takes the multipliers of all rows of the last region. */
  setMultipliers(rowMultipliers: Float64Array): void {
    const first = rowMultipliers.length - this.cuts.length;
    this.cuts.forEach((entry, k) => {
      entry.multiplier = Math.max(-rowMultipliers[first + k], 0);
      entry.idle = entry.multiplier > 0 ? 0 : entry.idle + 1;
    });
  }

  /** What the margins add to the optimum, by these multipliers of all rows. */
  costOfMargins(rowMultipliers: Float64Array): number {
    const first = rowMultipliers.length - this.cuts.length;
    return this.cuts.reduce((sum, { margin }, k) => sum + margin * Math.abs(rowMultipliers[first + k]), 0);
  }

  private restrict(ground: GroundSet): GroundSet {
    const revealing = this.terms.filter((term) => term.domain.length > 0);
    this.cuts = revealing.flatMap((term) => term.domain);
    if (revealing.length === 0) return ground;
    const { rows } = ground.data;
    const builder = new SparseBuilder();
    rows.matrix.forEach((value, row, column) => {
      builder.add(row, column, value);
    });
    const upper = Array.from(rows.upper);
    const origin = new Float64Array(ground.dimension);
    for (const term of revealing) {
      const shift = term.argumentsAt(origin);
      for (const { cut, margin } of term.domain) {
        forEachEntry(term.pullBack(cut.subgradient), (column, value) => {
          if (value !== 0) builder.add(upper.length, column, value);
        });
        upper.push(-cutValue(cut, shift) - margin);
      }
    }
    const lower = new Float64Array(upper.length).fill(-Infinity);
    lower.set(rows.lower);
    const matrix = builder.build(upper.length, ground.dimension);
    const margins = [...Array.from(rows.upper, () => 0), ...this.cuts.map(({ margin }) => margin)];
    return new GroundSet({ ...ground.data, rows: { matrix, lower, upper: Float64Array.from(upper) } }, margins);
  }
}
