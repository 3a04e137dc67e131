import type { ReadOptions, Source } from "../input/options.js";
import { readNumbers, scanNumbers } from "./numbers.js";

/** Give each job to one agent at least total cost, within each agent's capacity. */
export interface AssignmentInstance {
  readonly agents: number;
  readonly jobs: number;
  /** The cost of job j for agent i is at `i · jobs + j`. */
  readonly costs: Float64Array;
  /** How much of the agent's capacity the job takes, laid out like `costs`. */
  readonly weights: Float64Array;
  readonly capacities: Float64Array;
}

/** Reads a generalised assignment problem: agents, jobs, costs, weights, capacities. */
export function readAssignment(source: Source, options?: ReadOptions): AssignmentInstance {
  const scanner = scanNumbers(source, options);
  const agents = scanner.size("agents", 1);
  const jobs = scanner.size("jobs", 1);
  const costs = readNumbers(scanner, agents * jobs, "cost");
  const weights = readNumbers(scanner, agents * jobs, "weight");
  const capacities = readNumbers(scanner, agents, "capacity");
  scanner.endFile("the capacities (a file holds one instance)");
  return { agents, jobs, costs, weights, capacities };
}
