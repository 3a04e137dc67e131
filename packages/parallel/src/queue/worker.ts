import { once } from "node:events";
import { checkCount, InputError } from "@minorant/core";
import type { Job, Worker } from "bullmq";
import { CommandService } from "../commands/service.js";
import type { OracleCommand } from "../commands/team.js";
import { messageOf } from "../errors.js";
import { locateModule } from "../oracles/module.js";
import { type Pool, startPool } from "../pool.js";
import { Connection, within } from "./connection.js";
import type { QueueOptions } from "./options.js";
import { announce } from "./presence.js";
import { BLOCK_QUEUE, evaluationQueue, PREFIX, SOLVE_QUEUE } from "./protocol.js";
import { blockJob, evaluateJob, type ServedOracles, solveJob } from "./services.js";

export interface WorkerOptions extends Omit<QueueOptions, "patience">, Partial<OracleCommand> {
  /** The one module whose oracles this worker evaluates, unless it has a `command`. It also solves problems and blocks. */
  readonly module?: string | URL;
  /** How many jobs of each kind run at a time. 1 by default. */
  readonly threads?: number;
  /** Ends the service. The jobs at work go to other workers. */
  readonly signal?: AbortSignal;
  /** Called once the worker takes jobs, with the address of Redis without its password. */
  readonly onReady?: (address: string) => void;
}

/**
 * In milliseconds. Jobs run on threads, so this one is always free to renew their locks, and a short lock is safe:
 * a dead worker's job is retried within a few seconds, and a false alarm only does a job twice.
 */
const LOCKS = { lockDuration: 4000, lockRenewTime: 1000, stalledInterval: 1000, runRetryDelay: 250 };
const CLOSING_MS = 1000;

/** Serves evaluations and solves from a Redis until the signal. It outlasts any number of restarts of Redis. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { threads = 1, signal = new AbortController().signal } = options;
  checkCount("threads", threads, 1);
  const path = options.module === undefined ? undefined : locateModule(options.module);
  const { command, onStderr } = options;
  if (path !== undefined && command !== undefined)
    throw new InputError("A worker serves a module or a command, not both.");
  const processes = command === undefined ? undefined : new CommandService({ command, onStderr });
  const connection = await Connection.open(options);
  const pools: Promise<Pool>[] = [];
  const workers: Worker[] = [];
  let withdraw: (() => Promise<unknown>) | undefined;
  const start = (program: Parameters<typeof startPool>[0]) => pools[pools.push(startPool(program, threads)) - 1];
  const serve = (queue: string, handle: (job: Job) => Promise<void>) =>
    workers.push(consume(connection, queue, threads, handle));
  const serveOracles = (oracles: ServedOracles) =>
    serve(evaluationQueue(oracles.fingerprint), (job) => evaluateJob(job, oracles, connection, signal));
  const ended = signal.aborted ? Promise.resolve() : once(signal, "abort").then(() => {});
  try {
    if (path !== undefined) {
      const pool = await start("oracle-thread");
      const fingerprint = await identify(pool, path, threads);
      serveOracles({ fingerprint, evaluate: (calls) => pool.run({ path, calls }, { name: "evaluate" }) });
    } else if (processes) {
      const fingerprint = await Promise.race([processes.start(threads), ended]);
      if (!fingerprint) return;
      serveOracles({ fingerprint, evaluate: (calls) => processes.evaluate(calls) });
    }
    let solvers: Promise<Pool> | undefined;
    serve(SOLVE_QUEUE, async (job) => {
      solvers ??= start("solve-thread");
      await solveJob(job, await solvers, connection, signal);
    });
    let blockSolvers: Promise<Pool> | undefined;
    serve(BLOCK_QUEUE, async (job) => {
      blockSolvers ??= start("block-thread");
      await blockJob(job, await blockSolvers, connection, signal);
    });
    withdraw = await announce(
      connection,
      workers.map(({ name }) => name),
      threads,
    );
    reportOutages(connection, signal);
    options.onReady?.(connection.address);
    await ended;
  } finally {
    const withdrawal = withdraw?.().catch(() => {});
    await within(CLOSING_MS, Promise.allSettled(workers.map((worker) => worker.close(true))));
    await connection.close(async () => withdrawal);
    await Promise.all([processes?.close(), ...pools.map(async (pool) => (await pool).destroy())]);
  }
}

/** Loads the module in every thread. */
async function identify(pool: Pool, path: string, threads: number): Promise<string> {
  try {
    const tasks = Array.from({ length: threads }, () => pool.run({ path }, { name: "identify" }));
    return (await Promise.all(tasks))[0];
  } catch (cause) {
    throw new InputError(messageOf(cause), { cause });
  }
}

function consume(connection: Connection, queue: string, threads: number, handle: (job: Job) => Promise<void>): Worker {
  const { redis, bullMq, options } = connection;
  // The services count a job's lost workers themselves, because a job that BullMQ fails would have no reply.
  const settings = { connection: redis, prefix: PREFIX, concurrency: threads, maxStalledCount: 2 ** 30, ...LOCKS };
  return new bullMq.Worker(queue, handle, settings)
    .on("error", (error) => connection.note(error))
    .on("failed", (_, error) => options.onWarning?.(`A job failed: ${connection.note(error)}`));
}

function reportOutages(connection: Connection, signal: AbortSignal): void {
  const { redis, address, options } = connection;
  const watch = () =>
    redis.once("close", () => {
      if (signal.aborted) return;
      options.onWarning?.(`Lost Redis at ${address}. Trying again until it is back.`);
      redis.once("ready", () => {
        options.onWarning?.(`Redis at ${address} is back.`);
        watch();
      });
    });
  watch();
}
