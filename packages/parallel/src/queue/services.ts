// What a worker does with each kind of job. Whatever goes wrong in the work itself is sent to the client.

import type { Progress } from "@minorant/core";
import type { Job } from "bullmq";
import { type Outcome, QueueError, toFailure, unwrap } from "../errors.js";
import type { Call } from "../oracles/delegate.js";
import type { Pool } from "../pool.js";
import { deserialize, serialize } from "../serialization.js";
import { runJob } from "../solves/job.js";
import type { SolveReport } from "../watchdog.js";
import type { Connection } from "./connection.js";
import {
  type BlockCall,
  blocksKey,
  type EvaluationJob,
  type EvaluationReply,
  REPLY_SECONDS,
  repliesKey,
  SOLVE_SECONDS,
  solveKey,
} from "./protocol.js";

/** A job under which so many workers have died is taken to be what kills them. */
const MAX_LOST_WORKERS = 5;
const STOP_POLL_MS = 200;

/** The oracles of a module or of a command. */
export interface ServedOracles {
  readonly fingerprint: string;
  evaluate(calls: readonly Call[]): Promise<Uint8Array[]>;
}

export function evaluateJob(
  job: Job<EvaluationJob>,
  { fingerprint, evaluate }: ServedOracles,
  connection: Connection,
  closing: AbortSignal,
): Promise<void> {
  return reply(job, connection, closing, () => {
    if (job.data.module !== fingerprint) throw new QueueError("The worker refused a job for a different module.");
    return evaluate(callsOf(job) as Call[]);
  });
}

export function blockJob(
  job: Job<EvaluationJob>,
  pool: Pool,
  connection: Connection,
  closing: AbortSignal,
): Promise<void> {
  return reply(job, connection, closing, async () => {
    const calls = callsOf(job) as BlockCall[];
    const order = { run: job.data.module, tasks: calls.map(({ task }) => task), timeLimit: calls[0].timeLimit };
    const solve = async (set?: unknown) => unwrap(await pool.run({ ...order, set }, { name: "solve" }));
    const fetchAndSolve = async () => {
      const set = await connection.redis.getBuffer(blocksKey(order.run));
      return set && solve(deserialize(set));
    };
    const answers = (await solve()) ?? (await fetchAndSolve());
    return answers ? [serialize(answers)] : [];
  });
}

const callsOf = (job: Job<EvaluationJob>): unknown => deserialize(Buffer.from(job.data.calls, "base64"));

async function reply(
  job: Job<EvaluationJob>,
  { redis }: Connection,
  closing: AbortSignal,
  answer: () => Promise<Uint8Array[]>,
): Promise<void> {
  const began = performance.now();
  const outcome = await attempt(job, answer);
  // The threads of a closing worker are ended, which is no answer to their jobs.
  if (closing.aborted && "failure" in outcome) return;
  const message: EvaluationReply = { id: String(job.id), outcome, seconds: (performance.now() - began) / 1000 };
  const key = repliesKey(job.data.run);
  await Promise.all([redis.rpush(key, serialize(message)), redis.expire(key, REPLY_SECONDS)]);
}

export async function solveJob(job: Job, pool: Pool, connection: Connection, closing: AbortSignal): Promise<void> {
  const { redis } = connection;
  const key = solveKey(String(job.id));
  const [problem, options, isStopped] = await redis.hmgetBuffer(key, "problem", "options", "stop");
  if (!problem || !options) return;
  const store = (field: string, value: Buffer) =>
    Promise.all([redis.hset(key, field, value), redis.expire(key, SOLVE_SECONDS)]);
  const ending = new AbortController();
  if (isStopped) ending.abort();
  let progress: Progress | null = null;
  const onReport = (report: SolveReport) => {
    if ("progress" in report) progress = report.progress;
  };
  const exchange = async () => {
    if (redis.status !== "ready") return;
    const [, stopped] = await Promise.all([store("progress", serialize(progress)), redis.hexists(key, "stop")]);
    if (stopped) ending.abort();
  };
  const tick = () => exchange().catch((error) => connection.note(error));
  const timer = setInterval(tick, STOP_POLL_MS);
  void tick();
  const outcome = await attempt(job, () => runJob(pool, { problem, options }, ending.signal, onReport));
  clearInterval(timer);
  if (closing.aborted && "failure" in outcome) return;
  await store("outcome", "result" in outcome ? Buffer.from(outcome.result) : serialize(outcome));
  await redis.hdel(key, "problem");
}

async function attempt<Result>(job: Job, work: () => Promise<Result>): Promise<Outcome<Result>> {
  try {
    if (job.stalledCounter >= MAX_LOST_WORKERS) throw new QueueError(`${MAX_LOST_WORKERS} workers died at one job.`);
    return { result: await work() };
  } catch (error) {
    return { failure: toFailure(error) };
  }
}
