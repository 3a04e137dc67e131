import { DimensionError, InputError } from "@minorant/core";
import { Names } from "../data/names.js";
import { renumbering, resolve, type Selection } from "../data/selection.js";
import type { NamedList, TaskData } from "../data/task-data.js";

interface Named {
  readonly name?: string;
}

/** A list of items that are given and replaced whole. What `get` returns can be given again. */
export abstract class Collection<Input extends Named, Output extends Input, Stored> {
  constructor(
    protected readonly data: TaskData,
    private readonly kind: string,
  ) {}

  get count(): number {
    return this.list.items.length;
  }

  /** Returns the index of the first new item. */
  append(items: Input | readonly Input[]): number {
    const first = this.count;
    this.write(listOf(items), (k) => first + k);
    return first;
  }

  /** Replaces items, with their names. */
  set(selection: Selection, items: Input | readonly Input[]): void {
    const indices = this.select(selection);
    const inputs = listOf(items);
    if (inputs.length !== indices.length) {
      throw new DimensionError(`There must be ${indices.length} of the kind ${this.kind}, not ${inputs.length}.`);
    }
    this.write(inputs, (k) => indices[k]);
  }

  /** Copies, of all items by default. */
  get(selection: Selection = {}): Output[] {
    const { items, names } = this.list;
    return this.select(selection).map((index) => this.load(items[index], names.get(index)));
  }

  /** The later items move down. */
  remove(selection: Selection): void {
    const places = renumbering(this.select(selection), this.count);
    this.list.items = this.list.items.filter((_, index) => places[index] >= 0);
    this.list.names.renumber(places);
    this.data.revision++;
  }

  /** The first item of this name, or −1. */
  indexOf(name: string): number {
    return this.list.names.indexOf(name);
  }

  protected abstract get list(): NamedList<Stored>;
  /** Checks and copies. */
  protected abstract store(input: Input): Stored;
  protected abstract load(item: Stored, name: string): Output;

  private select(selection: Selection): readonly number[] {
    return resolve(this.kind, selection, this.count);
  }

  private write(inputs: readonly Input[], indexOf: (k: number) => number): void {
    const stored = inputs.map((input) => {
      if (typeof input !== "object" || input === null) throw new InputError(`${input} is no ${this.kind}.`);
      Names.require(input.name ?? "");
      return this.store(input);
    });
    stored.forEach((item, k) => {
      this.list.items[indexOf(k)] = item;
      this.list.names.set(indexOf(k), inputs[k].name ?? "");
    });
    this.data.revision++;
  }
}

function listOf<Item>(items: Item | readonly Item[]): readonly Item[] {
  return Array.isArray(items) ? items : [items as Item];
}
