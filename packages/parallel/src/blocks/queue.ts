import { randomUUID } from "node:crypto";
import type { BlockAnswer, BlockTask, BlockWorkers } from "@minorant/decomposition";
import type { BlockSet } from "../block-thread.js";
import { Connection } from "../queue/connection.js";
import { QueueEvaluator } from "../queue/evaluator.js";
import type { QueueOptions } from "../queue/options.js";
import { BLOCK_QUEUE, BLOCKS_SECONDS, blocksKey } from "../queue/protocol.js";
import { deserialize, serialize } from "../serialization.js";

/** Sends tasks to the workers of a queue. The blocks lie in Redis, from where each worker fetches them once. */
export class BlockQueue implements BlockWorkers {
  private storing: Promise<unknown> | undefined;

  private constructor(
    private readonly connection: Connection,
    private readonly evaluator: QueueEvaluator,
    private readonly run: string,
    private readonly set: BlockSet,
  ) {}

  static async open(set: BlockSet, options: QueueOptions): Promise<BlockQueue> {
    const connection = await Connection.open(options);
    const run = randomUUID();
    const queue = new BlockQueue(connection, new QueueEvaluator(connection, run, BLOCK_QUEUE), run, set);
    await queue.store();
    return queue;
  }

  async solve(tasks: readonly BlockTask[], timeLimit: number): Promise<BlockAnswer[]> {
    const lots = this.evaluator.split(tasks.map((task) => ({ task, timeLimit })));
    const solveLot = async (lot: (typeof lots)[number]): Promise<BlockAnswer[]> => {
      for (;;) {
        const [answers] = await this.evaluator.evaluate(lot);
        if (answers) return deserialize(answers) as BlockAnswer[];
        // No answer means that Redis has lost the blocks, in a restart or because they expired.
        await this.store();
      }
    };
    return (await Promise.all(lots.map(solveLot))).flat();
  }

  async close(): Promise<void> {
    await this.evaluator.close(blocksKey(this.run));
  }

  /** If this fails, a worker will report that the blocks are missing. */
  private store(): Promise<unknown> {
    const { connection } = this;
    this.storing ??= connection.redis
      .set(blocksKey(this.run), serialize(this.set), "EX", BLOCKS_SECONDS)
      .catch((error) => connection.note(error))
      .finally(() => {
        this.storing = undefined;
      });
    return this.storing;
  }
}
