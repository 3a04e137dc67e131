import { InputError, RunMonitor } from "@minorant/core";
import { ParseError } from "@minorant/formats";
import { METHODS, type Method } from "@minorant/integer";
import type { SolveOptions } from "@minorant/solver";

const SWITCH = { expected: "true or false", holds: (value: unknown) => typeof value === "boolean" };
const POSITIVE = { expected: "a positive number", holds: (value: unknown) => typeof value === "number" && value > 0 };
const COUNT = {
  expected: "a whole number, 1 or more",
  holds: (value: unknown) => Number.isInteger(value) && POSITIVE.holds(value),
};

export const METHOD_PARAMETERS = {
  memoryLimit: POSITIVE,
  presolve: SWITCH,
  dualize: SWITCH,
  chordal: SWITCH,
  traceBound: POSITIVE,
  adaptiveTrace: SWITCH,
  rank: COUNT,
  maxSubspaceSize: COUNT,
};

/** The options of `solve` that tune a method. Each is `undefined` until it is set, which leaves it to the method. */
type MethodParameters = Pick<SolveOptions, keyof typeof METHOD_PARAMETERS>;

export interface ParameterValues extends MethodParameters {
  readonly method: Method;
  /** `undefined` leaves each method its own default. */
  readonly tolerance: number | undefined;
  /** In seconds. */
  readonly timeLimit: number;
  /** Iterations, pivots or nodes. */
  readonly maxIterations: number;
  readonly seed: number | undefined;
  /** Drops integrality and the logical constraints. */
  readonly relax: boolean;
  /** Starts from the last solution or basis, where it still fits. */
  readonly warmStart: boolean;
}

const DEFAULTS: ParameterValues = Object.freeze({
  method: "auto",
  tolerance: undefined,
  timeLimit: Infinity,
  maxIterations: Infinity,
  seed: undefined,
  relax: false,
  warmStart: true,
  ...Object.fromEntries(Object.keys(METHOD_PARAMETERS).map((name) => [name, undefined])),
});

const FORMAT_VERSION = 1;

/** The settings of a task. A call that throws has changed none of them. */
export class Parameters {
  private current = DEFAULTS;

  get values(): ParameterValues {
    return this.current;
  }

  /** `undefined` restores a default. */
  set(changes: Partial<ParameterValues>): void {
    this.current = changed(this.current, changes);
  }

  reset(): void {
    this.current = DEFAULTS;
  }

  /** A parameter file: a line `name = value` for each parameter that has a value. */
  write(): string {
    const entries = Object.entries({ formatVersion: FORMAT_VERSION, ...this.current });
    return entries.map(([name, value]) => (value === undefined ? "" : `${name} = ${value}\n`)).join("");
  }

  /** Sets the parameters that a file names. `#` starts a comment. `name` is the file's, for messages. */
  read(text: string, { name }: { readonly name?: string } = {}): void {
    let values = this.current;
    text.split(/\r\n?|\n/).forEach((line, index) => {
      try {
        values = changed(values, parseLine(line.replace(/#.*/, "").trim()));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new ParseError(error.message, name, index + 1);
      }
    });
    this.current = values;
  }
}

function parseLine(line: string): object {
  if (line === "") return {};
  const [, name, word] = /^(\w+)\s*=\s*(\S+)$/.exec(line) ?? [];
  if (name === undefined) throw new InputError('A line must have the form "name = value".');
  if (name === "formatVersion") {
    if (Number(word) === FORMAT_VERSION) return {};
    throw new InputError(`The file has the format version ${word}, but only ${FORMAT_VERSION} can be read.`);
  }
  if (word === "true" || word === "false") return { [name]: word === "true" };
  return { [name]: Number.isNaN(Number(word)) ? word : Number(word) };
}

function changed(old: ParameterValues, changes: object): ParameterValues {
  const entries = Object.entries(changes).map(([name, value]) => {
    if (Object.hasOwn(DEFAULTS, name)) return [name, value ?? DEFAULTS[name as keyof ParameterValues]];
    throw new InputError(`There is no parameter ${name}. The parameters are ${Object.keys(DEFAULTS).join(", ")}.`);
  });
  const values: ParameterValues = Object.freeze({ ...old, ...Object.fromEntries(entries) });
  if (!METHODS.includes(values.method)) {
    throw new InputError(`The method must be one of ${METHODS.join(", ")}, not ${values.method}.`);
  }
  for (const [name, { expected, holds }] of Object.entries({
    relax: SWITCH,
    warmStart: SWITCH,
    ...METHOD_PARAMETERS,
  })) {
    const value = values[name as keyof ParameterValues];
    if (value !== undefined && !holds(value)) throw new InputError(`${name} must be ${expected}, not ${value}.`);
  }
  // The monitor refuses the limits that a run would refuse.
  new RunMonitor(values);
  return values;
}
