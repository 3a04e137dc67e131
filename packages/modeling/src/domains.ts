import { InputError } from "@minorant/core";
import type { ConeSpec } from "@minorant/problem";
import type { Operand } from "./algebra/expression.js";

type ConeKind = Exclude<ConeSpec["kind"], "zero" | "nonnegative">;

/** A set in which a variable or an expression has to lie. A cone takes a vector, or each row of a matrix. */
export type Domain =
  | { readonly kind: "range"; readonly lower?: Operand; readonly upper?: Operand; readonly integer?: boolean }
  | { readonly kind: ConeKind; readonly exponents?: readonly number[] }
  | { readonly kind: "semidefinite" };

export function free(): Domain {
  return { kind: "range" };
}

export function nonnegative(): Domain {
  return atLeast(0);
}

/** A bound is broadcast to the shape of what it bounds. In a constraint it may have variables. */
export function atLeast(lower: Operand): Domain {
  return { kind: "range", lower: present(lower) };
}

export function atMost(upper: Operand): Domain {
  return { kind: "range", upper: present(upper) };
}

export function equalTo(value: Operand): Domain {
  return between(value, value);
}

/** The two bounds may have parameters and infinite entries, but no variables. */
export function between(lower: Operand, upper: Operand): Domain {
  return { kind: "range", lower: present(lower), upper: present(upper) };
}

/** 0 or 1, for variables. */
export function binary(): Domain {
  return { kind: "range", lower: 0, upper: 1, integer: true };
}

/** s₀ ≥ ‖(s₁, s₂, …)‖. */
export function secondOrderCone(): Domain {
  return { kind: "secondOrder" };
}

/** 2s₀s₁ ≥ ‖(s₂, s₃, …)‖², with s₀, s₁ ≥ 0. */
export function rotatedSecondOrderCone(): Domain {
  return { kind: "rotatedSecondOrder" };
}

/** s₀ ≥ s₁·exp(s₂/s₁), with s₁ ≥ 0. */
export function exponentialCone(): Domain {
  return { kind: "exponential" };
}

/** s₀ ≥ −s₂·exp(s₁/s₂ − 1), with s₂ ≤ 0. */
export function dualExponentialCone(): Domain {
  return { kind: "dualExponential" };
}

/** ∏ sᵢ^αᵢ ≥ ‖the other entries‖, for positive exponents α that sum to 1. One number α stands for (α, 1 − α). */
export function powerCone(exponents: number | readonly number[]): Domain {
  return { kind: "power", exponents: listOf(exponents) };
}

/** ∏ (sᵢ/αᵢ)^αᵢ ≥ ‖the other entries‖. */
export function dualPowerCone(exponents: number | readonly number[]): Domain {
  return { kind: "dualPower", exponents: listOf(exponents) };
}

/** The symmetric matrices without a negative eigenvalue. An array of more than two axes is a stack of such matrices. */
export function semidefiniteCone(): Domain {
  return { kind: "semidefinite" };
}

/** A missing bound, as from an index past the end of an array, would drop the constraint in silence. */
function present(bound: Operand): Operand {
  if (bound === undefined) throw new InputError("A bound cannot be undefined. For none, give Infinity or -Infinity.");
  return bound;
}

function listOf(exponents: number | readonly number[]): number[] {
  return typeof exponents === "number" ? [exponents, 1 - exponents] : Array.from(exponents ?? []);
}
