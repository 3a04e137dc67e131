import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Progress, RunOptions } from "@minorant/core";
import type { OptimizeOptions, OptimizeResult } from "@minorant/integer";
import type { ProblemInput } from "@minorant/problem";
import { QueueError } from "../errors.js";
import { deserialize, serialize } from "../serialization.js";
import { resultOf, type SolveJob, type SolveOutcome, toJob } from "../solves/job.js";
import { Connection, within } from "./connection.js";
import type { QueueOptions } from "./options.js";
import { Watch } from "./presence.js";
import { SOLVE_QUEUE, SOLVE_SECONDS, solveKey } from "./protocol.js";

/** A solve on a worker. It holds no connection between calls, and goes on if this process ends. */
export interface RemoteSolve<Result = OptimizeResult> {
  /** With it, `attachSolve` finds the solve from any process. */
  readonly id: string;
  poll(): Promise<RemoteState>;
  /** Asks the worker to end with its best point so far, and the status `interrupted`. */
  stop(): Promise<void>;
  /** Waits for the result, and removes the solve from Redis. The signal and the callback can stop it. */
  result(options?: Pick<RunOptions, "signal" | "onProgress">): Promise<Result>;
}

export interface RemoteState {
  readonly state: "waiting" | "running" | "finished";
  readonly progress?: Progress;
}

/** The options that are data. A callback cannot travel. */
export type RemoteSolveOptions = QueueOptions & Omit<OptimizeOptions, "signal" | "helpers" | `on${string}`>;

/** In milliseconds. The wait between polls grows, so that a short solve is not kept waiting. */
const POLL = { first: 5, longest: 200 };
/** How long `poll` and `stop` wait for a Redis that is lost after they have connected. */
const COMMAND_MS = 30_000;

/** Queues a whole problem for the workers of a Redis. */
export async function submitSolve(problem: ProblemInput, options: RemoteSolveOptions): Promise<RemoteSolve> {
  const { redis, patience, onWarning, ...rest } = options;
  const solve = new QueuedSolve(randomUUID(), { redis, patience, onWarning }, toJob(problem, rest));
  await solve.submit();
  return solve;
}

/** The solve with this id, which any process may have submitted. */
export function attachSolve(id: string, options: QueueOptions): RemoteSolve {
  return new QueuedSolve(id, options);
}

class QueuedSolve implements RemoteSolve {
  // Truly private, so that logging a solve shows no password.
  readonly #options: QueueOptions;
  /** With it, a solve that Redis has lost is queued again. */
  #submission: SolveJob | undefined;
  #outcome: SolveOutcome | undefined;
  #isStopped = false;

  constructor(
    readonly id: string,
    options: QueueOptions,
    submission?: SolveJob,
  ) {
    this.#options = options;
    this.#submission = submission;
  }

  submit(): Promise<void> {
    return this.briefly((connection) => this.enqueue(connection));
  }

  async poll(): Promise<RemoteState> {
    return this.#outcome ? { state: "finished" } : this.briefly((connection) => this.read(connection));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await this.poll();
  }

  async result({ signal, onProgress }: Pick<RunOptions, "signal" | "onProgress"> = {}): Promise<OptimizeResult> {
    if (this.#outcome) return resultOf(this.#outcome);
    const connection = await Connection.open(this.#options);
    let giveUp: (error: QueueError) => void = () => {};
    const failure = new Promise<never>((_, reject) => {
      giveUp = reject;
    });
    const watch = new Watch(connection, SOLVE_QUEUE, { isWaiting: () => true, giveUp });
    try {
      let seconds: number | undefined;
      for (let pause = POLL.first; ; pause = Math.min(2 * pause, POLL.longest)) {
        this.#isStopped ||= signal?.aborted ?? false;
        const { state, progress } = await Promise.race([this.readPatiently(connection), failure]);
        if (state === "finished") break;
        if (progress && progress.seconds !== seconds && onProgress?.(progress) === "stop") this.#isStopped = true;
        seconds = progress?.seconds;
        await Promise.race([sleep(pause), failure]);
      }
      return resultOf(await Promise.race([this.fetch(connection), failure]));
    } finally {
      watch.stop();
      await connection.close();
    }
  }

  private get key(): string {
    return solveKey(this.id);
  }

  private async enqueue(connection: Connection): Promise<void> {
    if (!this.#submission) throw this.unknown(connection);
    const { redis } = connection;
    await Promise.all([redis.hset(this.key, this.#submission), redis.expire(this.key, SOLVE_SECONDS)]);
    await connection.add(SOLVE_QUEUE, [{ id: this.id, data: {} }]);
  }

  /** Reads the state, and on the way queues a lost solve again and passes on a wish to stop. */
  private async read(connection: Connection): Promise<RemoteState> {
    const { redis } = connection;
    // A worker stores the outcome before its job ends, so the job must be looked for first.
    const [isQueued] = await connection.has(SOLVE_QUEUE, [this.id]);
    const [fields, report] = await Promise.all([redis.hkeys(this.key), redis.hgetBuffer(this.key, "progress")]);
    const progress = (report && (deserialize(report) as Progress | null)) ?? undefined;
    if (fields.includes("outcome")) return { state: "finished", progress };
    if (!isQueued) await this.enqueue(connection);
    if (this.#isStopped || fields.includes("stop")) {
      await redis.hset(this.key, "stop", 1);
      if (await connection.remove(SOLVE_QUEUE, this.id)) {
        // No worker has it, or one has just finished it, in which case its outcome stands.
        await redis.hsetnx(this.key, "outcome", serialize({ result: NOT_STARTED }));
        return { state: "finished", progress };
      }
    }
    return { state: report ? "running" : "waiting", progress };
  }

  /** A Redis that has just restarted refuses commands while it loads its data. */
  private readPatiently(connection: Connection): Promise<RemoteState> {
    return this.read(connection).catch((error) => {
      if (error instanceof QueueError) throw error;
      if (/^LOADING/.test(connection.note(error))) return { state: "waiting" };
      throw connection.failure(`Redis at ${connection.address} failed`);
    });
  }

  private async fetch(connection: Connection): Promise<SolveOutcome> {
    const bytes = await connection.redis.hgetBuffer(this.key, "outcome");
    if (bytes) this.#outcome = deserialize(bytes) as SolveOutcome;
    if (!this.#outcome) throw this.unknown(connection);
    this.#submission = undefined;
    await connection.redis.del(this.key);
    return this.#outcome;
  }

  private unknown({ address }: Connection): QueueError {
    return new QueueError(`Redis at ${address} has no solve ${this.id}: it was fetched, has expired or was lost.`);
  }

  private async briefly<Result>(use: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = await Connection.open(this.#options);
    try {
      const done = await within(
        COMMAND_MS,
        use(connection).then((result) => ({ result })),
      );
      if (done) return done.result;
    } catch (error) {
      if (error instanceof QueueError) throw error;
      connection.note(error);
    } finally {
      await connection.close();
    }
    throw connection.failure(`Redis at ${connection.address} failed`);
  }
}

const UNKNOWN = { objective: Number.NaN, bound: Number.NaN, gap: Number.NaN };
/** The result of a solve that is stopped while no worker has it. */
const NOT_STARTED: OptimizeResult = { status: "interrupted", method: "none", iterations: 0, seconds: 0, ...UNKNOWN };
