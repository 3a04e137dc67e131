import { InputError } from "@minorant/core";
import { GrowableArray } from "@minorant/matrix";
import { Names } from "./names.js";
import { type Each, range, refuseUnknown, resolve, type Selection, spread } from "./selection.js";

const FIELDS = {
  lower: { initial: -Infinity, what: "lower bound", holds: (v: unknown) => typeof v === "number" && v < Infinity },
  upper: { initial: Infinity, what: "upper bound", holds: (v: unknown) => typeof v === "number" && v > -Infinity },
  costs: { initial: 0, what: "cost", holds: Number.isFinite },
  integer: { initial: 0, what: "integer flag", holds: (v: unknown) => typeof v === "boolean" },
};

type Values<Field extends string> = { readonly [F in Field]?: Each<number | boolean> } & {
  readonly names?: Each<string>;
};

/** The numbers and the names of the variables or of the constraints. A call that throws has changed nothing. */
export class Table<Field extends keyof typeof FIELDS> {
  count = 0;
  names = new Names();
  private readonly columns = {} as Record<Field, GrowableArray<Float64Array>>;
  private readonly keys: readonly string[];

  constructor(
    readonly kind: string,
    private readonly fields: readonly Field[],
  ) {
    for (const field of fields) this.columns[field] = new GrowableArray<Float64Array>(Float64Array);
    this.keys = [...fields, "names"];
  }

  /** The storage itself. */
  view(field: Field): Float64Array {
    return this.columns[field].view();
  }

  select(selection: Selection): readonly number[] {
    return resolve(this.kind, selection, this.count);
  }

  pick(field: Field, indices: readonly number[]): Float64Array {
    const { data } = this.columns[field];
    return Float64Array.from(indices, (index) => data[index]);
  }

  append(count: number, values: Values<Field>): number {
    if (!(Number.isInteger(count) && count >= 0)) throw new InputError(`Cannot append ${count} ${this.kind}s.`);
    const first = this.count;
    for (const field of this.fields) this.columns[field].reserve(first + count);
    const write = this.prepare(range(first, first + count), values);
    for (const field of this.fields) for (let k = 0; k < count; k++) this.columns[field].push(FIELDS[field].initial);
    this.count += count;
    write();
    return first;
  }

  set(selection: Selection, values: Values<Field>): void {
    this.prepare(this.select(selection), values)();
  }

  renumber(places: Int32Array): void {
    for (const field of this.fields) {
      const kept = this.view(field).filter((_, index) => places[index] >= 0);
      this.columns[field].data.set(kept);
      this.columns[field].resize(kept.length);
      this.count = kept.length;
    }
    this.names.renumber(places);
  }

  clone(): Table<Field> {
    const copy = new Table(this.kind, this.fields);
    for (const field of this.fields) copy.columns[field].append(this.view(field));
    copy.count = this.count;
    copy.names = this.names.clone();
    return copy;
  }

  /** Checks all the values, and returns the function that writes them. */
  private prepare(indices: readonly number[], values: Values<Field>): () => void {
    refuseUnknown(`A ${this.kind}`, values, this.keys);
    const lists = this.fields.map((field) => {
      const given: Each<number | boolean> | undefined = values[field];
      if (given === undefined) return undefined;
      const { what, holds } = FIELDS[field];
      const list = spread(`${what}s`, given, indices.length);
      const bad = indices.findIndex((_, k) => !holds(list[k]));
      if (bad >= 0) throw new InputError(`The ${what} of ${this.kind} ${indices[bad]} cannot be ${list[bad]}.`);
      return list;
    });
    const names = values.names === undefined ? [] : Array.from(spread<string>("names", values.names, indices.length));
    names.forEach(Names.require);
    return () => {
      lists.forEach((list, f) => {
        const { data } = this.columns[this.fields[f]];
        if (list) for (let k = 0; k < indices.length; k++) data[indices[k]] = Number(list[k]);
      });
      for (let k = 0; k < names.length; k++) this.names.set(indices[k], names[k]);
    };
  }
}
