// What clients and workers keep in Redis. Jobs hold data alone: never code, and never a path.
import type { BlockTask } from "@minorant/decomposition";
import type { Outcome } from "../errors.js";

/** Of every key. The number changes with the protocol, so that versions that differ do not meet. */
export const PREFIX = "minorant1";

/** A sorted set of "queue threads id" for each queue of each worker, scored by the time of its last sign of life. */
export const WORKERS_KEY = `${PREFIX}:workers`;

/** Each module has its own queue, so a worker never takes a job that it could not do. */
export function evaluationQueue(fingerprint: string): string {
  return `evaluate-${fingerprint.slice(0, 16)}`;
}

export interface EvaluationJob {
  /** The module's fingerprint. */
  readonly module: string;
  readonly run: string;
  /** Serialised `Call`s, in base 64. */
  readonly calls: string;
}

/** A list of a run's serialised replies. A job that is done twice has two, of which the first counts. */
export function repliesKey(run: string): string {
  return `${PREFIX}:replies:${run}`;
}

export interface EvaluationReply {
  readonly id: string;
  readonly outcome: Outcome<Uint8Array[]>;
  /** The time that the worker took. */
  readonly seconds: number;
}

/** The replies to a client that has died are dropped after so many seconds. */
export const REPLY_SECONDS = 600;

/** Its jobs are `EvaluationJob`s whose `module` names a set of blocks, and whose calls are `BlockCall`s. */
export const BLOCK_QUEUE = "blocks";

export interface BlockCall {
  readonly task: BlockTask;
  readonly timeLimit: number;
}

/** The serialised blocks of one decomposition. A job that does not find them gets an empty reply. */
export function blocksKey(name: string): string {
  return `${PREFIX}:blocks:${name}`;
}

/** The blocks of a client that has died are dropped after an hour. One that lives stores them again. */
export const BLOCKS_SECONDS = 3600;

export const SOLVE_QUEUE = "solve";

/**
 * A hash for the solve whose job has this id. The client sets `problem` (as JSON), `options` and `stop`; the worker sets
 * `progress` and `outcome`, and deletes `problem`.
 */
export function solveKey(id: string): string {
  return `${PREFIX}:solves:${id}`;
}

/** A solve that nobody fetches is dropped after a week. */
export const SOLVE_SECONDS = 7 * 24 * 3600;
