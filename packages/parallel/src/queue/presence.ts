// Workers say that they are alive, and clients watch for that, so that nobody waits in silence.
import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { QueueError } from "../errors.js";
import type { Connection } from "./connection.js";
import { BLOCK_QUEUE, SOLVE_QUEUE, WORKERS_KEY } from "./protocol.js";

const HEARTBEAT_MS = 1000;
/** A worker that has been silent for so many seconds counts as gone. */
const SILENCE = 5;
const TICK_MS = 250;
/** In seconds. A worker that is missing from the start is more likely a mistake than one that was there. */
const PATIENCE = { first: 10, later: 60 };
const WARNING_SECONDS = 1;

/** Redis's clock is the one that all machines share. */
async function serverTime(redis: Redis): Promise<number> {
  return Number((await redis.time())[0]);
}

/** Announces a worker of these queues, until the function that it returns is called. */
export async function announce(
  connection: Connection,
  queues: readonly string[],
  threads: number,
): Promise<() => Promise<unknown>> {
  const { redis } = connection;
  const id = randomUUID();
  const members = queues.map((queue) => `${queue} ${threads} ${id}`);
  const beat = async () => {
    const now = await serverTime(redis);
    const update = redis.multi().zremrangebyscore(WORKERS_KEY, "-inf", now - 2 * SILENCE);
    for (const member of members) update.zadd(WORKERS_KEY, now, member);
    await update.expire(WORKERS_KEY, 2 * SILENCE).exec();
  };
  await beat();
  const timer = setInterval(() => {
    if (redis.status === "ready") beat().catch((error) => connection.note(error));
  }, HEARTBEAT_MS);
  return () => {
    clearInterval(timer);
    return redis.zrem(WORKERS_KEY, ...members);
  };
}

/** The queues that every worker serves. */
const WITHOUT_MODULE = [SOLVE_QUEUE, BLOCK_QUEUE];

interface Duties {
  /** Runs at each tick at which Redis answers. */
  inspect?(): Promise<void>;
  /** Whether the client waits for a worker. */
  isWaiting(): boolean;
  giveUp(error: QueueError): void;
}

/** Watches over a client's wait. It counts ticks and not time, so a process that was busy or asleep loses no patience. */
export class Watch {
  /** The threads of the live workers of the queue. */
  threads = 0;
  private otherModules = 0;
  private hasSeenWorker = false;
  private isLooking = false;
  private hasAnswered = false;
  private badTicks = 0;
  private hasWarned = false;
  private readonly timer = setInterval(() => this.tick(), TICK_MS);

  constructor(
    private readonly connection: Connection,
    private readonly queue: string,
    private readonly duties: Duties,
  ) {
    void this.look();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const isWell = (this.hasAnswered && this.threads > 0) || !this.duties.isWaiting();
    this.badTicks = isWell ? 0 : this.badTicks + 1;
    if (isWell) this.hasWarned = false;
    else this.complain((this.badTicks * TICK_MS) / 1000);
    if (this.isLooking) this.hasAnswered = false;
    else void this.look();
  }

  private complain(seconds: number): void {
    const { patience = this.hasSeenWorker ? PATIENCE.later : PATIENCE.first, onWarning } = this.connection.options;
    if (seconds >= patience) {
      this.badTicks = 0;
      this.duties.giveUp(new QueueError(`${this.trouble()} Gave up after ${patience} s.`));
    } else if (seconds >= WARNING_SECONDS && !this.hasWarned) {
      this.hasWarned = true;
      onWarning?.(`${this.trouble()} Waiting${patience < Infinity ? ` for up to ${patience} s` : ""}.`);
    }
  }

  private trouble(): string {
    const { address } = this.connection;
    if (!this.hasAnswered) return this.connection.failure(`Lost Redis at ${address}`).message;
    if (WITHOUT_MODULE.includes(this.queue))
      return `No worker is at ${address}. Start one: minorant worker --redis URL.`;
    const others = this.otherModules > 0 ? ", only for a different one, or another version of it" : "";
    return `No worker for this module is at ${address}${others}. Start one: minorant worker --redis URL --module FILE.`;
  }

  private async look(): Promise<void> {
    const { redis } = this.connection;
    this.isLooking = true;
    try {
      const members = await redis.zrangebyscore(WORKERS_KEY, (await serverTime(redis)) - SILENCE, "+inf");
      const workers = members.map((member) => member.split(" "));
      this.threads = workers.reduce((sum, [queue, threads]) => sum + (queue === this.queue ? Number(threads) : 0), 0);
      this.otherModules = workers.filter(([queue]) => queue !== this.queue && !WITHOUT_MODULE.includes(queue)).length;
      this.hasSeenWorker ||= this.threads > 0;
      await this.duties.inspect?.();
      this.hasAnswered = true;
    } catch (error) {
      this.connection.note(error);
      this.hasAnswered = false;
    }
    this.isLooking = false;
  }
}
