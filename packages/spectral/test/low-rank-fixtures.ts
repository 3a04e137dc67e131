import { runSteps } from "@minorant/core";
import { Random } from "@minorant/matrix";
import {
  type ConicProblem,
  checkSolution,
  createProblem,
  type SemidefiniteBlock,
  type Solution,
} from "@minorant/problem";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect } from "vitest";
import { type LowRankOptions, lowRank } from "../src/index.js";

/** Variable (−1 for the constant), row, column and value. */
export type Entry = [number, number, number, number];
export type Edge = [from: number, to: number, weight: number];

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

/** Repeated entries are added up. */
export function blockOf(order: number, entries: Entry[]): SemidefiniteBlock {
  const sums = new Map<string, Entry>();
  for (const [variable, i, j, value] of entries) {
    const place = [variable, Math.max(i, j), Math.min(i, j)] as const;
    sums.set(String(place), [...place, value + (sums.get(String(place))?.[3] ?? 0)]);
  }
  const field = (k: number) => [...sums.values()].map((entry) => entry[k]);
  const [variables, rows, columns] = [0, 1, 2].map((k) => Int32Array.from(field(k)));
  return { order, variables, rows, columns, values: Float64Array.from(field(3)) };
}

export const cycle = (nodes: number): Edge[] => range(nodes).map((i) => [i, (i + 1) % nodes, 1]);

export function randomEdges(nodes: number, count: number, seed: number, weight = (_: Random) => 1): Edge[] {
  const random = new Random(seed);
  const edges = range(count).map((): Edge => [random.integer(nodes), random.integer(nodes), weight(random)]);
  return edges.filter(([from, to]) => from !== to);
}

/** L/4 as the constant, and variable i on diagonal entry i. */
export function cutEntries(nodes: number, edges: Edge[]): Entry[] {
  const laplacian = edges.flatMap(([i, j, w]): Entry[] => [
    [-1, i, i, w / 4],
    [-1, j, j, w / 4],
    [-1, i, j, -w / 4],
  ]);
  return [...laplacian, ...range(nodes).map((i): Entry => [i, i, i, 1])];
}

export function cutProblem(nodes: number, edges: Edge[]): ConicProblem {
  return createProblem({ costs: Array(nodes).fill(1), semidefinite: [blockOf(nodes, cutEntries(nodes, edges))] });
}

export function allOnes(variable: number, order: number): Entry[] {
  return range(order).flatMap((i) => range(i + 1).map((j): Entry => [variable, i, j, 1]));
}

export function thetaProblem(nodes: number, edges: Edge[]): ConicProblem {
  const entries = [
    ...allOnes(-1, nodes),
    ...range(nodes).map((i): Entry => [0, i, i, 1]),
    ...edges.map(([i, j], e): Entry => [1 + e, i, j, 1]),
  ];
  return createProblem({ costs: [1, ...edges.map(() => 0)], semidefinite: [blockOf(nodes, entries)] });
}

/** The negative of the least bisection's relaxation, with ⟨J, X⟩ = 0. */
export function bisectionProblem(nodes: number, edges: Edge[]): ConicProblem {
  const entries = [
    ...cutEntries(
      nodes,
      edges.map(([i, j, w]) => [i, j, -w]),
    ),
    ...allOnes(nodes, nodes),
  ];
  return createProblem({ costs: [...Array(nodes).fill(1), 0], semidefinite: [blockOf(nodes, entries)] });
}

/**
 * Dense constraints on several blocks, with a strictly feasible X, and some variables bounded. Variable 0 fixes the
 * trace, unless `withTrace` is false; then the constant is negative definite, so that 0 is strictly feasible.
 */
export function randomProblem(seed: number, orders: number[], count: number, withTrace = true): ConicProblem {
  const random = new Random(seed);
  const costs = Array(count).fill(0);
  const semidefinite = orders.map((order) => {
    const diagonal = range(order).map(() => random.uniform(0.5, 2));
    const entries = range(count + 1)
      .flatMap((k) => allOnes(k - 1, order))
      .flatMap(([variable, i, j]): Entry[] => {
        if (variable === 0 && withTrace) return i === j ? [[0, i, i, 1]] : [];
        if (variable < 0 && !withTrace) return [[-1, i, j, i === j ? -order : random.uniform(-1, 1)]];
        return random.uniform() < 0.6 ? [[variable, i, j, random.normal()]] : [];
      });
    for (const [variable, i, j, value] of entries) if (variable >= 0 && i === j) costs[variable] += value * diagonal[i];
    return blockOf(order, entries);
  });
  const lower = range(count).map((i) => (i % 3 === 1 ? random.uniform(-0.2, 0) : -Infinity));
  const upper = range(count).map((i) => (i % 4 === 3 ? random.uniform(0, 0.2) : Infinity));
  return createProblem({ costs, lower, upper, semidefinite });
}

/** The least eigenvalue of the slacks, by ml-matrix. */
export function leastEigenvalue({ semidefinite }: ConicProblem, x: Float64Array): number {
  const least = semidefinite.map(({ order, variables, rows, columns, values }) => {
    const slack = Matrix.zeros(order, order);
    values.forEach((value, k) => {
      const sum = slack.get(rows[k], columns[k]) + value * (variables[k] < 0 ? -1 : x[variables[k]]);
      slack.set(rows[k], columns[k], sum).set(columns[k], rows[k], sum);
    });
    const eigenvalues = new EigenvalueDecomposition(slack, { assumeSymmetric: true }).realEigenvalues;
    // The eigensolver's own rounding.
    return Math.min(...eigenvalues) + 1e-15 * Math.max(...eigenvalues.map(Math.abs));
  });
  return Math.min(...least);
}

export function solveLowRank(problem: ConicProblem, options: LowRankOptions = {}): Solution {
  return runSteps(lowRank(problem, options), options);
}

/** Checks a proven optimum against the optimality conditions and a dense eigensolver. */
export function expectOptimal(problem: ConicProblem, solution: Solution, tolerance = 1e-6): void {
  const { status, certificate, x = new Float64Array(0), duals } = solution;
  expect([status, certificate]).toEqual(["optimal", "proven"]);
  expect(leastEigenvalue(problem, x)).toBeGreaterThanOrEqual(0);
  const check = checkSolution(problem, { x, duals }, { tolerance: 1.01 * tolerance });
  expect(check.failures).toEqual([]);
  expect(Math.abs(check.objective - solution.objective)).toBeLessThan(1e-10 * (1 + Math.abs(check.objective)));
  expect(Math.abs(check.bound - solution.bound)).toBeLessThan(1e-9 * (1 + Math.abs(check.bound)));
  expect(solution.gap).toBeLessThanOrEqual(tolerance);
}

/** A bound lies at the optimum or above it, by at most the tolerance. */
export function expectBound({ objective }: Solution, optimum: number, tolerance = 1e-6): void {
  expect(objective).toBeGreaterThanOrEqual(optimum - 1e-13 * Math.abs(optimum));
  expect(objective - optimum).toBeLessThanOrEqual(1.01 * tolerance * (1 + Math.abs(optimum)));
}
