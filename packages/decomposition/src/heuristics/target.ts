import type { RunState } from "../run/state.js";

/** Knows the value that a point must reach to be worth looking for. */
export class Target {
  /** The objective's values differ by multiples of this, if all costs are whole and on integer variables. Else 0. */
  private readonly step: number;

  constructor(private readonly state: RunState) {
    const problem = state.structure.whole?.problem;
    const integers = new Set(problem?.integers);
    const isWhole =
      !problem?.quadratic &&
      problem?.costs.every((cost, j) => cost === 0 || (Number.isInteger(cost) && integers.has(j)));
    this.step = isWhole && problem ? problem.costs.reduce((divisor, cost) => gcd(divisor, Math.abs(cost)), 0) : 0;
  }

  /** No point above this value improves on the incumbent. */
  get cutoff(): number {
    const { incumbent } = this.state;
    if (incumbent === Infinity) return Infinity;
    const allowance = this.state.allowance(incumbent);
    return incumbent - Math.max(allowance, this.step - allowance);
  }

  get isReached(): boolean {
    return this.state.bound >= this.cutoff;
  }
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}
