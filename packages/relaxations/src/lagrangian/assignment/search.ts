import type { AssignmentInstance } from "@minorant/formats";
import type { Random } from "@minorant/matrix";
import { Shortlists } from "../shortlists.js";
import type { Prices } from "./prices.js";

/** A job may go to so many agents: those of least reduced cost. */
const CANDIDATES = 5;
/** The temperature falls between these multiples of the typical reduced cost of a job's second choice. */
const HOT = 0.3;
const COLD = 0.05;
/** After each sweep, the penalty of an overloaded agent grows by the first factor, and the others fall by the second. */
const RAISE = 1.004;
const LOWER = 0.9995;
/** Until a feasible assignment is found all penalties grow, those of overloaded agents by this factor. */
const FIRST_RAISE = 1.04;
/** Keeps the penalties of an instance without a solution finite. */
const MAX_PENALTY = 1e150;
/** A move that costs so many temperatures is refused without a draw. */
const HOPELESS = 15;

/**
 * Simulated annealing on cost + Σ penaltyᵢ · overloadᵢ, with penalties that adapt as in Yagiura, Ibaraki and Glover
 * (2004). A move gives a job to another agent, and mostly passes one of that agent's jobs on to a third or back.
 */
export class AssignmentSearch {
  best: Int32Array | undefined;
  private bestCost = Infinity;
  private readonly agentOf: Int32Array;
  /** The jobs of agent i are the first `counts[i]` entries from i · jobs on, and `places` finds each among them. */
  private readonly members: Int32Array;
  private readonly counts: Int32Array;
  private readonly places: Int32Array;
  /** Load minus capacity. */
  private readonly excess: Float64Array;
  private readonly penalties: Float64Array;
  private readonly candidates: Shortlists;
  /** The jobs to start moves from. One that has a close second choice is there more often. */
  private readonly movers: Int32Array;
  private readonly scale: number;
  private cost = 0;

  /** Without `start`, each job starts at its agent of least reduced cost. */
  constructor(
    private readonly instance: AssignmentInstance,
    prices: Prices,
    start: Int32Array | undefined,
    private readonly random: Random,
  ) {
    const { agents, jobs, costs, weights, capacities } = instance;
    const reduced = (i: number, j: number) =>
      costs[i * jobs + j] + prices.agents[i] * weights[i * jobs + j] - prices.jobs[j];
    this.candidates = new Shortlists(jobs, Math.min(agents, CANDIDATES));
    for (let i = 0; i < agents; i++) {
      for (let j = 0; j < jobs; j++)
        if (weights[i * jobs + j] <= capacities[i]) this.candidates.offer(j, i, reduced(i, j));
    }
    const { items, length } = this.candidates;
    const regrets = prices.jobs.map((_, j) =>
      length > 1 && items[j * length + 1] >= 0 ? reduced(items[j * length + 1], j) : 0,
    );
    for (let j = 0; j < jobs; j++) this.admitLightest(j);
    const positive = regrets.filter((regret) => regret > 0).sort();
    this.scale = positive[positive.length >> 2] ?? 1;
    const turns = (j: number) => (regrets[j] <= this.scale ? 4 : 1);
    this.movers = Int32Array.from([...regrets.keys()].flatMap((j) => new Array(turns(j)).fill(j)));
    const meanWeight = weights.reduce((sum, weight) => sum + weight, 0) / weights.length || 1;
    this.penalties = prices.agents.map((price) => 2 * price + this.scale / meanWeight);
    this.agentOf = new Int32Array(jobs);
    this.members = new Int32Array(agents * jobs);
    this.counts = new Int32Array(agents);
    this.places = new Int32Array(jobs);
    this.excess = capacities.map((capacity) => -capacity);
    for (let j = 0; j < jobs; j++) {
      this.give(j, start?.[j] ?? items[j * length]);
    }
    this.record();
  }

  /** Tries about two moves for each job. `progress` runs from 0 to 1 over the whole search. */
  sweep(progress: number): void {
    const { excess, penalties, movers } = this;
    const temperature = this.scale * HOT * (COLD / HOT) ** progress;
    const [overloaded, other] = this.best ? [RAISE, LOWER] : [FIRST_RAISE, Math.sqrt(FIRST_RAISE)];
    for (let k = 0; k < movers.length; k++) this.tryMove(movers[k], temperature);
    for (let i = 0; i < excess.length; i++)
      penalties[i] = Math.min(penalties[i] * (excess[i] > 0 ? overloaded : other), MAX_PENALTY);
  }

  /** Makes the agent for which a job is lightest its last candidate, which is the way out of a tight spot. */
  private admitLightest(job: number): void {
    const { jobs, weights, capacities } = this.instance;
    const { items, length } = this.candidates;
    const list = items.subarray(job * length, (job + 1) * length);
    const share = (i: number) => weights[i * jobs + job] / capacities[i];
    const lightest = capacities.reduce((best, _, i) => (share(i) < share(best) ? i : best), list[0]);
    if (!list.includes(lightest)) list[length - 1] = lightest;
  }

  private tryMove(job: number, temperature: number): void {
    const { jobs, costs, weights } = this.instance;
    const { random, counts } = this;
    const from = this.agentOf[job];
    const to = this.otherAgent(job);
    if (to < 0) return;
    const pick = random.integer(counts[to] + 1 + (counts[to] >> 3));
    const ejected = pick < counts[to] ? this.members[to * jobs + pick] : -1;
    const third = ejected < 0 ? -1 : random.integer(2) === 0 ? from : this.otherAgent(ejected);
    let change = costs[to * jobs + job] - costs[from * jobs + job];
    let fromLoad = -weights[from * jobs + job];
    let toLoad = weights[to * jobs + job];
    if (third >= 0) {
      change += costs[third * jobs + ejected] - costs[to * jobs + ejected];
      toLoad -= weights[to * jobs + ejected];
      if (third === from) fromLoad += weights[from * jobs + ejected];
      else change += this.penaltyChange(third, weights[third * jobs + ejected]);
    }
    change += this.penaltyChange(from, fromLoad) + this.penaltyChange(to, toLoad);
    if (change > 0 && (change > HOPELESS * temperature || random.uniform() >= Math.exp(-change / temperature))) return;
    this.move(job, to);
    if (third >= 0) this.move(ejected, third);
    this.record();
  }

  /** A random candidate that does not have the job, with a lean towards the better ones, or −1. */
  private otherAgent(job: number): number {
    const { items, length } = this.candidates;
    const draw = this.random.uniform();
    const at = job * length + Math.floor(draw * draw * (length - 1));
    const agent = items[at] === this.agentOf[job] && length > 1 ? items[at + 1] : items[at];
    return agent === this.agentOf[job] ? -1 : agent;
  }

  private penaltyChange(agent: number, load: number): number {
    const excess = this.excess[agent];
    return this.penalties[agent] * (Math.max(excess + load, 0) - Math.max(excess, 0));
  }

  private move(job: number, agent: number): void {
    const { jobs, costs, weights } = this.instance;
    const from = this.agentOf[job];
    const last = this.members[from * jobs + --this.counts[from]];
    this.members[from * jobs + this.places[job]] = last;
    this.places[last] = this.places[job];
    this.excess[from] -= weights[from * jobs + job];
    this.cost -= costs[from * jobs + job];
    this.give(job, agent);
  }

  private give(job: number, agent: number): void {
    const { jobs, costs, weights } = this.instance;
    this.agentOf[job] = agent;
    this.places[job] = this.counts[agent];
    this.members[agent * jobs + this.counts[agent]++] = job;
    this.excess[agent] += weights[agent * jobs + job];
    this.cost += costs[agent * jobs + job];
  }

  private record(): void {
    if (this.cost >= this.bestCost || this.excess.some((excess) => excess > 0)) return;
    this.bestCost = this.cost;
    this.best = this.agentOf.slice();
  }
}
