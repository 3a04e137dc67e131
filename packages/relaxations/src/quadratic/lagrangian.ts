// The Lagrangian of a block-separable quadratic program: Nowak, "Lagrangian decomposition of block-separable
// mixed-integer all-quadratic programs" (2005). A variable in a product is written as middle + radius · z with z² ≤ 1,
// or z² = 1 if it has two values. Each block gets a further z₀ with z₀² = 1, which makes its part a quadratic form.

import { InputError } from "@minorant/core";
import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { SemidefiniteBlock } from "@minorant/problem";
import { DisjointSets } from "../containers/disjoint-sets.js";
import { type QuadraticFunction, type QuadraticProgram, sizeOver } from "./program.js";

/** Variables that products link. Index 0 of its matrices is z₀, and index k + 1 is `variables[k]`. */
export interface QuadraticBlock {
  readonly variables: readonly number[];
  /** The multipliers that it depends on. The first ones are those of its own squares, in order. */
  readonly multipliers: readonly number[];
  /** The negated form: Σ yᵢFᵢ − F₀, over these multipliers. */
  readonly slack: SemidefiniteBlock;
  /** Whether all its squares are 1, so that ‖z‖² is constant. */
  readonly isOnSphere: boolean;
}

/** offset + costs'y + Σ z'(−slack)z over the blocks + (linear.costs + linear.matrix · y)'x over the other variables. */
export interface Lagrangian {
  readonly offset: number;
  readonly costs: Float64Array;
  /** 0 for the multiplier of an inequality, and −Infinity for that of an equation. */
  readonly lower: Float64Array;
  readonly blocks: readonly QuadraticBlock[];
  readonly linear: {
    readonly variables: readonly number[];
    readonly costs: Float64Array;
    readonly matrix: SparseMatrix;
  };
  readonly middle: Float64Array;
  readonly radius: Float64Array;
  /** Bounds on the rounding error of all this, as it affects the value: for the objective, and for a unit of each multiplier. */
  readonly errors: { readonly offset: number; readonly costs: Float64Array };
}

const OBJECTIVE = -1;

/** The operations that one term goes through before it is summed, the change of variables included. */
const ROUNDINGS_PER_TERM = 8;

/** The multipliers are those of each block's squares, block by block, and then those of the rows' finite sides. */
export function buildLagrangian(program: QuadraticProgram, nameOf: (variable: number) => string): Lagrangian {
  const { lower, upper, isInteger } = program;
  const groups = findBlocks(program, nameOf);
  const expansion = new Expansion(program, groups);
  const isTwoValued = (j: number) => isInteger[j] === 1 && upper[j] - lower[j] === 1;
  const floors: number[] = [];
  groups.forEach((variables, b) => {
    for (let k = 0; k <= variables.length; k++) {
      expansion.addSquare(b, k, floors.length);
      floors.push(k === 0 || isTwoValued(variables[k - 1]) ? -Infinity : 0);
    }
  });
  expansion.add(OBJECTIVE, program.objective, 1, 0);
  for (const row of program.rows) {
    // Rows are scaled to a size of about 1 over the box, so that all multipliers have the units of the objective.
    const scale = 2 ** -Math.round(Math.log2(expansion.spread(row) || 1));
    if (row.upper < Infinity)
      expansion.add(floors.push(row.lower === row.upper ? -Infinity : 0) - 1, row, -scale, row.upper);
    if (row.lower > -Infinity && row.lower !== row.upper) expansion.add(floors.push(0) - 1, row, scale, row.lower);
  }
  const blocks = groups.map((variables, b) => ({
    variables,
    isOnSphere: variables.every(isTwoValued),
    ...expansion.block(b),
  }));
  return { ...expansion.rest(floors.length), blocks, lower: Float64Array.from(floors) };
}

/** The connected components of the products of variables that are not fixed. */
function findBlocks(
  { objective, rows, lower, upper }: QuadraticProgram,
  nameOf: (variable: number) => string,
): number[][] {
  const sets = new DisjointSets(lower.length);
  const isQuadratic = new Uint8Array(lower.length);
  for (const { first, second } of [objective, ...rows].flatMap(({ products }) => products)) {
    if (lower[first] === upper[first] || lower[second] === upper[second]) continue;
    sets.join(first, second);
    isQuadratic[first] = 1;
    isQuadratic[second] = 1;
  }
  const groups = new Map<number, number[]>();
  isQuadratic.forEach((flag, j) => {
    if (!flag) return;
    if (!Number.isFinite(upper[j] - lower[j])) {
      throw new InputError(
        `The variable ${nameOf(j)} is in a quadratic term, so it needs finite bounds, and the rows imply none.`,
      );
    }
    const root = sets.find(j);
    if (!groups.get(root)?.push(j)) groups.set(root, [j]);
  });
  return [...groups.values()];
}

/** Collects functions of x as functions of z, each under its multiplier. */
class Expansion {
  private readonly middle: Float64Array;
  private readonly radius: Float64Array;
  private readonly reach: Float64Array;
  /** For each variable, its block or −1, and its index there or among the linear variables. */
  private readonly owners: Int32Array;
  private readonly places: Int32Array;
  private readonly linearVariables: number[] = [];
  /** For each block and multiplier, the form's entries by row + order · column. */
  private readonly forms: Map<number, Map<number, number>>[];
  private readonly slopes = new SparseBuilder();
  private readonly linearCosts: Float64Array;
  /** By multiplier + 1. */
  private readonly constants: number[] = [];
  private readonly errors: number[] = [];

  constructor(
    { lower, upper }: QuadraticProgram,
    private readonly groups: readonly (readonly number[])[],
  ) {
    this.owners = new Int32Array(lower.length).fill(-1);
    this.places = new Int32Array(lower.length);
    groups.forEach((variables, b) => {
      for (const [k, j] of variables.entries()) [this.owners[j], this.places[j]] = [b, k + 1];
    });
    const isLinear = (j: number) => this.owners[j] < 0 && lower[j] < upper[j];
    for (let j = 0; j < lower.length; j++) if (isLinear(j)) this.places[j] = this.linearVariables.push(j) - 1;
    this.middle = lower.map((bound, j) => (isLinear(j) ? 0 : (bound + upper[j]) / 2));
    this.radius = lower.map((bound, j) => (isLinear(j) ? 1 : (upper[j] - bound) / 2));
    this.reach = lower.map((bound, j) => Math.max(...[0, bound, upper[j]].filter(Number.isFinite).map(Math.abs)));
    this.forms = groups.map(() => new Map());
    this.linearCosts = new Float64Array(this.linearVariables.length);
  }

  /** The root of the sum of the squared coefficients in z, roughly. */
  spread({ linear, products }: QuadraticFunction): number {
    const { radius, reach } = this;
    const sum = linear.reduce((total, { variable, value }) => total + (value * radius[variable]) ** 2, 0);
    const size = (i: number, j: number) => Math.max(radius[i] * reach[j], radius[j] * reach[i]);
    return Math.sqrt(
      products.reduce((total, { first, second, value }) => total + (value * size(first, second)) ** 2, sum),
    );
  }

  /** 1 − zₖ². */
  addSquare(block: number, k: number, multiplier: number): void {
    this.constants[multiplier + 1] = 1;
    this.errors[multiplier + 1] = 0;
    this.addEntry(block, multiplier, k, k, -1);
  }

  /** scale · (f − side). */
  add(multiplier: number, f: QuadraticFunction, scale: number, side: number): void {
    const { middle, radius, owners, places } = this;
    let constant = f.offset - side;
    for (const { variable, value } of f.linear) {
      constant += value * middle[variable];
      this.addSlope(multiplier, variable, scale * value);
    }
    for (const { first, second, value } of f.products) {
      constant += value * middle[first] * middle[second];
      this.addSlope(multiplier, first, scale * value * middle[second]);
      this.addSlope(multiplier, second, scale * value * middle[first]);
      const entry = (scale * value * radius[first] * radius[second]) / (first === second ? 1 : 2);
      if (entry !== 0) this.addEntry(owners[first], multiplier, places[first], places[second], entry);
    }
    this.constants[multiplier + 1] = scale * constant;
    const terms = f.linear.length + f.products.length + ROUNDINGS_PER_TERM;
    this.errors[multiplier + 1] = terms * Number.EPSILON * Math.abs(scale) * (sizeOver(f, this.reach) + Math.abs(side));
  }

  block(b: number): Pick<QuadraticBlock, "multipliers" | "slack"> {
    const order = this.groups[b].length + 1;
    const multipliers = [...this.forms[b].keys()].filter((multiplier) => multiplier !== OBJECTIVE);
    const [variables, keys, values]: number[][] = [[], [], []];
    for (const [k, multiplier] of [OBJECTIVE, ...multipliers].entries()) {
      for (const [key, value] of this.forms[b].get(multiplier) ?? []) {
        variables.push(k - 1);
        keys.push(key);
        values.push(multiplier === OBJECTIVE ? value : -value);
      }
    }
    const [rows, columns] = [
      Int32Array.from(keys, (key) => key % order),
      Int32Array.from(keys, (key) => Math.floor(key / order)),
    ];
    return {
      multipliers,
      slack: { order, variables: Int32Array.from(variables), rows, columns, values: Float64Array.from(values) },
    };
  }

  rest(dimension: number): Omit<Lagrangian, "blocks" | "lower"> {
    const { constants, errors, middle, radius, linearVariables: variables } = this;
    return {
      offset: constants[0],
      costs: Float64Array.from(constants.slice(1)),
      linear: { variables, costs: this.linearCosts, matrix: this.slopes.build(variables.length, dimension) },
      errors: { offset: errors[0], costs: Float64Array.from(errors.slice(1)) },
      middle,
      radius,
    };
  }

  /** value · radius · z, which is value · radius · z₀z in a block. */
  private addSlope(multiplier: number, variable: number, value: number): void {
    const [slope, block, place] = [value * this.radius[variable], this.owners[variable], this.places[variable]];
    if (slope === 0) return;
    if (block >= 0) this.addEntry(block, multiplier, place, 0, slope / 2);
    else if (multiplier === OBJECTIVE) this.linearCosts[place] += slope;
    else this.slopes.add(place, multiplier, slope);
  }

  private addEntry(block: number, multiplier: number, i: number, j: number, value: number): void {
    const form = this.forms[block].get(multiplier) ?? new Map<number, number>();
    const key = Math.max(i, j) + (this.groups[block].length + 1) * Math.min(i, j);
    this.forms[block].set(multiplier, form.set(key, (form.get(key) ?? 0) + value));
  }
}
