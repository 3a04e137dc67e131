// What a worker does with each kind of job. Whatever goes wrong in the work itself is sent to the client.
import type { Progress } from "@minorant/problem";
import type { Job } from "bullmq";
import { type Outcome, QueueError, toFailure } from "../errors.js";
import type { Pool } from "../pool.js";
import { deserialize, serialize } from "../serialization.js";
import { runJob } from "../solves/job.js";
import type { SolveReport } from "../watchdog.js";
import type { Connection } from "./connection.js";
import {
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

interface ServedModule {
  readonly path: string;
  readonly fingerprint: string;
  readonly pool: Pool;
}

export async function evaluateJob(
  job: Job<EvaluationJob>,
  { path, fingerprint, pool }: ServedModule,
  { redis }: Connection,
  closing: AbortSignal,
): Promise<void> {
  const began = performance.now();
  const outcome = await attempt(job, (): Promise<Uint8Array[]> => {
    if (job.data.module !== fingerprint) throw new QueueError("The worker refused a job for a different module.");
    return pool.run({ path, calls: deserialize(Buffer.from(job.data.calls, "base64")) }, { name: "evaluate" });
  });
  // The threads of a closing worker are ended, which is no answer to their jobs.
  if (closing.aborted && "failure" in outcome) return;
  const reply: EvaluationReply = { id: String(job.id), outcome, seconds: (performance.now() - began) / 1000 };
  const key = repliesKey(job.data.run);
  await Promise.all([redis.rpush(key, serialize(reply)), redis.expire(key, REPLY_SECONDS)]);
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
