import { InputError } from "@minorant/core";
import type { ConicProblem } from "../problem.js";

/** A row or a variable, by its name or by its index. */
export type Reference = string | number;

/** Finds and names the members of one list, such as the rows of a problem. */
export class Directory {
  private indices?: Map<string, number>;

  constructor(
    private readonly kind: string,
    readonly count: number,
    private readonly names?: readonly string[],
  ) {}

  /** `owner` starts the sentence of the error, as in "Block 3". */
  indexOf(reference: Reference, owner: string): number {
    const index = typeof reference === "string" ? this.find(reference) : reference;
    if (Number.isInteger(index) && index >= 0 && index < this.count) return index;
    const shown = typeof reference === "string" ? `"${reference}"` : String(reference);
    throw new InputError(`${owner} names the ${this.kind} ${shown}, which the problem does not have.`);
  }

  indicesOf(references: ArrayLike<Reference> | undefined, owner: string): number[] {
    if (references === undefined) return [];
    if (typeof references !== "object" || typeof references?.length !== "number") {
      throw new InputError(`${owner} must list each ${this.kind} in an array.`);
    }
    return Array.from(references, (reference) => this.indexOf(reference, owner));
  }

  label(index: number): string {
    return `${this.kind} ${this.names?.[index] ?? index}`;
  }

  /** The keys of an object are strings, so digits that are no name count as an index. */
  private find(name: string): number {
    this.indices ??= new Map(this.names?.map((each, index) => [each, index]));
    return this.indices.get(name) ?? (/^\d+$/.test(name) ? Number(name) : -1);
  }
}

export type Directories = Readonly<Record<"variables" | "rows" | "cones" | "semidefinite", Directory>>;

export function directoriesOf({ costs, variableNames, rows, conic, semidefinite }: ConicProblem): Directories {
  return {
    variables: new Directory("variable", costs.length, variableNames),
    rows: new Directory("row", rows.lower.length, rows.names),
    cones: new Directory("cone", conic.cones.length),
    semidefinite: new Directory("matrix inequality", semidefinite.length),
  };
}
