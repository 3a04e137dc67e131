import type { ConicProblem } from "@minorant/problem";
import { constantTerms, countOf, NONE, type Terms } from "../algebra/terms.js";
import type { Store } from "../model/store.js";
import type { Recheck } from "../model/stored-relation.js";
import type { ProblemTemplate } from "./problem-template.js";
import { MatrixTemplate } from "./templates.js";

export interface Objective {
  readonly sense: ConicProblem["sense"];
  readonly terms: Terms;
  readonly rechecks: readonly Recheck[];
}

/** `scale` times the variable of a column. With the column −1 it is zero. */
interface Factor {
  readonly column: number;
  readonly scale: number;
}

const ZERO = { lower: constantTerms([0]), upper: constantTerms([0]) };

/** Writes the costs. A quadratic function goes into x'Qx/2, which keeps more digits than a cone does. */
export function writeObjective(store: Store, terms: Terms, template: ProblemTemplate): void {
  const known = new Map<Terms, Factor[]>();
  terms.variables.forEach((id, k) => {
    const [parameter, value] = [terms.parameters[k], terms.values[k]];
    if (id === NONE) {
      template.offset.add(0, parameter, value);
      return;
    }
    const { atom, first } = store.blockOf(id);
    if (!atom?.quadratic) {
      if (template.columns[id] >= 0) template.costs.add(template.columns[id], parameter, value);
      return;
    }
    const sums = atom.quadratic.factors;
    const factors = known.get(sums) ?? Array.from({ length: countOf(sums) }, (_, i) => factorOf(sums, i, template));
    known.set(sums, factors);
    atom.quadratic.forEachProduct(id - first, (weight, i, j) => {
      const [a, b] = [factors[i], factors[j]];
      if (a.column < 0 || b.column < 0) return;
      const entry = (a.column === b.column ? 2 : 1) * value * weight * a.scale * b.scale;
      template.quadratic ??= new MatrixTemplate();
      template.quadratic.add(Math.max(a.column, b.column), Math.min(a.column, b.column), parameter, entry);
    });
  });
}

/**
 * A multiple of one variable is used as it is. Any other sum becomes a new variable with an equation, because
 * multiplying it out would fill Q and lose digits to cancellation.
 */
function factorOf(sums: Terms, sum: number, template: ProblemTemplate): Factor {
  const k = sums.starts[sum];
  const length = sums.starts[sum + 1] - k;
  if (length === 0) return { column: -1, scale: 0 };
  if (length === 1 && sums.variables[k] !== NONE && sums.parameters[k] === NONE) {
    return { column: template.columns[sums.variables[k]], scale: sums.values[k] };
  }
  const column = template.addColumn();
  const row = template.addRow(sums, sum, ZERO);
  template.rows.matrix.add(row, column, NONE, -1);
  template.definedColumns.push({ column, row, terms: sums, sum });
  return { column, scale: 1 };
}
