import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

export const hasRedis = spawnSync("redis-server", ["--version"]).status === 0;
if (!hasRedis) process.stderr.write("Skipped the tests of the queue: redis-server is not installed.\n");

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts a Redis on loopback for one test. It stores nothing, so a restart loses all its data. */
export async function startRedis(settings: (port: number) => string = (port) => `--port ${port}`) {
  const port = await freePort();
  let server: ChildProcess;
  const start = () =>
    new Promise<void>((resolve, reject) => {
      const args = [
        "--bind",
        "127.0.0.1",
        "--save",
        "",
        "--dbfilename",
        `absent-${port}`,
        ...settings(port).split(" "),
      ];
      let log = "";
      server = spawn("redis-server", args, { cwd: tmpdir() }).on("exit", () => reject(new Error(log)));
      server.stdout?.on("data", (text) => {
        log += text;
        if (/ready to accept/i.test(log)) resolve();
      });
    });
  const kill = async () => {
    if (server.kill("SIGKILL")) await once(server, "exit");
  };
  onTestFinished(kill);
  await start();
  const ask = (...command: string[]) =>
    spawnSync("redis-cli", ["-h", "127.0.0.1", "-p", `${port}`, ...command], { encoding: "utf8" }).stdout.trim();
  /** The keys of jobs, replies and solves: all but the bookkeeping of the queues and the list of workers. */
  const leftovers = () =>
    ask("keys", "*")
      .split("\n")
      .filter((key) => !/(^|:(id|meta|events|marker|stalled|stalled-check|workers))$/.test(key));
  return { port, url: `redis://127.0.0.1:${port}`, start, kill, ask, leftovers };
}

/** Waits for a condition, for a minute at most. */
export async function until(holds: () => unknown): Promise<void> {
  for (let tries = 0; !(await holds()); tries++) {
    if (tries === 3000) throw new Error(`Gave up waiting for ${holds}.`);
    await sleep(20);
  }
}
