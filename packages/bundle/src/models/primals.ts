import { InputError } from "@minorant/core";

type NumberArray = Float64Array | Float32Array | Int32Array | Uint8Array;

const isNumberArray = (value: unknown): value is NumberArray => ArrayBuffer.isView(value) && "length" in value;

const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Copies an array, because an oracle often writes each solution into the same one. */
export function keepPrimal<Primal>(primal: Primal): Primal {
  return isNumberArray(primal) || Array.isArray(primal) ? (primal.slice() as Primal) : primal;
}

/** Σ weightsᵢ · primalsᵢ for numbers, and entry by entry for arrays and plain objects. A typed array gives a Float64Array. */
export function combineNumbers(primals: readonly unknown[], weights: readonly number[]): unknown {
  const [first] = primals;
  if (primals.every((primal) => typeof primal === "number")) {
    return primals.reduce((sum, primal, k) => sum + weights[k] * primal, 0);
  }
  if (isNumberArray(first) && primals.every(isNumberArray) && primals.every(({ length }) => length === first.length)) {
    const sum = new Float64Array(first.length);
    primals.forEach((primal, k) => {
      for (let i = 0; i < sum.length; i++) sum[i] += weights[k] * primal[i];
    });
    return sum;
  }
  if (Array.isArray(first) && primals.every(Array.isArray) && primals.every(({ length }) => length === first.length)) {
    return first.map((_, i) =>
      combineNumbers(
        primals.map((primal) => primal[i]),
        weights,
      ),
    );
  }
  if (isPlainObject(first) && primals.every(isPlainObject)) {
    // A key that a primal lacks counts as 0 there, so that a path or a tour need list only its own edges.
    const entries = Array.from(new Set(primals.flatMap(Object.keys)), (key) => {
      const has = (_: unknown, k: number) => Object.hasOwn(primals[k], key);
      const parts = primals.filter(has).map((primal) => primal[key]);
      return [key, combineNumbers(parts, weights.filter(has))];
    });
    return Object.fromEntries(entries);
  }
  throw new InputError(
    "The primals are not numbers in arrays or objects of one shape, so the oracle needs combinePrimals.",
  );
}
