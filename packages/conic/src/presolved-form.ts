import { SparseBuilder, svecIndex } from "@minorant/matrix";
import { BlockBuilder, type ConicProblem, type Duals, type SemidefiniteBlock, type Solution } from "@minorant/problem";
import { completeStart } from "./method/given-start.js";
import { Dualization } from "./reductions/dualize.js";
import { countEntries, eliminateEquations } from "./reductions/eliminate.js";
import { linearConesAsRows } from "./reductions/linear-cones.js";
import { normalize } from "./reductions/normalize.js";
import { presolve } from "./reductions/presolve.js";
import type { Reduction } from "./reductions/reduction.js";
import type { ReformulationOptions } from "./reformulation.js";

/** A chain of equations halves in each pass, but equations that all share their variables go one at a time. */
const MAX_PASSES = 12;

/** @internal A minimisation that is equivalent to a problem, with the way back. */
export interface PresolvedForm {
  readonly problem: ConicProblem;
  /** The original objective is this times the form's objective or, for the dual form, times its bound. */
  readonly sign: 1 | -1;
  /** A start for the form, from one for the original problem. */
  reduce(start: Pick<Solution, "x" | "duals">): Pick<Solution, "x" | "duals"> | undefined;
  /** The original point and multipliers, from those of the form. */
  restore(x: Float64Array, duals: Duals): { readonly x: Float64Array; readonly duals: Duals };
}

/**
 * The presolved form of a valid convex problem, or with `dualize` that of its dual, for a method other than interior
 * point. Its semidefinite blocks stay whole, and it has as few equations as substitution allows without more than
 * doubling the data. In the dual, a matrix variable has become the multiplier of an inequality.
 * @internal
 */
export function presolvedForm(
  original: ConicProblem,
  options: Pick<ReformulationOptions, "presolve" | "dualize"> = {},
): PresolvedForm {
  const reductions = [normalize(original)];
  let { problem } = reductions[0];
  const apply = (reduction: Reduction | undefined) => {
    if (reduction) problem = reduction.problem;
    return reduction !== undefined && reductions.push(reduction) > 0;
  };
  const simplifies = options.presolve ?? true;
  if (simplifies) apply(linearConesAsRows(problem));
  let hasRepeats = simplifies && apply(presolve(problem));
  if (options.dualize) {
    apply(new Dualization(problem));
    hasRepeats = simplifies && apply(presolve(problem));
  }
  if (simplifies && !problem.quadratic?.nonzeros) {
    const size = () => countEntries(problem).reduce((sum, count) => sum + count, 0);
    const most = 2 * size();
    for (let pass = 0; pass < MAX_PASSES && apply(eliminateEquations(problem, most - size())); pass++)
      hasRepeats = apply(presolve(problem)) || hasRepeats;
  }
  return {
    problem: hasRepeats ? { ...problem, semidefinite: problem.semidefinite.map(sumRepeats) } : problem,
    sign: reductions.filter(({ negated }) => negated).length % 2 === 0 ? 1 : -1,
    reduce: (start) =>
      reductions.reduce((point, step) => point && step.reduce?.(point), completeStart(original, start)),
    restore: (x, duals) => reductions.reduceRight((point, reduction) => reduction.restore(point, 1), { x, duals }),
  };
}

/** Substitution adds one matrix to another, which may then repeat an entry. */
function sumRepeats({ order, variables, rows, columns, values }: SemidefiniteBlock): SemidefiniteBlock {
  const [places, numbers] = [new Numbering(), new Numbering()];
  const sums = new SparseBuilder();
  for (let k = 0; k < values.length; k++)
    sums.add(places.of(svecIndex(order, rows[k], columns[k]), k), numbers.of(variables[k], k), values[k]);
  const builder = new BlockBuilder();
  sums.build(places.firsts.length, numbers.firsts.length).forEach((value, place, number) => {
    const k = places.firsts[place];
    builder.add(variables[numbers.firsts[number]], rows[k], columns[k], value);
  });
  return builder.build(order);
}

/** Numbers keys in the order in which they come, and keeps the entry at which each first came. */
class Numbering {
  readonly firsts: number[] = [];
  private readonly numbers = new Map<number, number>();

  of(key: number, entry: number): number {
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    this.numbers.set(key, this.firsts.length);
    return this.firsts.push(entry) - 1;
  }
}
