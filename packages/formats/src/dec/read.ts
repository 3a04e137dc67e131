import { InputError } from "@minorant/core";
import { type ConicProblem, createPartition, type Partition } from "@minorant/problem";
import { ParseError, quote } from "../input/errors.js";
import type { ReadOptions, Source } from "../input/options.js";
import { Scanner } from "../input/scanner.js";
import { DecNames, KEYWORD } from "./names.js";

/** The members that the file lists for one block, or for the master. */
interface Members {
  readonly name: string;
  readonly position: number;
  readonly constraints: number[];
  readonly variables: number[];
}

/** Reads the partition of `problem` from a `.dec` file, which lists the rows of each block by name. */
export function readDec(source: Source, problem: ConicProblem, options?: ReadOptions): Partition {
  return new DecReader(new Scanner(source, options), problem).read();
}

class DecReader {
  private readonly names: DecNames;
  private readonly blocks = new Map<number, Members>();
  private readonly master: Members = { name: "MASTERCONSS", position: 0, constraints: [], variables: [] };
  private readonly linking: Members = { ...this.master, name: "LINKINGVARS", variables: [] };
  private readonly owners = { constraints: new Map<number, Members>(), variables: new Map<number, Members>() };
  private declared?: { readonly count: number; readonly position: number };
  private isPresolved = false;
  /** Whether the rows that are not listed are linking. Otherwise they join the block of their variables. */
  private defaultsToMaster = true;

  constructor(
    private readonly scanner: Scanner,
    private readonly problem: ConicProblem,
  ) {
    this.names = new DecNames(problem);
  }

  read(): Partition {
    const { scanner } = this;
    scanner.restart("\\");
    let section: readonly [Members, "constraints" | "variables"] | undefined;
    while (scanner.more()) {
      const { position } = scanner;
      const line = scanner.restOfLine();
      const end = scanner.position;
      const isName = section !== undefined && this.names[section[1]].has(line);
      scanner.position = position;
      if (section && isName && !(KEYWORD.test(line) && line === line.toUpperCase())) {
        this.add(...section, line);
        scanner.position = end;
        continue;
      }
      const word = scanner.word();
      if (KEYWORD.test(word)) section = this.open(word.toUpperCase(), section?.[0]);
      else if (/^[#*%]/.test(word) && !(section && this.names[section[1]].has(word))) scanner.skipLine();
      else if (section) this.add(...section, word);
      else scanner.fail(`Expected NBLOCKS, BLOCK or MASTERCONSS, but found ${quote(word)}.`);
    }
    return this.finish();
  }

  private open(keyword: string, last?: Members): readonly [Members, "constraints" | "variables"] | undefined {
    const { scanner } = this;
    const { position } = scanner;
    const number = (what: string, most?: number) => scanner.seek(what).integer(what, 0, most);
    if (keyword === "NBLOCKS") this.declared = { count: number("the number of blocks"), position };
    else if (keyword === "PRESOLVED") this.isPresolved = number("the value of PRESOLVED", 1) === 1;
    else if (keyword === "CONSDEFAULTMASTER") this.defaultsToMaster = number(`the value of ${keyword}`, 1) === 1;
    else if (keyword.startsWith("MASTERCONS")) return [this.master, "constraints"];
    else if (keyword.startsWith("LINKING")) return [this.linking, "variables"];
    else if (!keyword.startsWith("BLOCK")) return [this.master, "variables"];
    else if (keyword.includes("VAR") && last && scanner.atLineEnd()) return [last, "variables"];
    else {
      const label = number("the number of the block");
      const block = this.blocks.get(label) ?? { name: `BLOCK ${label}`, position, constraints: [], variables: [] };
      this.blocks.set(label, block);
      return [block, keyword.includes("VAR") ? "variables" : "constraints"];
    }
    return undefined;
  }

  private add(members: Members, kind: "constraints" | "variables", name: string): void {
    const noun = kind === "constraints" ? "row" : "column";
    const index = this.names[kind].get(name);
    if (index === undefined) {
      const cause = this.isPresolved ? " The file says PRESOLVED, so it may describe the model after a presolve." : "";
      this.scanner.fail(`Unknown ${noun} ${quote(name)}: the model does not have it.${cause}`);
    }
    const owner = this.owners[kind].get(index) ?? members;
    if (owner !== members) this.scanner.fail(`The ${noun} ${quote(name)} is in ${owner.name} and in ${members.name}.`);
    this.owners[kind].set(index, members);
    members[kind].push(index);
  }

  private finish(): Partition {
    const { scanner, declared, problem } = this;
    const listed = [...this.blocks].sort(([a], [b]) => a - b);
    if (declared && declared.count !== listed.length) {
      scanner.fail(`NBLOCKS is ${declared.count}, but the file lists ${listed.length}.`, declared.position);
    }
    const filled = listed.filter(([, { constraints, variables }]) => constraints.length + variables.length > 0);
    if (filled.length === 0) scanner.fail("The file has no block with a row.");
    const empty = listed.find((block) => !filled.includes(block))?.[1];
    if (empty) scanner.warn(`${empty.name} is empty, and is left out.`, empty.position);
    const blocks = filled.map(([label, { constraints, variables }]) => ({
      name: String(label),
      variables,
      ...(constraints.length > 0 && this.names.split(constraints)),
    }));
    try {
      const partition = createPartition(problem, { blocks, linkingVariables: this.linking.variables });
      return this.defaultsToMaster ? partition : this.withUnlistedRows(partition);
    } catch (error) {
      throw error instanceof InputError ? new ParseError(error.message, scanner.options.name) : error;
    }
  }

  /** Gives each row that the file does not list to the block that has all its variables, if there is one. */
  private withUnlistedRows(partition: Partition): Partition {
    const { matrix, quadratic } = this.problem.rows;
    const labels = new Map<number, number>(quadratic.map(({ row }) => [row, -1]));
    matrix.forEach((value, i, j) => {
      if (value === 0 || this.owners.constraints.has(i)) return;
      const block = partition.variables[j];
      labels.set(i, (labels.get(i) ?? block) === block ? block : -1);
    });
    return { ...partition, rows: partition.rows.map((block, i) => Math.max(block, labels.get(i) ?? block)) };
  }
}
