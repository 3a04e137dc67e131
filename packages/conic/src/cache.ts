import type { Work } from "@minorant/core";
import { type KktPlan, type KktStructure, planKkt } from "@minorant/qp";
import type { OptimalitySystem } from "./active-set/optimality-system.js";
import { isSameList } from "./vectors.js";

/** What one solve leaves to the next. */
export interface Cache {
  plan?: KktPlan;
  system?: OptimalitySystem;
}

const caches = new WeakMap<object, Cache>();

/** The cache that lives as long as the user's object does. Without one, it is new and empty. */
export function cacheOf(key: object | undefined): Cache {
  if (!key) return {};
  const cache = caches.get(key) ?? {};
  caches.set(key, cache);
  return cache;
}

/** `planKkt`, whose ordering and symbolic factorisation depend on the pattern alone, and serve again if that is the same. */
export function* planOrReuse(structure: KktStructure, maxBytes: number, cache: Cache): Work<KktPlan | number> {
  const kept = cache.plan;
  if (kept && kept.bytes <= maxBytes && isSamePattern(kept.structure, structure)) return kept;
  const plan = yield* planKkt(structure, maxBytes);
  if (typeof plan !== "number") cache.plan = plan;
  return plan;
}

function isSamePattern(a: KktStructure, b: KktStructure): boolean {
  const parts = ["signs", "definite", "rows", "columns"] as const;
  return (
    parts.every((part) => isSameList(a[part], b[part])) &&
    a.blocks.length === b.blocks.length &&
    a.blocks.every((block, k) => isSameList(block, b.blocks[k]))
  );
}
