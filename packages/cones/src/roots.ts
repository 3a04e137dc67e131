/** More halvings than any interval here needs to shrink to rounding. */
const BISECTIONS = 120;

/** The point of [low, high] at which `isAbove` turns from false to true. */
export function bisect(low: number, high: number, isAbove: (point: number) => boolean): number {
  let middle = (low + high) / 2;
  for (let k = 0; k < BISECTIONS && low < middle && middle < high; k++) {
    if (isAbove(middle)) high = middle;
    else low = middle;
    middle = (low + high) / 2;
  }
  return middle;
}

/** Newton's method converges quadratically on the equations here, so a step this small is the last that matters. */
export const NEWTON_TOLERANCE = 1e-9;
export const NEWTON_STEPS = 60;
