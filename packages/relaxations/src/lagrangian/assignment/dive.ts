import type { Steps } from "@minorant/core";
import type { AssignmentInstance } from "@minorant/formats";
import type { Random } from "@minorant/matrix";
import { LagrangianRun } from "../run.js";
import { AssignmentDual } from "./dual.js";
import { assignmentCost, costLimit } from "./instance.js";

/** Each round settles the jobs that are whole, and this share of the others: those nearest to whole. */
const ROUNDED_SHARE = 0.15;
const WHOLE = 0.999;
/** Shares are blurred by this much when they are ranked, so that dives differ. */
const NOISE = 0.2;
/** Bundle iterations for each smaller problem, whose multipliers start close to their optimum. */
const ROUND_ITERATIONS = 20;

/** A fractional assignment of the jobs that are still open, with its multipliers. */
interface Stage {
  readonly open: readonly number[];
  readonly shares: readonly Float64Array[];
  readonly multipliers: Float64Array;
}

/**
 * Diving: gives some jobs to the agents with the greatest shares of them, solves the dual of what remains, and repeats.
 * The knapsacks know which jobs fit together, which a local search has to find by chance. Returns an agent for each
 * job. If the dive has run into a dead end or was stopped, some agents are overloaded.
 */
export function* dive(
  instance: AssignmentInstance,
  shares: readonly Float64Array[],
  random: Random,
  run: LagrangianRun,
): Steps<Int32Array> {
  const agentOf = new Int32Array(instance.jobs);
  const room = instance.capacities.slice();
  for (let stage: Stage = { open: [...agentOf.keys()], shares, multipliers: run.multipliers }; ; ) {
    const kept = settle(instance, stage, agentOf, room, random);
    if (kept.length === 0 || kept.length === stage.open.length || run.stop) return agentOf;
    const open = kept.map((k) => stage.open[k]);
    const rest = pickJobs(instance, open, room);
    const limit = costLimit(rest);
    if (limit === -Infinity) return agentOf;
    const inner = new LagrangianRun(open.length, (agents: Int32Array) => assignmentCost(rest, agents));
    const dual = new AssignmentDual(
      rest,
      Float64Array.from(kept, (k) => stage.multipliers[k]),
      inner,
    );
    const status = yield* run.follow("bundle", dual.maximize(limit), (count) => count >= ROUND_ITERATIONS);
    if (status === "infeasible") return agentOf;
    stage = { open, shares: dual.shares(), multipliers: inner.multipliers };
  }
}

/** Notes the leading agent of each open job, and takes the settled jobs off its room. Returns the places of the others. */
function settle(
  { jobs, weights }: AssignmentInstance,
  { open, shares }: Stage,
  agentOf: Int32Array,
  room: Float64Array,
  random: Random,
): number[] {
  const leads = open.map((job, k) => {
    agentOf[job] = shares.reduce((best, share, i) => (share[k] > shares[best][k] ? i : best), 0);
    return shares[agentOf[job]][k];
  });
  const ranks = leads.map((lead) => lead + random.uniform(0, NOISE));
  let rounded = Math.ceil(ROUNDED_SHARE * leads.filter((lead) => lead < WHOLE).length);
  return [...open.keys()]
    .sort((a, b) => ranks[b] - ranks[a])
    .filter((k) => {
      const agent = agentOf[open[k]];
      const weight = weights[agent * jobs + open[k]];
      if (weight > room[agent] || (leads[k] < WHOLE && rounded-- <= 0)) return true;
      room[agent] -= weight;
      return false;
    });
}

function pickJobs(
  { agents, jobs, costs, weights }: AssignmentInstance,
  open: number[],
  room: Float64Array,
): AssignmentInstance {
  const pick = (values: Float64Array) =>
    new Float64Array(agents * open.length).map(
      (_, at) => values[Math.floor(at / open.length) * jobs + open[at % open.length]],
    );
  return { agents, jobs: open.length, costs: pick(costs), weights: pick(weights), capacities: room.slice() };
}
