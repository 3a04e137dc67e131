import { onTestFinished } from "vitest";
import { runWorker, type WorkerOptions } from "../src/index.js";

/** Starts a worker in this process for one test. Returns a function that ends it earlier. */
export function startWorker(options: WorkerOptions): Promise<() => Promise<void>> {
  const ending = new AbortController();
  return new Promise((resolve, reject) => {
    const end = () => {
      ending.abort();
      return service;
    };
    const service = runWorker({ ...options, signal: ending.signal, onReady: () => resolve(end) }).catch(reject);
    onTestFinished(end);
  });
}
