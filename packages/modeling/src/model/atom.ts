import type { Shape } from "../algebra/shape.js";
import type { Terms } from "../algebra/terms.js";
import type { Recheck, Relation } from "./stored-relation.js";

/** The sides of zero on which a number may lie, as bits. So `|` gives the sign of a sum. */
export const Sign = { zero: 0, nonnegative: 1, nonpositive: 2, any: 3 } as const;

/**
 * What an entry may be, so that its functions can be replaced by the variables that bound them. All admit an affine
 * entry. Where only its `size` matters, it may also be convex and nonnegative, or concave and nonpositive.
 */
export type Role = "convex" | "concave" | "affine" | "size" | "nonnegativeConvex" | "any";

export interface Argument {
  readonly shape: Shape;
  readonly terms: Terms;
  readonly role: Role;
}

/** A convex or concave function, which a block of variables bounds from above or from below. */
export interface Atom {
  readonly name: string;
  /** 1 if it is convex and −1 if it is concave. */
  readonly curvature: number;
  readonly arguments: readonly Argument[];
  /** The sign of all its entries, or that of one entry from the signs of the entries of the first argument. */
  readonly sign: number | ((entry: number, signAt: (position: number) => number) => number);
  /** What makes the variables bounds. They join the problem only if something in it uses the function. */
  readonly relations: Relation[];
  readonly rechecks: readonly Recheck[];
  /** Where an entry is Σ weight·aᵢ·aⱼ over the entries of `factors`, an objective can hold it as it is. */
  readonly quadratic?: {
    readonly factors: Terms;
    forEachProduct(entry: number, visit: (weight: number, i: number, j: number) => void): void;
  };
  evaluate(...values: Float64Array[]): ArrayLike<number>;
}
