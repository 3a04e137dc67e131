/** A list is cut off after so many entries, and what is nested after so many levels, which also ends a cycle. */
const MOST = { entries: 100, depth: 3 };

/** A value as `console.log` shows it. */
export function describeValue(value: unknown): string {
  return typeof value === "string" ? value : describe(value, 0);
}

function describe(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return `[function ${value.name}]`;
  if (typeof value !== "object" || value === null || value instanceof Error) return String(value);
  if (depth === MOST.depth) return "…";
  const list = <Item>(items: Item[], show: (item: Item) => string) => {
    const rest = items.length > MOST.entries ? [`… ${items.length - MOST.entries} more`] : [];
    return [...items.slice(0, MOST.entries).map(show), ...rest].join(", ");
  };
  // An iterator may never end, so only containers are listed.
  if (Array.isArray(value) || ArrayBuffer.isView(value) || value instanceof Map || value instanceof Set) {
    return `[${list(Array.from(value as Iterable<unknown>), (item) => describe(item, depth + 1))}]`;
  }
  return `{ ${list(Object.entries(value), ([key, item]) => `${key}: ${describe(item, depth + 1)}`)} }`;
}
