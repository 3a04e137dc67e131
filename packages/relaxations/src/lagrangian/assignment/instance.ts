import type { AssignmentInstance } from "@minorant/formats";
import { checkCount, checkFinite } from "../checks.js";
import { type DualValue, type LagrangianClaim, type LagrangianValues, safeValue } from "../run.js";
import { Knapsack } from "./knapsack.js";

export function checkAssignment({ agents, jobs, costs, weights, capacities }: AssignmentInstance): void {
  checkCount("agents", agents);
  checkCount("jobs", jobs);
  checkFinite("costs", costs, agents * jobs);
  checkFinite("weights", weights, agents * jobs, 0);
  checkFinite("capacities", capacities, agents, 0);
}

/** Works out the bound and the cost anew, without solving more than one knapsack for each agent. */
export function evaluateAssignment(
  instance: AssignmentInstance,
  { multipliers, solution }: LagrangianClaim,
): LagrangianValues {
  checkAssignment(instance);
  checkFinite("multipliers", multipliers, instance.jobs);
  const bound = safeValue(dualAt(instance, multipliers));
  return {
    bound: bound > costLimit(instance) ? Infinity : bound,
    incumbent: solution ? assignmentCost(instance, solution) : Number.NaN,
  };
}

export function dualAt(instance: AssignmentInstance, y: Float64Array): DualValue {
  const profitsOf = (agent: number) => y.map((price, j) => price - instance.costs[agent * y.length + j]);
  return dualValue(
    y,
    knapsacksOf(instance).map((knapsack, i) => knapsack.solve(profitsOf(i)).limit),
  );
}

export function knapsacksOf({ jobs, weights, capacities }: AssignmentInstance): Knapsack[] {
  return Array.from(capacities, (capacity, i) => new Knapsack(weights.subarray(i * jobs, (i + 1) * jobs), capacity));
}

/** L(y) = Σ yⱼ − Σᵢ limitᵢ, where no packing of agent i has a greater profit Σ yⱼ − cᵢⱼ than its limit. */
export function dualValue(y: Float64Array, limits: readonly number[]): DualValue {
  const profit = limits.reduce((sum, limit) => sum + limit, 0);
  const value = y.reduce((sum, entry) => sum + entry, 0) - profit;
  const magnitude = y.reduce((sum, entry) => sum + Math.abs(entry), 2 * profit);
  return { value, terms: y.length + limits.length, magnitude };
}

/** The cost of giving each job to its agent, or Infinity if that overloads one. */
export function assignmentCost(
  { agents, jobs, costs, weights, capacities }: AssignmentInstance,
  agentOf: Int32Array,
): number {
  if (agentOf.length !== jobs || agentOf.some((agent) => agent < 0 || agent >= agents)) return Infinity;
  const loads = new Float64Array(agents);
  let cost = 0;
  for (let j = 0; j < jobs; j++) {
    loads[agentOf[j]] += weights[agentOf[j] * jobs + j];
    cost += costs[agentOf[j] * jobs + j];
  }
  return loads.every((load, i) => load <= capacities[i]) ? cost : Infinity;
}

/** The least and the greatest cost of each job among the agents that it fits. They are ±Infinity if it fits none. */
export function costRanges({ agents, jobs, costs, weights, capacities }: AssignmentInstance) {
  const least = new Float64Array(jobs).fill(Infinity);
  const greatest = new Float64Array(jobs).fill(-Infinity);
  for (let i = 0; i < agents; i++) {
    for (let j = 0; j < jobs; j++) {
      if (weights[i * jobs + j] > capacities[i]) continue;
      least[j] = Math.min(least[j], costs[i * jobs + j]);
      greatest[j] = Math.max(greatest[j], costs[i * jobs + j]);
    }
  }
  return { least, greatest };
}

/** No assignment costs more than this, even with rounding, so a greater bound shows that there is none. */
export function costLimit(instance: AssignmentInstance): number {
  const { greatest } = costRanges(instance);
  if (greatest.includes(-Infinity)) return -Infinity;
  return greatest.reduce((sum, cost) => sum + cost + greatest.length * Number.EPSILON * Math.abs(cost), 0);
}
