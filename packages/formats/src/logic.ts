// Special ordered sets and indicators while their file is read.

import type { ConicProblem, Indicator, SpecialOrderedSet } from "@minorant/problem";
import type { Entries } from "./input/entries.js";
import { quote } from "./input/errors.js";
import type { Scanner } from "./input/scanner.js";

export interface DraftSet {
  readonly type: 1 | 2;
  readonly name?: string;
  readonly members: { readonly variable: number; readonly weight: number; readonly position: number }[];
}

export interface DraftIndicator extends Indicator {
  readonly position: number;
}

/** The sets and indicators of a draft, and what they are checked against. */
interface DraftLogic {
  readonly sets: readonly DraftSet[];
  readonly indicators: ReadonlyMap<number, DraftIndicator>;
  readonly integers: ReadonlySet<number>;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly rowQuadratic: Entries;
}

/** The sets and indicators of a finished draft. What `validateProblem` would refuse is refused here, with its line. */
export function logicOf(
  scanner: Scanner,
  draft: DraftLogic,
  names: readonly string[],
): Pick<ConicProblem, "sets" | "indicators"> {
  const sets = draft.sets.filter(({ members }) => members.length > 0).map((set) => orderedSet(scanner, set, names));
  const quadraticRows = new Set(
    draft.indicators.size > 0 ? draft.rowQuadratic.owners.subarray(0, draft.rowQuadratic.count) : [],
  );
  const indicators = Array.from(draft.indicators.values(), ({ position, ...indicator }) => {
    const { row, variable } = indicator;
    if (!(draft.integers.has(variable) && draft.lower[variable] >= 0 && draft.upper[variable] <= 1)) {
      scanner.fail(`The variable ${quote(names[variable])} of an indicator must be binary.`, position);
    }
    if (quadraticRows.has(row)) scanner.fail("The row of an indicator must be linear.", position);
    return indicator;
  });
  return { ...(sets.length > 0 && { sets }), ...(indicators.length > 0 && { indicators }) };
}

/** The weights give the order of the members, and nothing else. */
function orderedSet(scanner: Scanner, { type, name, members }: DraftSet, names: readonly string[]): SpecialOrderedSet {
  const seen = new Set<number>();
  for (const { variable, position } of members) {
    if (seen.has(variable)) scanner.fail(`The set holds ${quote(names[variable])} twice.`, position);
    seen.add(variable);
  }
  members.sort((a, b) => a.weight - b.weight);
  const tied = members.find(({ weight }, k) => type === 2 && weight === members[k - 1]?.weight);
  if (tied) scanner.fail(`Two members of a set of type 2 weigh ${tied.weight}, so they have no order.`, tied.position);
  return { type, variables: Int32Array.from(members, ({ variable }) => variable), ...(name !== undefined && { name }) };
}
