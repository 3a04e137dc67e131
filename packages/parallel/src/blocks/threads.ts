import { setImmediate as nextTask, setTimeout as sleep } from "node:timers/promises";
import { type BlockAnswer, BlockSolver, type BlockTask, type BlockWorkers } from "@minorant/decomposition";
import type { BlockOrder, BlockSet } from "../block-thread.js";
import { unwrap } from "../errors.js";
import { type Pool, startPool } from "../pool.js";

/**
 * The milliseconds that a thread needs to start and to compile its code. Threads start once the blocks have taken as
 * long, so a short run is spared them.
 */
const WORTH_THREADS_MS = 400;
/** The calling thread hears no signal while it works, so after this many seconds it leaves a task to the threads. */
const LONGEST_LOCAL = 1;
/** A thread takes this share of its even part of the open tasks, so the last lots are small and all end together. */
const LOT_SHARE = 1 / 3;

/**
 * Shares tasks out to threads as they become free. An answer depends on its task alone, so the result is the same
 * wherever a task runs. Until the first thread has started, the calling thread does the work.
 */
export class BlockThreads implements BlockWorkers {
  private readonly local: BlockSolver;
  private localMs = 0;
  /** Whether the calling thread has met a task that is too long for it. */
  private isWaiting = false;
  private readonly pools: Promise<Pool>[] = [];
  private readonly idle: Pool[] = [];
  private started = 0;
  /** Puts a thread to work on the current tasks. */
  private employ = (pool: Pool): void => void this.idle.push(pool);
  private failure: { error: unknown } | undefined;
  private isClosed = false;

  constructor(
    private readonly set: BlockSet,
    private readonly threads: number,
    private readonly startAfterMs = WORTH_THREADS_MS,
  ) {
    this.local = new BlockSolver(set.blocks);
  }

  async solve(tasks: readonly BlockTask[], timeLimit: number): Promise<BlockAnswer[]> {
    const deadline = performance.now() + 1000 * timeLimit;
    const timeLeft = () => (deadline - performance.now()) / 1000;
    const answers: BlockAnswer[] = [];
    while (this.started === 0 && answers.length < tasks.length) {
      if (this.failure) throw this.failure.error;
      if (this.isClosed) return answers;
      const began = performance.now();
      const task = tasks[answers.length];
      const answer = this.isWaiting ? undefined : this.local.solve(task, Math.min(timeLeft(), LONGEST_LOCAL));
      const spent = performance.now() - began;
      this.localMs += spent;
      // An answer that the short limit may have touched is dropped, as it would depend on the clock.
      if (answer && spent < 1000 * LONGEST_LOCAL) answers.push(answer);
      else this.isWaiting = true;
      if (this.localMs < this.startAfterMs) continue;
      if (this.pools.length === 0) this.start();
      await (this.isWaiting ? sleep(5) : nextTask());
    }
    return answers.length < tasks.length ? this.share(tasks, answers, timeLeft) : answers;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.pools.map(async (pool) => (await pool).destroy()));
  }

  private start(): void {
    for (let thread = 0; thread < this.threads; thread++) {
      // A pool gives a task to whichever thread is free, and each must be sent the blocks, so each is a pool of its own.
      const starting = startPool("block-thread", 1);
      this.pools.push(starting);
      const prepare = async (pool: Pool) => {
        await send(pool, { run: "", tasks: [], timeLimit: 0, set: this.set });
        this.started++;
        this.employ(pool);
      };
      starting.then(prepare).catch((error) => {
        this.failure = { error };
      });
    }
  }

  /** Fills in the answers that are missing. A call that a limit has abandoned gets no further lots. */
  private share(tasks: readonly BlockTask[], answers: BlockAnswer[], timeLeft: () => number): Promise<BlockAnswer[]> {
    let next = answers.length;
    let open = tasks.length - next;
    return new Promise((resolve, reject) => {
      this.employ = (pool) => {
        if (next === tasks.length) return void this.idle.push(pool);
        const first = next;
        next += Math.ceil((LOT_SHARE * (tasks.length - first)) / this.threads);
        send(pool, { run: "", tasks: tasks.slice(first, next), timeLimit: timeLeft() }).then((lot) => {
          for (const [k, answer] of lot.entries()) answers[first + k] = answer;
          open -= lot.length;
          this.employ(pool);
          if (open === 0) resolve(answers);
        }, reject);
      };
      for (const pool of this.idle.splice(0)) this.employ(pool);
    });
  }
}

async function send(pool: Pool, order: BlockOrder): Promise<BlockAnswer[]> {
  return unwrap<BlockAnswer[]>(await pool.run(order, { name: "solve" }));
}
