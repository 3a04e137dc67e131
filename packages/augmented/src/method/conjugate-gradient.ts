import type { Work } from "@minorant/core";
import { addScaled, dot } from "@minorant/linalg";

export interface LinearSystem {
  multiply(d: Float64Array, into: Float64Array): void;
  precondition(r: Float64Array, into: Float64Array): void;
  /** The iteration ends once the residual has fallen to this share of its first size… */
  readonly reduction: number;
  /** …or after so many products. */
  readonly mostProducts: number;
}

/**
 * Conjugate gradients from zero, with a preconditioner M. Residuals are measured in the norm of M⁻¹, which
 * no scaling of the variables changes. It pauses after each product, which the solver of linalg cannot.
 */
export function* conjugateGradient(system: LinearSystem, rightSide: Float64Array, solution: Float64Array): Work<void> {
  const residual = rightSide.slice();
  const direction = new Float64Array(residual.length);
  const image = new Float64Array(residual.length);
  solution.fill(0);
  system.precondition(residual, direction);
  let squares = dot(residual, direction);
  const goal = system.reduction ** 2 * squares;
  let products = 0;
  while (squares > goal && products < system.mostProducts) {
    system.multiply(direction, image);
    products++;
    const step = squares / dot(direction, image);
    if (!(step > 0 && step < Infinity)) break;
    addScaled(step, direction, solution);
    addScaled(-step, image, residual);
    system.precondition(residual, image);
    const previous = squares;
    squares = dot(residual, image);
    const momentum = squares / previous;
    for (let j = 0; j < direction.length; j++) direction[j] = image[j] + momentum * direction[j];
    yield;
  }
}
