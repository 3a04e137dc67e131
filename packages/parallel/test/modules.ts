import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

// Threads run built code, so this package and those that it imports must be built before these tests.

export const folder = mkdtempSync(join(tmpdir(), "minorant-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function file(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

interface Shape {
  readonly count?: number;
  readonly dimension?: number;
  /** Statements that each call runs first. They see `k`, `y` and this function's `calls`. */
  readonly before?: string;
  readonly primal?: string;
  readonly head?: string;
  /** An expression for `shift`, which moves every anchor. */
  readonly shift?: string;
}

const anchor = (k: number, i: number) => 10 * Math.sin(1 + 7 * k * k + 3 * i * (k + 1));

/** The source of a module with the functions ‖y − aₖ‖₁. */
export function medianSource({
  count = 7,
  dimension = 4,
  before = "",
  primal = "undefined",
  head = "",
  shift = "0",
}: Shape = {}) {
  return `${head}
const anchor = ${anchor};
const shift = ${shift};
const distance = (k, calls = 0) => ({
  evaluate(y) {
    calls++; ${before}
    const gaps = y.map((entry, i) => entry - anchor(k, i) - shift);
    return { value: gaps.reduce((sum, gap) => sum + Math.abs(gap), 0), subgradient: gaps.map(Math.sign), primal: ${primal} };
  },
});
export default { dimension: ${dimension}, functions: Array.from({ length: ${count} }, (_, k) => distance(k)) };`;
}

/** The sum is least at the median of each coordinate. */
export function medianOptimum({ count = 7, dimension = 4 }: Shape = {}): number {
  let total = 0;
  for (let i = 0; i < dimension; i++) {
    const sorted = Array.from({ length: count }, (_, k) => anchor(k, i)).sort((a, b) => a - b);
    for (const entry of sorted) total += Math.abs(entry - sorted[count >> 1]);
  }
  return total;
}

/** A statement that holds its thread without using a core. */
export const block = (milliseconds: number) =>
  `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${milliseconds});`;
