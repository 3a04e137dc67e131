import { InputError, LimitError, MinorantError, NumericalError } from "@minorant/core";

/** A checkpoint that is damaged, is of another problem, or cannot be read or written. The file is left as it is. */
export class CheckpointError extends InputError {
  override name = "CheckpointError";
}

/** Redis, BullMQ or a worker is not to be had. The message never holds a password. */
export class QueueError extends MinorantError {
  override name = "QueueError";
  /** The lowest point so far, if a minimisation was under way. */
  best?: { readonly point: Float64Array; readonly value: number };
}

/** An error as plain data, on its way from another thread or machine. */
interface Failure {
  readonly kind: keyof typeof KINDS;
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
}

/** What a thread or a worker sends back. */
export type Outcome<Result> = { readonly result: Result } | { readonly failure: Failure };

/** A class stands before those that it extends. */
const KINDS = { limit: LimitError, input: InputError, numerical: NumericalError, queue: QueueError, other: Error };

export function toFailure(error: unknown): Failure {
  if (!(error instanceof Error)) return { kind: "other", name: "Error", message: String(error) };
  const kind = (Object.keys(KINDS) as Failure["kind"][]).find((key) => error instanceof KINDS[key]) ?? "other";
  return { kind, name: error.name, message: error.message, stack: error.stack };
}

/** Returns the result, or throws the error with the stack of the place where it arose. */
export function unwrap<Result>(outcome: Outcome<Result>): Result {
  if ("result" in outcome) return outcome.result;
  const { kind, name, message, stack = `${name}: ${message}` } = outcome.failure;
  throw Object.assign(new KINDS[kind](message), { name, stack });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
