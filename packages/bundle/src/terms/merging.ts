// When the bundles of a sum are merged, and how.

import { addVector, entryCount, type Vector } from "@minorant/linalg";
import type { Cut } from "../interfaces.js";
import { readSubgradient } from "../models/subgradient.js";
import { CommonBundle, isCut, type Member, type Part, partsOf } from "./common-bundle.js";

/** What has a bundle: a group, or an oracle on its own. */
export type Unit = CommonBundle | Member;

/** A subproblem passes over the entries of all cuts many times. Saving fewer than this is not worth more oracle calls. */
const FREE_ENTRIES = 4e4;
/** Cuts that hardly overlap would have to be merged many times before anything was saved, and would then tell little. */
const LEAST_SAVING = 0.05;
/** The memory must have room for so many cuts in each bundle, at about so many bytes for a cut and for an entry. */
const LEAST_CUTS = 6;
const CUT_BYTES = 300;
const ENTRY_BYTES = 10;

/** Whether the units' newest cuts take too much memory, or too much work for oracles that are not costly. */
export function shouldMerge(
  units: readonly Unit[],
  dimension: number,
  memoryLimit: number,
  isCostly: boolean,
): boolean {
  if (units.length < 2) return false;
  let entries = 0;
  for (const unit of units) entries += entryCount(newestCut(unit));
  if (LEAST_CUTS * (ENTRY_BYTES * entries + CUT_BYTES * units.length) > memoryLimit) return true;
  if (isCostly || entries <= FREE_ENTRIES) return false;
  const shared = sharedEntries(units, dimension);
  return shared.byAll > FREE_ENTRIES && shared.byPairs > LEAST_SAVING * shared.byAll;
}

/**
 * The entries that summing all cuts would save, and those that summing neighbours in pairs would. The longest cut does
 * not count, since it often belongs to one function that links the others, and merging those would save nothing.
 */
function sharedEntries(units: readonly Unit[], dimension: number): { byAll: number; byPairs: number } {
  const cuts = units.map((unit) => (unit instanceof CommonBundle ? newestCut(unit) : unit.pullBack(newestCut(unit))));
  const longest = cuts.reduce((best, cut) => (entryCount(cut) > entryCount(best) ? cut : best));
  const lastPair = new Int32Array(dimension).fill(-1);
  let byAll = 0;
  let byPairs = 0;
  cuts.forEach((cut, j) => {
    const listed = cut instanceof Float64Array ? undefined : cut.indices;
    for (let k = 0, count = cut === longest ? 0 : entryCount(cut); k < count; k++) {
      const i = listed ? listed[k] : k;
      if (lastPair[i] >= 0) byAll++;
      if (lastPair[i] === j >> 1) byPairs++;
      lastPair[i] = j >> 1;
    }
  });
  return { byAll, byPairs };
}

const EMPTY: Vector = { indices: new Int32Array(0), values: new Float64Array(0) };

function newestCut(unit: Unit): Vector {
  const { entries } = unit instanceof CommonBundle ? unit.bundle : unit.polyhedral.bundle;
  for (let j = entries.length - 1; j >= 0; j--) if (!entries[j].isAggregate) return entries[j].cut.subgradient;
  return EMPTY;
}

/** One bundle in place of several. It starts with the sum of their aggregates, which keeps the method convergent. */
export function merged(units: readonly Unit[], dimension: number, maxSize?: number): CommonBundle {
  const members = units.flatMap((unit) => (unit instanceof CommonBundle ? unit.members : [unit]));
  const group = new CommonBundle(members, dimension, 0, maxSize);
  const dense = new Float64Array(dimension);
  const parts: Part[] = [];
  let [offset, magnitude] = [0, 0];
  for (const unit of units) {
    const isGroup = unit instanceof CommonBundle;
    const cut = isGroup ? unit.bundle.aggregate() : unit.model.aggregate();
    if (!cut) return group;
    magnitude += (isGroup ? 1 : unit.factor) * (cut.magnitude ?? 0);
    if (isGroup) {
      offset += cut.offset;
      addVector(1, cut.subgradient, dense);
      for (let k = 0; k < unit.members.length; k++) parts.push(partsOf(cut as Cut<Part[]>)[k] ?? {});
    } else {
      offset += unit.addCut(cut, unit.factor, dense);
      parts.push(cut);
    }
  }
  const cut = { offset, magnitude, subgradient: readSubgradient(dense, dimension, dense), primal: parts };
  group.bundle.replace([{ cut, multiplier: 1, idle: 0, isAggregate: true }]);
  if (!parts.every(isCut)) group.keepPrimalsOnly();
  return group;
}
