import type { Distribution } from "@minorant/problem";
import type { Lines } from "./lines.js";

export const CONTINUOUS = /^(UNIFORM|NORMAL|LOGNORM|LOGNORMAL|GAMMA|BETA)$/;

/** The distribution of this name, whose two parameters stand in the given field and in the last. */
export function readDistribution(lines: Lines, name: string, field: number): Distribution {
  const [first, second] = [field, lines.count - 1].map((k) => lines.fields.number(k, "a parameter"));
  const require = (holds: boolean, needs: string) => {
    if (!holds) lines.fail(`A distribution ${name} needs ${needs}, but it has ${first} and ${second}.`);
  };
  switch (name) {
    case "UNIFORM":
      require(first <= second, "its lower end and then its upper end");
      return { kind: "uniform", lower: first, upper: second };
    case "GAMMA":
      require(first > 0 && second > 0, "a positive scale and a positive shape");
      return { kind: "gamma", scale: first, shape: second };
    case "BETA":
      require(first > 0 && second > 0, "two positive parameters");
      return { kind: "beta", alpha: first, beta: second };
    default:
      require(second >= 0, "a mean, and a variance that is not negative");
      return { kind: name === "NORMAL" ? "normal" : "lognormal", mean: first, deviation: Math.sqrt(second) };
  }
}
