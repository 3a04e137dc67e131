import { InputError } from "@minorant/core";

export interface Benchmark {
  /** What follows `npm run bench --`. */
  readonly name: string;
  /** One line on what is compared, and on the arguments. */
  readonly summary: string;
  /** The arguments of a run of a few seconds. A benchmark that has them belongs to the default set. */
  readonly quick?: readonly string[];
  /** Prints its own tables. It throws an `InputError` at arguments that it cannot use. */
  run(args: readonly string[]): void | Promise<void>;
}

/** The arguments as positive whole numbers, or `defaults` if there are none. */
export function sizesFrom(args: readonly string[], defaults: readonly number[]): readonly number[] {
  const bad = args.find((arg) => !/^[1-9]\d*$/.test(arg));
  if (bad !== undefined) throw new InputError(`Expected a positive whole number, but got "${bad}".`);
  return args.length > 0 ? args.map(Number) : defaults;
}
