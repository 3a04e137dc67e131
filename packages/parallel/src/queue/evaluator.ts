import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { QueueError, unwrap } from "../errors.js";
import { partsOf } from "../fingerprint.js";
import type { Evaluator } from "../oracles/delegate.js";
import { deserialize, serialize } from "../serialization.js";
import { Connection } from "./connection.js";
import type { QueueOptions } from "./options.js";
import { Watch } from "./presence.js";
import { type EvaluationJob, type EvaluationReply, evaluationQueue, repliesKey } from "./protocol.js";

interface PendingJob {
  readonly id: string;
  readonly data: EvaluationJob;
  /** The inspections in a row that have not found it in Redis. */
  absences: number;
  resolve(reply: EvaluationReply): void;
  reject(error: Error): void;
}

/** Cheap calls share a job up to this many seconds: far above a job's overhead, and short enough to balance the load. */
const JOB_SECONDS = 0.05;
/** A job that has just ended is absent while its reply is on the way. One that stays absent is lost. */
const MAX_ABSENCES = 3;
/** A blocked read is renewed this often, in seconds, lest a proxy take the connection for idle. */
const BLOCK_SECONDS = 5;
const RETRY_MS = 250;

/**
 * Evaluates on the workers of a module. BullMQ retries the job of a worker that dies, and a job that Redis has lost is
 * added again from here. Only the first reply to a job counts.
 */
export class QueueEvaluator implements Evaluator {
  private readonly run = randomUUID();
  private readonly pending = new Map<string, PendingJob>();
  private readonly watch: Watch;
  private jobs = 0;
  private readonly work = { calls: 0, seconds: 0 };
  private isClosed = false;

  /** `module` says what the calls are about: the fingerprint of a module, or the name of a set of blocks. */
  constructor(
    private readonly connection: Connection,
    private readonly module: string,
    private readonly queue = evaluationQueue(module),
  ) {
    this.watch = new Watch(connection, this.queue, {
      inspect: () => this.replaceLostJobs(),
      isWaiting: () => this.pending.size > 0,
      giveUp: (error) => this.abandon(error),
    });
    void this.receive();
  }

  static async open(module: string, options: QueueOptions): Promise<QueueEvaluator> {
    return new QueueEvaluator(await Connection.open(options), partsOf(module)[0]);
  }

  split<Item>(calls: readonly Item[]): Item[][] {
    const { calls: done, seconds } = this.work;
    const size = done === 0 ? 1 : Math.max(1, Math.floor((JOB_SECONDS * done) / seconds));
    const threads = Math.max(1, this.watch.threads);
    const count = Math.min(calls.length, threads * Math.ceil(calls.length / size / threads) || threads);
    const end = (k: number) => Math.round((k * calls.length) / count);
    return Array.from({ length: count }, (_, k) => calls.slice(end(k), end(k + 1)));
  }

  async evaluate(batch: readonly unknown[]): Promise<Uint8Array[]> {
    if (this.isClosed) throw new QueueError("The queue has been closed.");
    const id = `${this.run}-${this.jobs++}`;
    const data = { module: this.module, run: this.run, calls: serialize(batch).toString("base64") };
    const { outcome, seconds } = await new Promise<EvaluationReply>((resolve, reject) => {
      const job = { id, data, absences: 0, resolve, reject };
      this.pending.set(id, job);
      // If this fails, the job is found to be lost.
      this.connection.add(this.queue, [job]).catch((error) => this.connection.note(error));
    });
    this.work.calls += batch.length;
    this.work.seconds += seconds;
    return unwrap(outcome);
  }

  /** `keys` are deleted together with the replies. */
  async close(...keys: string[]): Promise<void> {
    this.isClosed = true;
    this.watch.stop();
    const removal = this.abandon(new QueueError("The queue has been closed."));
    await this.connection.close(() => Promise.all([removal, this.connection.redis.del(repliesKey(this.run), ...keys)]));
  }

  private async receive(): Promise<void> {
    const redis = this.connection.duplicate();
    while (!this.isClosed) {
      try {
        const entry = await redis.blpopBuffer(repliesKey(this.run), BLOCK_SECONDS);
        if (!entry) continue;
        const reply = deserialize(entry[1]) as EvaluationReply;
        this.pending.get(reply.id)?.resolve(reply);
        this.pending.delete(reply.id);
      } catch (error) {
        this.connection.note(error);
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  private async replaceLostJobs(): Promise<void> {
    const jobs = [...this.pending.values()];
    const found = await this.connection.has(
      this.queue,
      jobs.map(({ id }) => id),
    );
    for (const [k, job] of jobs.entries()) job.absences = found[k] ? 0 : job.absences + 1;
    const lost = jobs.filter(({ id, absences }) => absences >= MAX_ABSENCES && this.pending.has(id));
    if (lost.length > 0) await this.connection.add(this.queue, lost);
  }

  /** Fails the calls that wait, and takes their jobs out of the queue. */
  private async abandon(error: QueueError): Promise<void> {
    const jobs = [...this.pending.values()];
    this.pending.clear();
    for (const job of jobs) job.reject(error);
    await Promise.allSettled(jobs.map(({ id }) => this.connection.remove(this.queue, id)));
  }
}
