// The program of a thread that evaluates oracles. It loads the module that its pool was made for, once.
import { InputError } from "@minorant/core";
import type { Minorant, Oracle, OracleResult } from "@minorant/solver";
import { messageOf, toFailure } from "./errors.js";
import { partsOf } from "./fingerprint.js";
import type { Call } from "./oracles/delegate.js";
import { functionsOf, isOracle, loadProblem, type ModuleProblem, moduleFingerprint } from "./oracles/module.js";
import { serialize } from "./serialization.js";

let loading: Promise<ModuleProblem> | undefined;

function problemAt(path: string): Promise<ModuleProblem> {
  loading ??= loadProblem(path);
  return loading;
}

/** Loads the module, and returns its fingerprint. */
export async function identify({ path }: { path: string }): Promise<string> {
  return partsOf(moduleFingerprint(path, await problemAt(path)))[0];
}

/** Asks all oracles before it waits for any, as the solver does. */
export async function evaluate({ path, calls }: { path: string; calls: readonly Call[] }): Promise<Uint8Array[]> {
  const functions = functionsOf(await problemAt(path));
  return Promise.all(calls.map((call) => answer(functions[call.index], call)));
}

/** The answer is serialised at once, because the next oracle may write into the same arrays. */
async function answer(f: Partial<Oracle> | undefined, { index, point, hint }: Call): Promise<Uint8Array> {
  try {
    if (!isOracle(f)) throw new InputError(`the module has no oracle at position ${index}.`);
    const result = f.evaluate(point.slice(), hint);
    return pack(
      result && typeof (result as Promise<unknown>).then === "function" ? await result : (result as OracleResult),
    );
  } catch (error) {
    return serialize({ failure: toFailure(error) });
  }
}

/** Only the fields that the solver reads have to travel. It checks them itself, so a malformed answer goes as it is. */
function pack(result: OracleResult): Uint8Array {
  const fields = (given: unknown): unknown => {
    if (typeof given !== "object" || given === null) return given;
    const { value, subgradient, primal, minorants, constraint } = given as Minorant & Record<string, unknown>;
    return {
      value,
      subgradient,
      primal,
      minorants: Array.isArray(minorants) ? minorants.map(fields) : minorants,
      constraint: fields(constraint),
    };
  };
  try {
    return serialize({ result: fields(result) });
  } catch (error) {
    throw new InputError(`its answer must be plain data to leave the thread, but ${messageOf(error)}`);
  }
}
