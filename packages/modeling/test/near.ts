import { expect } from "vitest";

export function expectNear(actual: ArrayLike<number>, expected: ArrayLike<number>, digits = 5): void {
  expect(Array.from(actual)).toEqual(Array.from(expected, (value) => expect.closeTo(value, digits)));
}
