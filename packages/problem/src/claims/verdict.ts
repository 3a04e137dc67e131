import { InputError } from "@minorant/core";

export interface CheckOptions {
  /** The largest relative error that passes: 1e-6 by default. */
  readonly tolerance?: number;
}

export interface Check {
  readonly holds: boolean;
  /** One sentence for each test that failed, which names the worst constraint or variable. */
  readonly failures: readonly string[];
  /** The largest of the relative errors: the smallest tolerance at which the check would hold. */
  readonly error: number;
}

export const DEFAULT_TOLERANCE = 1e-6;
/** However small the tolerance, an error up to this is still `near_optimal`. */
const ALWAYS_NEAR = 1e-4;

/** The largest error of a `near_optimal` solution, in a run whose `optimal` means `tolerance`. */
function nearTolerance(tolerance: number): number {
  return Math.max(ALWAYS_NEAR, Math.sqrt(tolerance));
}

/** Collects the tests of one check. */
export class Verdict {
  private readonly failures: string[] = [];
  private readonly tolerance: number;
  private error = 0;

  constructor({ tolerance = DEFAULT_TOLERANCE }: CheckOptions) {
    if (!(tolerance >= 0)) throw new InputError(`The tolerance must be 0 or more, but it is ${tolerance}.`);
    this.tolerance = tolerance;
  }

  get holds(): boolean {
    return this.failures.length === 0;
  }

  get isNear(): boolean {
    return this.isNearAt(this.error);
  }

  isNearAt(error: number): boolean {
    return error <= nearTolerance(this.tolerance);
  }

  /** A test that is only worth a sentence where it is the worst so far. */
  testIfWorst(error: number, describe: () => string): void {
    if (error > this.error) this.test(error, describe);
  }

  test(error: number, describe: () => string): void {
    this.error = Math.max(this.error, Number.isNaN(error) ? Infinity : error);
    if (!(error <= this.tolerance)) this.failures.push(`${describe()} by a relative ${error.toExponential(1)}.`);
  }

  /** Records a failure that no tolerance excuses. */
  refuse(failure: string): this {
    this.error = Infinity;
    this.failures.push(failure);
    return this;
  }

  result(): Check {
    return { holds: this.holds, failures: this.failures, error: this.error };
  }
}
