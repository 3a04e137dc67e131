import { runSteps } from "@minorant/core";
import { Random, svecIndex, svecLength } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, createProblem, type Solution } from "@minorant/problem";
import { type AugmentedLagrangianOptions, augmentedLagrangian } from "../src/index.js";

export function solve(problem: ConicProblem, options: AugmentedLagrangianOptions = {}): Solution {
  return runSteps(augmentedLagrangian(problem, options), options);
}

/** The edges of the Paley graph of a prime order q = 1 mod 4, whose Lovász number is √q. */
export function paleyEdges(order: number): [number, number][] {
  const squares = new Set(Array.from({ length: order }, (_, k) => (k * k) % order));
  return pairs(order).filter(([i, j]) => squares.has(i - j));
}

export function randomEdges(order: number, seed: number): [number, number][] {
  const random = new Random(seed);
  return pairs(order).filter(() => random.uniform() < 0.3);
}

function pairs(order: number): [number, number][] {
  return Array.from({ length: order }, (_, i) => Array.from({ length: i }, (_, j): [number, number] => [i, j])).flat();
}

/** Lovász's number as the least t with tI + Σ yₑEₑ − J ⪰ 0. */
export function thetaInequality(order: number, edges: readonly [number, number][]): ConicProblem {
  const block = new BlockBuilder();
  for (let i = 0; i < order; i++) {
    block.add(0, i, i, 1);
    for (let j = 0; j <= i; j++) block.add(-1, i, j, 1);
  }
  for (const [k, [i, j]] of edges.entries()) block.add(k + 1, i, j, 1);
  return { ...createProblem({ costs: [1, ...edges.map(() => 0)] }), semidefinite: [block.build(order)] };
}

/** The same as the largest sum of the entries of X ⪰ 0 with trace 1 and zeros on the edges. */
export function thetaVariable(order: number, edges: readonly [number, number][], least = -Infinity): ConicProblem {
  const block = new BlockBuilder();
  const costs = new Float64Array(svecLength(order));
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      block.add(svecIndex(order, i, j), i, j, 1);
      costs[svecIndex(order, i, j)] = i === j ? 1 : 2;
    }
  }
  const lower = costs.map(() => least);
  const upper = costs.map(() => Infinity);
  for (const [i, j] of edges) {
    lower[svecIndex(order, i, j)] = 0;
    upper[svecIndex(order, i, j)] = 0;
  }
  const rows = { matrix: [Array.from(costs, (cost) => 2 - cost)], lower: [1], upper: [1] };
  return { ...createProblem({ sense: "maximize", costs, lower, upper, rows }), semidefinite: [block.build(order)] };
}
