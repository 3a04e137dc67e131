import { fileURLToPath } from "node:url";
import type { Piscina } from "piscina";

export type Pool = Piscina;

/** A thread can only run built code, and this path finds it from `src` and from `dist`. */
export function programPath(program: string): string {
  return fileURLToPath(new URL(`../dist/${program}.js`, import.meta.url));
}

/** Starts threads that live until the pool is destroyed, and that do not keep the process alive while they are idle. */
export async function startPool(
  program: "block-thread" | "oracle-thread" | "solve-thread",
  threads: number,
): Promise<Pool> {
  const { Piscina } = await import("piscina");
  const pool = new Piscina({
    filename: programPath(program),
    minThreads: threads,
    maxThreads: threads,
    idleTimeout: Infinity,
    // Otherwise an idle thread sleeps, and with it the timers and sockets of the user's module.
    atomics: "disabled",
    recordTiming: false,
  });
  // A thread that dies while idle is replaced. One that dies at work fails its task.
  pool.on("error", () => {});
  return pool;
}
