import { InputError } from "@minorant/core";
import type { StructuredFunction } from "../interfaces.js";
import { canJoin } from "./common-bundle.js";
import type { ConvexFunction, FunctionOptions } from "./options.js";
import { SumModel } from "./sum-model.js";
import { Term } from "./term.js";

/** A function in a sum, with the options that `addFunction` takes. */
export interface Summand extends FunctionOptions {
  readonly function: ConvexFunction;
}

/**
 * A sum as one function, which can be scaled, transformed, penalised or summed again. Its primal lists those of the
 * summands. The solver groups them as it does its own functions, except that a sum used as a penalty shares one bundle.
 */
export function sumOf(summands: readonly (ConvexFunction | Summand)[]): StructuredFunction<unknown[]> {
  const parts = summands.map(
    (part): Summand => ("function" in Object(part) ? { ...(part as Summand) } : { function: part as ConvexFunction }),
  );
  if (parts.some(({ task }) => task === "adaptivePenalty")) {
    throw new InputError("An adaptive penalty must be added to the solver itself, and not within a sum.");
  }
  return {
    createModel({ dimension, maxBundleSize, isPenalty }) {
      const model = new SumModel(dimension);
      parts.forEach((part, k) => {
        model.terms.push(new Term(part.function, { maxBundleSize, ...part, name: part.name ?? `${k}` }, dimension));
      });
      if (isPenalty && !(parts.length > 0 && model.terms.every(canJoin))) {
        throw new InputError("A sum that is a penalty must consist of exact oracles whose task is objective.");
      }
      model.groups.arrange({ localModels: isPenalty ? 0 : Infinity, maxBundleSize }, dimension);
      return model;
    },
  };
}
