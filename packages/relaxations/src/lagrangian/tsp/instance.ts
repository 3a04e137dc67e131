import { InputError, type Steps } from "@minorant/core";
import type { TspInstance } from "@minorant/formats";
import { checkCount, MAX_MAGNITUDE } from "../checks.js";
import type { LagrangianRun } from "../run.js";
import { Shortlists } from "../shortlists.js";

/** The number of cities, and a symmetric distance between any two. It need not be a metric, nor positive. */
export type Distances = Pick<TspInstance, "cities" | "distance">;

/** Distances between two reports of progress. */
export const DISTANCES_PER_STEP = 4e6;
/** The nearest neighbours of each node that make the first tour and the first candidates. */
const NEIGHBORS = 8;

export function checkDistances({ cities, distance }: Distances): void {
  checkCount("cities", cities);
  if (typeof distance !== "function") throw new InputError("A travelling salesman instance needs a distance function.");
}

/** Infinity unless each node is there once. */
export function tourLength(instance: Distances, tour: Int32Array): number {
  if (tour.length !== instance.cities || tour.toSorted().some((node, k) => node !== k)) return Infinity;
  return tour.length < 2
    ? 0
    : tour.reduce((sum, node, k) => sum + instance.distance(node, tour[(k + 1) % tour.length]), 0);
}

/** Checks every distance, and finds the nearest neighbours and the unit of the costs. Nothing, if the run was stopped. */
export function* surveyDistances(
  instance: Distances,
  run: LagrangianRun,
): Steps<{ neighbors: Shortlists; unit: number } | undefined> {
  const neighbors = new Shortlists(instance.cities, NEIGHBORS);
  let unit = 1;
  for (let i = 1, work = 0; i < instance.cities; i++) {
    if (!surveyNode(instance, i, neighbors)) unit = 0;
    work += 2 * i;
    if (work < DISTANCES_PER_STEP) continue;
    work = 0;
    if (yield* run.pause()) return undefined;
  }
  return { neighbors, unit };
}

/** Returns whether the distances from node i to the earlier ones are whole numbers. */
function surveyNode(instance: Distances, i: number, neighbors: Shortlists): boolean {
  let isWhole = true;
  for (let j = 0; j < i; j++) {
    const distance = instance.distance(i, j);
    if (!(Math.abs(distance) <= MAX_MAGNITUDE) || distance !== instance.distance(j, i)) {
      throw new InputError(
        `Distances must be finite and symmetric, but those between nodes ${i} and ${j} are ${distance} and ${instance.distance(j, i)}.`,
      );
    }
    isWhole &&= Number.isInteger(distance);
    neighbors.offer(i, j, distance);
    neighbors.offer(j, i, distance);
  }
  return isWhole;
}
