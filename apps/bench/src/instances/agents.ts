import type { Random } from "@minorant/matrix";

/** An agent takes its most profitable plan at the prices of the resources that it can reach, or does nothing. */
export interface Agent {
  readonly transform: { readonly indices: Int32Array };
  evaluate(prices: Float64Array): { value: number; subgradient: Float64Array };
}

/** The Lagrangian dual of sharing resources among agents: minimise costs'y + Σ agents(y) over y ≥ 0. */
export interface AgentDual {
  readonly dimension: number;
  readonly lower: 0;
  readonly costs: Float64Array;
  readonly functions: readonly Agent[];
}

const REACH = 8;
const PLANS = 200;

export function agentDual(random: Random, agents: number, resources: number): AgentDual {
  const costs = new Float64Array(resources);
  const functions = Array.from({ length: agents }, () => {
    const reached = new Set<number>();
    while (reached.size < REACH) reached.add(random.integer(resources));
    for (const i of reached) costs[i] += random.uniform(0.1, 0.3);
    return agent(random, Int32Array.from(reached));
  });
  return { dimension: resources, lower: 0, costs, functions };
}

function agent(random: Random, indices: Int32Array): Agent {
  const uses = new Float32Array(PLANS * REACH).map(() => random.uniform());
  const profits = new Float64Array(PLANS).map(
    (_, p) => Math.sqrt(uses.subarray(p * REACH, (p + 1) * REACH).reduce((a, b) => a + b)) * random.uniform(0.8, 1.2),
  );
  const subgradient = new Float64Array(REACH);
  const evaluate = (prices: Float64Array) => {
    let [value, best] = [0, -1];
    for (let p = 0; p < PLANS; p++) {
      let gain = profits[p];
      for (let i = 0; i < REACH; i++) gain -= uses[p * REACH + i] * prices[i];
      if (gain <= value) continue;
      value = gain;
      best = p;
    }
    for (let i = 0; i < REACH; i++) subgradient[i] = best < 0 ? 0 : -uses[best * REACH + i];
    return { value, subgradient };
  };
  return { transform: { indices }, evaluate };
}
