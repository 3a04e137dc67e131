import { setImmediate as nextTask } from "node:timers/promises";
import { type BlockAnswer, BlockSolver, type BlockTask, type BlockWorkers } from "@minorant/decomposition";
import type { BlockOrder, BlockSet } from "../block-thread.js";
import { unwrap } from "../errors.js";
import { type Pool, startPool } from "../pool.js";

/** A run whose blocks take less than this many milliseconds in all would be over before a thread had started. */
const WORTH_THREADS_MS = 30;
/** A thread takes this share of its even part of the open tasks, so the last lots are small and all end together. */
const LOT_SHARE = 1 / 3;

/**
 * Shares tasks out to threads as they become free. An answer depends on its task alone, so the result is the same
 * wherever a task runs. Until the first thread has started, the calling thread does the work.
 */
export class BlockThreads implements BlockWorkers {
  private readonly local: BlockSolver;
  private localMs = 0;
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
      answers.push(this.local.solve(tasks[answers.length], timeLeft()));
      this.localMs += performance.now() - began;
      if (this.localMs < WORTH_THREADS_MS) continue;
      if (this.pools.length === 0) this.start();
      await nextTask();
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
