import { svecIndex } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, type Duals, type SemidefiniteBlock } from "@minorant/problem";
import { Dualization } from "./reductions/dualize.js";
import { normalize } from "./reductions/normalize.js";
import { presolve } from "./reductions/presolve.js";
import type { Reduction } from "./reductions/reduction.js";
import type { ReformulationOptions } from "./reformulation.js";

/** A minimisation that is equivalent to a problem, with the way back. */
export interface PresolvedForm {
  readonly problem: ConicProblem;
  /** The original objective is this times the form's objective or, for the dual form, times its bound. */
  readonly sign: 1 | -1;
  /** The original point and multipliers, from those of the form. */
  restore(x: Float64Array, duals: Duals): { readonly x: Float64Array; readonly duals: Duals };
}

/**
 * The presolved form of a valid convex problem, or with `dualize` that of its dual, for a method other than interior
 * point. Its semidefinite blocks stay whole. In the dual, a matrix variable has become the multiplier of an inequality.
 */
export function presolvedForm(
  original: ConicProblem,
  options: Pick<ReformulationOptions, "presolve" | "dualize"> = {},
): PresolvedForm {
  const reductions = [normalize(original)];
  let { problem } = reductions[0];
  const apply = (reduction: Reduction | undefined) => {
    if (!reduction) return;
    reductions.push(reduction);
    problem = reduction.problem;
  };
  const simplify = () => {
    const reduction = options.presolve === false ? undefined : presolve(problem);
    apply(reduction);
    if (reduction) problem = { ...problem, semidefinite: problem.semidefinite.map(sumConstants) };
  };
  simplify();
  if (options.dualize) {
    apply(new Dualization(problem));
    simplify();
  }
  return {
    problem,
    sign: reductions.filter(({ negated }) => negated).length % 2 === 0 ? 1 : -1,
    restore: (x, duals) => reductions.reduceRight((point, reduction) => reduction.restore(point, 1), { x, duals }),
  };
}

/** Presolve moves the matrices of fixed variables into F₀, which may then repeat an entry. */
function sumConstants(block: SemidefiniteBlock): SemidefiniteBlock {
  const { order, variables, rows, columns, values } = block;
  const firsts = new Map<number, number>();
  const sums = values.slice();
  let repeats = 0;
  for (let k = 0; k < values.length; k++) {
    if (variables[k] >= 0) continue;
    const position = svecIndex(order, rows[k], columns[k]);
    const first = firsts.get(position);
    if (first === undefined) firsts.set(position, k);
    else {
      sums[first] += sums[k];
      sums[k] = 0;
      repeats++;
    }
  }
  if (repeats === 0) return block;
  const builder = new BlockBuilder();
  for (let k = 0; k < sums.length; k++) builder.add(variables[k], rows[k], columns[k], sums[k]);
  return builder.build(order);
}
