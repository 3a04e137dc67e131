import { finish, LimitError } from "@minorant/core";
import type { ConicProblem } from "@minorant/problem";
import { blockFlops, factorFlops } from "./cost-model.js";
import { distinctVariables } from "./reductions/ownership.js";
import { countNonzeros, type ReformulationOptions, reformulate } from "./reformulation.js";

/** What the interior-point method would take. Both numbers are good to a factor of about three. */
export interface InteriorPointCost {
  /** For a whole solve on one core of a current processor. It depends on the problem alone, not on this machine. */
  readonly seconds: number;
  readonly bytes: number;
}

/** The nominal speed of a dense product. */
const FLOPS_PER_SECOND = 2e10;
/** Few problems need less than half or more than twice as many. */
const TYPICAL_ITERATIONS = 18;
/** An iteration passes over each nonzero of the data some twenty times, at the speed of memory. */
const FLOPS_PER_NONZERO = 500;
/** A Schur complement's entry is held in the matrix, its factor and their index arrays. */
const BYTES_PER_SCHUR_ENTRY = 32;
const BYTES_PER_NONZERO = 100;

/**
 * Estimates the cost of a valid problem after all reductions, without forming a dense matrix. It counts the semidefinite blocks and their
 * Schur complement. The fill of the other rows shows only in the analysis with which a solve begins.
 */
export function estimateInteriorPoint(original: ConicProblem, options: ReformulationOptions = {}): InteriorPointCost {
  const { problem } = finish(reformulate(original, options));
  const { costs, semidefinite } = problem;
  const nonzeros = countNonzeros(problem);
  let own = 0;
  let factor = 0;
  let entries = 0;
  for (const block of semidefinite) {
    const variables = distinctVariables(block).size;
    own += blockFlops(block.order, variables, block.values.length) + variables * block.values.length;
    factor += factorFlops(variables);
    entries += (variables * variables) / 2;
  }
  // Blocks that share their variables share one factorisation.
  const iteration = own + Math.min(factor, factorFlops(costs.length)) + FLOPS_PER_NONZERO * nonzeros;
  const schurBytes = BYTES_PER_SCHUR_ENTRY * Math.min(entries, costs.length ** 2 / 2);
  return {
    seconds: (TYPICAL_ITERATIONS * iteration) / FLOPS_PER_SECOND,
    bytes: blockBytes(problem) + schurBytes + BYTES_PER_NONZERO * nonzeros,
  };
}

/** For each entry of a block: its factors and sweeps, the triangles of some twenty vectors, and the copies for the checks. */
const BYTES_PER_BLOCK_ENTRY = 170;

/** The memory for the semidefinite blocks themselves. */
export function blockBytes({ semidefinite }: ConicProblem): number {
  return semidefinite.reduce((sum, { order }) => sum + BYTES_PER_BLOCK_ENTRY * order * order, 0);
}

export function refusal(problem: ConicProblem, bytes: number, limit: number): LimitError {
  const gibibytes = (count: number) => `${Number((count / 2 ** 30).toPrecision(3))} GiB`;
  const advice =
    problem.semidefinite.length > 0
      ? 'Try the method "lowrank" or "bundle", which form no dense matrices.'
      : 'For a linear program, try the method "simplex".';
  return new LimitError(
    `The interior-point method would need at least ${gibibytes(bytes)} of memory, but the limit is ${gibibytes(limit)}. ${advice}`,
  );
}
