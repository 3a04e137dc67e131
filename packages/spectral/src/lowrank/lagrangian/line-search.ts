/** The slope has to fall by this factor: an exact step keeps the directions conjugate. */
const SLOPE_REDUCTION = 1e-6;
const MAX_TRIALS = 60;

/** A zero of a slope that is negative at 0, by doubling from 1 and then the Illinois form of regula falsi. */
export function findStep(slope: (step: number) => number, first: number): number {
  let [low, below] = [0, first];
  let [high, above] = [1, slope(1)];
  for (let trial = 0; above < 0 && trial < MAX_TRIALS; trial++) {
    [low, below] = [high, above];
    high *= 2;
    above = slope(high);
  }
  if (!(above >= 0)) return low;
  let step = high;
  for (let trial = 0, side = 0; trial < MAX_TRIALS; trial++) {
    step = low + ((high - low) * below) / (below - above);
    const value = slope(step);
    if (Math.abs(value) <= -SLOPE_REDUCTION * first) break;
    if (value < 0) {
      [low, below] = [step, value];
      if (side < 0) above /= 2;
    } else {
      [high, above] = [step, value];
      if (side > 0) below /= 2;
    }
    side = Math.sign(value);
  }
  return step;
}
