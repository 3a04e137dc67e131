import type { ConeSpec } from "@minorant/problem";

import type { Shape } from "../algebra/shape.js";
import type { Terms } from "../algebra/terms.js";

/** Bounds without variables: one for each entry, or one for all. */
export interface Bounds {
  readonly lower?: Terms;
  readonly upper?: Terms;
}

/** A check that depends on the values of parameters, so that each solve has to repeat it. */
export type Recheck = (values: Float64Array) => void;

/** A constraint, as the model keeps it. */
export interface Relation {
  /** How a message refers to it. */
  readonly label: string;
  readonly name?: string;
  readonly shape: Shape;
  readonly terms: Terms;
  readonly set:
    | ({ readonly kind: "range" } & Bounds)
    | { readonly kind: "semidefinite" }
    | { readonly kind: "cones"; readonly cone: ConeSpec };
  readonly rechecks?: readonly Recheck[];
  /** Entry k has to hold only where the binary variable `variables[k]` has this value. */
  readonly indicator?: { readonly variables: Int32Array; readonly value: 0 | 1 };
}
