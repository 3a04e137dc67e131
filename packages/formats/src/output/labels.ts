import type { ConicProblem } from "@minorant/problem";
import { quote } from "../input/errors.js";
import { nameComment } from "../name-comments.js";
import type { WriteOptions } from "./features.js";

/** What a format allows in a name. */
export interface NameRules {
  /** Starts a comment. */
  readonly mark: string;
  allows(name: string): boolean;
}

/** The names under which a problem's variables and rows are written: their own where the format allows them. */
export class Labels {
  readonly variables: string[];
  readonly rows: string[];
  /** The comments that give the true names back to our reader. */
  readonly comments: string[] = [];
  private readonly taken: Set<string>;

  constructor(
    { variableNames, costs, rows }: ConicProblem,
    private readonly rules: NameRules,
    { onWarning }: WriteOptions,
  ) {
    this.taken = new Set([...(variableNames ?? []), ...(rows.names ?? [])]);
    const replaced: string[] = [];
    const label = (kind: string, prefix: string, length: number, names?: readonly string[]) => {
      const seen = new Set<string>();
      return Array.from({ length }, (_, k) => {
        const name = names?.[k];
        if (name === undefined) return this.fresh(`${prefix}${k + 1}`);
        if (rules.allows(name) && seen.size < seen.add(name).size) return name;
        const similar = `${prefix}_${name.replace(/\W/g, "_")}`;
        const standIn = this.fresh(rules.allows(similar) && !this.taken.has(similar) ? similar : `${prefix}${k + 1}`);
        replaced.push(`${quote(name)} is written as ${standIn}`);
        this.comments.push(nameComment(rules.mark, `${kind} ${standIn}`, name));
        return standIn;
      });
    };
    this.variables = label("variable", "x", costs.length, variableNames);
    this.rows = label("row", "c", rows.lower.length, rows.names);
    if (replaced.length === 0) return;
    const more = replaced.length > 1 ? `, and likewise ${replaced.length - 1} more` : "";
    onWarning?.(`The format does not allow some names: ${replaced[0]}${more}. Comments keep the true names.`);
  }

  /** The name of a set or a cone. It has no effect on the problem, so one that does not fit is just replaced. */
  auxiliary(name: string | undefined, fallback: string): string {
    const fits = name !== undefined && this.rules.allows(name) && !this.taken.has(name) && !/^(S\d|SOS)$/i.test(name);
    return this.fresh(fits ? name : fallback);
  }

  /** This name, or a short one that nothing else has. */
  fresh(wanted: string): string {
    let name = wanted;
    for (let k = this.taken.size; this.taken.has(name) || !this.rules.allows(name); k++) name = `_${k.toString(36)}`;
    this.taken.add(name);
    return name;
  }
}
