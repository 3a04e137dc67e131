import { InputError } from "@minorant/core";
import type { Random } from "@minorant/matrix";

export type Distribution =
  | { readonly kind: "uniform"; readonly lower: number; readonly upper: number }
  /** For `"lognormal"`, the mean and the standard deviation are those of the logarithm. */
  | { readonly kind: "normal" | "lognormal"; readonly mean: number; readonly deviation: number }
  | { readonly kind: "gamma"; readonly shape: number; readonly scale: number }
  /** On [0, 1], with a density proportional to x^(alpha − 1) · (1 − x)^(beta − 1). */
  | { readonly kind: "beta"; readonly alpha: number; readonly beta: number };

export function validateDistribution(distribution: Distribution): void {
  const require = (holds: boolean, needs: string) => {
    if (!holds) throw new InputError(`A ${distribution.kind} distribution needs ${needs}.`);
  };
  const positive = (value: number) => Number.isFinite(value) && value > 0;
  switch (distribution?.kind) {
    case "uniform": {
      const { lower, upper } = distribution;
      require(Number.isFinite(lower) && Number.isFinite(upper) && lower <= upper, "finite ends, the lower one first");
      break;
    }
    case "normal":
    case "lognormal": {
      const { mean, deviation } = distribution;
      require(Number.isFinite(mean), "a finite mean");
      require(deviation === 0 || positive(deviation), "a finite deviation that is not negative");
      break;
    }
    case "gamma":
      require(positive(distribution.shape) && positive(distribution.scale), "a positive shape and a positive scale");
      break;
    case "beta":
      require(positive(distribution.alpha) && positive(distribution.beta), "a positive alpha and a positive beta");
      break;
    default:
      throw new InputError("The kind of a distribution must be uniform, normal, lognormal, gamma or beta.");
  }
}

export function draw(distribution: Distribution, random: Random): number {
  switch (distribution.kind) {
    case "uniform":
      return distribution.lower + (distribution.upper - distribution.lower) * random.uniform();
    case "normal":
      return distribution.mean + distribution.deviation * random.normal();
    case "lognormal":
      return Math.exp(distribution.mean + distribution.deviation * random.normal());
    case "gamma":
      return distribution.scale * Math.exp(drawLogGamma(distribution.shape, random));
    case "beta":
      // X / (X + Y) for two gamma variables, in logarithms because small shapes underflow.
      return 1 / (1 + Math.exp(drawLogGamma(distribution.beta, random) - drawLogGamma(distribution.alpha, random)));
  }
}

/** The logarithm of a gamma variable of scale 1, by the rejection method of Marsaglia and Tsang (2000). */
function drawLogGamma(shape: number, random: Random): number {
  if (shape < 1) return drawLogGamma(shape + 1, random) + Math.log1p(-random.uniform()) / shape;
  const d = shape - 1 / 3;
  for (;;) {
    const x = random.normal();
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(random.uniform()) < (x * x) / 2 + d * (1 - v + Math.log(v))) return Math.log(d * v);
  }
}
