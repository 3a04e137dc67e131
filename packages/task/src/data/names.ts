import { InputError } from "@minorant/core";

/** The names of one kind of item. An item without a name has "". Where names repeat, the first item is found. */
export class Names {
  private lookup: Map<string, number> | undefined;

  constructor(private list: string[] = []) {}

  static require(name: unknown): void {
    if (typeof name !== "string") throw new InputError(`A name must be a string, but it is ${name}.`);
  }

  get(index: number): string {
    return this.list[index] ?? "";
  }

  set(index: number, name: string): void {
    const old = this.get(index);
    if (name === old) return;
    while (this.list.length < index) this.list.push("");
    this.list[index] = name;
    if (old !== "" || this.lookup?.has(name)) this.lookup = undefined;
    else this.lookup?.set(name, index);
  }

  indexOf(name: string): number {
    if (!this.lookup) {
      this.lookup = new Map();
      for (let index = this.list.length - 1; index >= 0; index--) this.lookup.set(this.list[index], index);
    }
    return name === "" ? -1 : (this.lookup.get(name) ?? -1);
  }

  renumber(places: Int32Array): void {
    this.list = this.list.filter((_, index) => places[index] >= 0);
    this.lookup = undefined;
  }

  /** A name for each of `count` items, made up where there is none, or nothing if none has a name. */
  complete(count: number, prefix: string): string[] | undefined {
    if (this.list.every((name) => name === "")) return undefined;
    return Array.from({ length: count }, (_, index) => {
      let name = this.get(index);
      if (name !== "") return name;
      for (name = `${prefix}${index}`; this.indexOf(name) >= 0; ) name += "_";
      return name;
    });
  }

  clone(): Names {
    return new Names([...this.list]);
  }
}
