import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { checkNumber, InputError } from "@minorant/core";
import type * as BullMq from "bullmq";
import type { Redis } from "ioredis";
import { messageOf, QueueError } from "../errors.js";
import type { QueueOptions } from "./options.js";
import { PREFIX } from "./protocol.js";

const CONNECT_MS = 5000;
const RECONNECT_MS = 250;
/** How long tidying up may wait for a Redis that has gone. */
const FAREWELL_MS = 1000;
/** BullMQ logs events that nobody here reads. */
const KEPT_EVENTS = 10;

/** The optional peers are loaded by `require`, which a bundler does not follow. */
function loadPeers(): { bullMq: typeof BullMq; Redis: typeof Redis } {
  const load = createRequire(import.meta.url);
  try {
    return { bullMq: load("bullmq"), Redis: load("ioredis") };
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw cause;
    throw new QueueError('The queue needs BullMQ. Install it beside Minorant: "npm install bullmq ioredis".', {
      cause,
    });
  }
}

/** The URL without its user, password and query. A URL that is refused is not quoted, as it may hold a password. */
function publicAddress(redis: string): string {
  const url = URL.canParse(redis) ? new URL(redis) : undefined;
  const isRedis = url?.protocol === "redis:" || url?.protocol === "rediss:";
  if (url && isRedis && url.hostname && /^(\/\d*)?$/.test(url.pathname) && !url.hash && !url.search.includes("@")) {
    if (!/%(?![\da-f]{2})/i.test(url.username + url.password)) return `${url.protocol}//${url.host}${url.pathname}`;
  }
  throw new InputError(
    "The Redis URL must have the form redis://[[user]:password@]host[:port][/database], or rediss:// for TLS, " +
      "with any of / ? # % in the password percent-encoded.",
  );
}

/** The connections of one client or worker to Redis. Once made, they are made again for as long as it takes. */
export class Connection {
  readonly address: string;
  readonly bullMq: typeof BullMq;
  readonly redis: Redis;
  private readonly clients: Redis[] = [];
  private readonly queues = new Map<string, BullMq.Queue>();
  private lastError = "it does not answer";

  private constructor(readonly options: QueueOptions) {
    const { redis, patience } = options;
    this.address = publicAddress(redis);
    checkNumber("patience", patience, "a positive number of seconds", (seconds) => seconds > 0);
    const { bullMq, Redis } = loadPeers();
    this.bullMq = bullMq;
    const settings = { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS };
    // ioredis asks for TLS only if the scheme is in lower case, which `href` makes it.
    this.redis = this.adopt(new Redis(new URL(redis).href, { ...settings, disconnectTimeout: 0 }));
  }

  /** Fails at once if Redis is not there, or does not let us in. */
  static async open(options: QueueOptions): Promise<Connection> {
    const connection = new Connection(options);
    const { redis } = connection;
    const failed = new Promise<never>((_, reject) => redis.once("error", reject));
    try {
      if (await within(CONNECT_MS, Promise.race([failed, redis.connect().then(() => redis.ping())]))) return connection;
    } catch (error) {
      if (!/Connection is closed/.test(messageOf(error))) connection.note(error);
    }
    await connection.close();
    throw connection.failure(`Cannot connect to Redis at ${connection.address}`);
  }

  /** A further connection, for commands that block. */
  duplicate(): Redis {
    return this.adopt(this.redis.duplicate());
  }

  /** Adds jobs, which are removed when they end. One whose id is still in the queue is not added again. */
  async add(queue: string, jobs: readonly { readonly id: string; readonly data: object }[]): Promise<void> {
    const options = { removeOnComplete: true, removeOnFail: true };
    await this.queue(queue).addBulk(
      jobs.map(({ id, data }) => ({ name: "job", data, opts: { ...options, jobId: id } })),
    );
  }

  /** For each id, whether its job is waiting or at work. */
  async has(queue: string, ids: readonly string[]): Promise<boolean[]> {
    return Promise.all(ids.map(async (id) => (await this.redis.exists(this.queue(queue).toKey(id))) === 1));
  }

  /** Returns false if a worker has the job. */
  async remove(queue: string, id: string): Promise<boolean> {
    return (await this.queue(queue).remove(id)) === 1;
  }

  /** Keeps an error's text for `failure`. The error itself may carry the command that sent the password. */
  note(error: unknown): string {
    this.lastError = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    return this.lastError;
  }

  failure(what: string): QueueError {
    return new QueueError(`${what}: ${this.lastError.replace(/\.$/, "")}.`);
  }

  /** Gives `farewell` a moment if Redis is there, and disconnects. */
  async close(farewell?: () => Promise<unknown>): Promise<void> {
    if (farewell && this.redis.status === "ready") await within(FAREWELL_MS, farewell()).catch(() => {});
    for (const client of this.clients) client.disconnect();
  }

  private queue(name: string): BullMq.Queue {
    let queue = this.queues.get(name);
    if (queue) return queue;
    const streams = { events: { maxLen: KEPT_EVENTS } };
    queue = new this.bullMq.Queue(name, { connection: this.redis, prefix: PREFIX, streams, ...NO_HANDSHAKE });
    this.queues.set(
      name,
      queue.on("error", (error) => this.note(error)),
    );
    return queue;
  }

  private adopt(client: Redis): Redis {
    this.clients.push(client.on("error", (error) => this.note(error)));
    return client;
  }
}

/** A queue that waits for its connection stays broken if that fails once. Ours holds commands until it is back. */
const NO_HANDSHAKE = { skipWaitingForReady: true };

/** The promise's value, or nothing if it takes longer. */
export async function within<Value>(milliseconds: number, promise: Promise<Value>): Promise<Value | undefined> {
  const timer = new AbortController();
  try {
    return await Promise.race([promise, sleep(milliseconds, undefined, { signal: timer.signal })]);
  } finally {
    timer.abort();
  }
}
