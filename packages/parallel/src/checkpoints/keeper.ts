import { resolve } from "node:path";
import { InputError } from "@minorant/core";
import { messageOf } from "../errors.js";
import { fingerprintOf, partsOf } from "../fingerprint.js";
import { exists, readCheckpoint, writeCheckpoint } from "./file.js";

export interface CheckpointOptions {
  /** The file that keeps the run's state: every few seconds, and at the end. */
  readonly checkpoint?: string;
  /** The checkpoint to go on from. If it is also `checkpoint` and does not exist yet, the run starts afresh. */
  readonly resume?: string;
  /** Told of what does not end the run, such as a full disk or a lost connection. */
  readonly onWarning?: (message: string) => void;
}

/** The options by which a method gives its state and takes it back. By default they fit any method. */
export interface SnapshotHooks<Snapshot = never> {
  readonly resume?: Snapshot;
  readonly onSnapshot?: (capture: () => unknown) => void;
}

/** In seconds. Between the two, the wait is half the time so far, so that a short run also keeps most of its work. */
const INTERVAL = { shortest: 0.1, longest: 2 };
/** A large state is written less often, so that writing takes at most this share of the time. */
const WRITING_SHARE = 0.05;

/**
 * Runs a method with checkpoints. `problem` is any plain data that says what is solved: a checkpoint is accepted only
 * for equal data. `run` passes the hooks on to the method, as options.
 */
export async function withCheckpoints<Result, Snapshot = never>(
  problem: unknown,
  options: CheckpointOptions,
  run: (hooks: SnapshotHooks<Snapshot>) => Result | Promise<Result>,
): Promise<Result> {
  const { checkpoint, resume, onWarning } = options;
  for (const [name, path] of Object.entries({ checkpoint, resume })) {
    if (path === undefined || (typeof path === "string" && path !== "")) continue;
    throw new InputError(`The option ${name} must be the path of a file.`);
  }
  if (checkpoint === undefined && resume === undefined) return run({});
  const fingerprints = partsOf(problem).map(fingerprintOf);
  const [fingerprint] = fingerprints;
  const state = storedState(fingerprints, options) as Snapshot | undefined;
  if (checkpoint === undefined) return run({ resume: state });
  const keeper = new Keeper(checkpoint, fingerprint, onWarning);
  // This finds a path that cannot be written, and leaves something to resume from, before any work is done.
  if (!exists(checkpoint)) writeCheckpoint(checkpoint, fingerprint, state);
  const result = await run({ resume: state, onSnapshot: (capture) => keeper.offer(capture) });
  keeper.save();
  return result;
}

/** The state to go on from. A file that would be replaced must be a checkpoint of this problem too. */
function storedState(fingerprints: string[], { checkpoint, resume, onWarning }: CheckpointOptions): unknown {
  const isOneFile = checkpoint !== undefined && resume !== undefined && resolve(checkpoint) === resolve(resume);
  if (isOneFile && !exists(resume)) {
    onWarning?.(`There is no checkpoint ${resume} yet, so the run starts afresh.`);
    return undefined;
  }
  const state = resume === undefined ? undefined : readCheckpoint(resume, fingerprints);
  if (checkpoint !== undefined && !isOneFile && exists(checkpoint)) {
    readCheckpoint(checkpoint, fingerprints);
    onWarning?.(`The run does not resume from the checkpoint ${checkpoint}, and will replace it.`);
  }
  return state;
}

/** Decides when a state is worth writing. */
class Keeper {
  private readonly began = now();
  private due = 0;
  /** The seconds of the write before. One slow write alone is more likely a busy disk than a large state. */
  private lastWrite = 0;
  private capture: (() => unknown) | undefined;
  private hasWarned = false;

  constructor(
    private readonly path: string,
    private readonly fingerprint: string,
    private readonly onWarning: CheckpointOptions["onWarning"],
  ) {}

  offer(capture: () => unknown): void {
    this.capture = capture;
    if (now() >= this.due) this.save();
  }

  /** A failure is only a warning: the run is worth more than its checkpoint, and the last one is still whole. */
  save(): void {
    if (!this.capture) return;
    const before = now();
    try {
      writeCheckpoint(this.path, this.fingerprint, this.capture());
      this.hasWarned = false;
    } catch (error) {
      if (!this.hasWarned) this.onWarning?.(messageOf(error));
      this.hasWarned = true;
    }
    const after = now();
    const interval = Math.min(Math.max((after - this.began) / 2, INTERVAL.shortest), INTERVAL.longest);
    this.due = after + Math.max(interval, Math.min(after - before, this.lastWrite) / WRITING_SHARE);
    this.lastWrite = after - before;
  }
}

function now(): number {
  return performance.now() / 1000;
}
