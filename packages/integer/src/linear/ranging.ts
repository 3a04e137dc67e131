import { InputError } from "@minorant/core";
import { type ConicProblem, validateProblem } from "@minorant/problem";
import type { RangingRecord } from "highs";
import { signOf, withModel } from "../highs/runtime.js";
import { MODEL_STATUS } from "../highs/watch.js";
import { type Basis, type BasisStatus, readBasis, requireBasis, setBasis } from "./basis.js";
import { linearProgram } from "./linear-form.js";

/** While one number moves between `from` and `to`, the basis stays optimal and the objective changes at `rate`. */
export interface Range {
  readonly from: number;
  readonly to: number;
  readonly rate: number;
}

/** The two bounds of an equality move together, and have the same range. */
export interface BoundRanges {
  readonly lower: Range;
  readonly upper: Range;
}

export interface Sensitivity {
  readonly costs: readonly Range[];
  readonly variables: readonly BoundRanges[];
  readonly rows: readonly BoundRanges[];
}

/** The ranges of every cost and bound of a linear program, at an optimal basis. */
export function sensitivity(problem: ConicProblem, basis: Basis): Sensitivity {
  validateProblem(problem);
  const linear = linearProgram(problem, "Sensitivity analysis");
  requireBasis(basis, linear);
  const sign = signOf(problem);
  return withModel(linear, { presolve: "off", solver: "simplex" }, (model) => {
    // HiGHS has no ranges for a matrix without entries. A row without bounds gives it one, and changes no range.
    model.addRow(-Infinity, Infinity, { indices: [0], values: [1] });
    setBasis(model, { ...basis, rows: [...basis.rows, "basic"] });
    if (model.run().modelStatus !== MODEL_STATUS.optimal || !sameColumns(basis, readBasis(model))) {
      throw new InputError("Sensitivity analysis needs an optimal basis, but this one is not optimal.");
    }
    const { colValue, rowValue, colDual, rowDual } = model.getSolution();
    const { colCostDown, colCostUp, colBoundDown, colBoundUp, rowBoundDown, rowBoundUp } = model.getRanging();
    const variables = { ...linear, values: colValue, duals: colDual, down: colBoundDown, up: colBoundUp };
    const rows = { ...linear.rows, values: rowValue, duals: rowDual, down: rowBoundDown, up: rowBoundUp };
    return {
      costs: Array.from(colValue, (rate, j) => {
        // No cost moves a fixed variable.
        if (linear.lower[j] === linear.upper[j] && basis.variables[j] !== "basic") return { ...EVERYWHERE, rate };
        const [down, up] = [colCostDown.value[j], colCostUp.value[j]];
        return sign > 0 ? { from: down, to: up, rate } : { from: 0 - up, to: 0 - down, rate };
      }),
      variables: basis.variables.map((status, j) => boundRanges(variables, j, status, sign)),
      rows: basis.rows.map((status, i) => boundRanges(rows, i, status, sign)),
    };
  });
}

const EVERYWHERE = { from: -Infinity, to: Infinity };

function sameColumns(a: Basis, b: Basis): boolean {
  const same = (first: readonly BasisStatus[], second: readonly BasisStatus[]) =>
    first.every((status, k) => (status === "basic") === (second[k] === "basic"));
  return same(a.variables, b.variables) && same(a.rows, b.rows);
}

/** The variables or the rows, with what HiGHS knows of them. */
interface Bounded {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  readonly duals: Float64Array;
  readonly down: RangingRecord;
  readonly up: RangingRecord;
}

/** A bound that does not hold its variable may move up to the variable's value, and away from it for ever. */
function boundRanges(side: Bounded, k: number, status: BasisStatus, sign: number): BoundRanges {
  const [lower, upper, value] = [side.lower[k], side.upper[k], side.values[k]];
  const held = status === "lower" || status === "upper";
  const rate = held ? sign * side.duals[k] + 0 : 0;
  const [from, to] = held ? [side.down.value[k], side.up.value[k]] : [value, value];
  if (lower === upper) return { lower: { from, to, rate }, upper: { from, to, rate } };
  const onLower = held && Math.abs(value - lower) < Math.abs(value - upper);
  return {
    lower: onLower ? { from, to: Math.min(to, upper), rate } : { from: -Infinity, to: value, rate: 0 },
    upper: held && !onLower ? { from: Math.max(from, lower), to, rate } : { from: value, to: Infinity, rate: 0 },
  };
}
