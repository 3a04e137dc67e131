import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

interface Sum {
  readonly count: number;
  readonly dimension: number;
  /** The time of one call on an idle core. */
  readonly milliseconds: number;
}

function burn(steps: number): number {
  let x = 0.5;
  for (let step = 0; step < steps; step++) x = 3.9 * x * (1 - x);
  return x;
}

/** A call does a fixed amount of arithmetic. One that watched the clock would seem to speed up on a single core. */
function stepsPerMillisecond(): number {
  const steps = 2e6;
  const times = Array.from({ length: 20 }, () => {
    const began = performance.now();
    return burn(steps) > 1 ? NaN : performance.now() - began;
  });
  return steps / Math.min(...times);
}

/** Writes a module with a sum of distances ‖Bₖy − aₖ‖₁, which lasts until `use` is done. Each Bₖ couples pairs of variables. */
export async function withSumModule(sum: Sum, use: (path: string) => Promise<void>): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "minorant-"));
  const source = `const burn = ${burn};
    const distance = (k, anchor) => ({
      evaluate(y) {
        let value = 0 * burn(${Math.round(sum.milliseconds * stepsPerMillisecond())});
        const subgradient = new Float64Array(y.length);
        for (let i = 0; i < y.length; i++) {
          const j = (i + k + 1) % y.length;
          const residual = y[i] + Math.cos(k) * y[j] - anchor[i];
          value += Math.abs(residual);
          subgradient[i] += Math.sign(residual);
          subgradient[j] += Math.sign(residual) * Math.cos(k);
        }
        return { value, subgradient };
      },
    });
    const anchor = (k) => Float64Array.from({ length: ${sum.dimension} }, (_, i) => Math.sin(7 * k * k + 3 * i * (k + 1)));
    export default { dimension: ${sum.dimension}, functions: Array.from({ length: ${sum.count} }, (_, k) => distance(k, anchor(k))) };`;
  try {
    writeFileSync(join(folder, "sum.mjs"), source);
    await use(join(folder, "sum.mjs"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Starts a Redis on loopback, and worker processes for a module. Returns nothing if Redis is not installed. */
export async function withQueue<Result>(
  module: string,
  workers: number,
  use: (redis: string) => Promise<Result>,
): Promise<Result | undefined> {
  if (spawnSync("redis-server", ["--version"]).status !== 0) return undefined;
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), "close");
  const redis = `redis://127.0.0.1:${port}`;
  const worker = `import { runWorker } from ${JSON.stringify(import.meta.resolve("@minorant/parallel"))};
    await runWorker({ ...${JSON.stringify({ redis, module })}, onReady: () => console.log("ready to accept") });`;
  const children: ChildProcess[] = [];
  const start = (command: string, args: string[]) =>
    new Promise<void>((resolve, reject) => {
      const child = spawn(command, args, { cwd: tmpdir(), stdio: ["ignore", "pipe", "inherit"] });
      children.push(child.on("exit", () => reject(new Error(`${command} ended before it was ready.`))));
      child.stdout.on("data", (text) => /ready to accept/i.test(text) && resolve());
    });
  try {
    await start("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""]);
    for (let k = 0; k < workers; k++) await start(process.execPath, ["--input-type=module", "--eval", worker]);
    return await use(redis);
  } finally {
    for (const child of children) child.kill("SIGKILL");
  }
}
