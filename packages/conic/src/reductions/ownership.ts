import { svecIndex, svecLength } from "@minorant/matrix";
import type { ConicProblem, SemidefiniteBlock } from "@minorant/problem";

/**
 * A variable owns a position of a block if it is the only variable there and occurs nowhere else in any block. The
 * scalars of a matrix variable own all positions. Each block's result has, by `svecIndex`, the owner's entry or −1.
 */
export function findOwners({ costs, semidefinite }: ConicProblem): Int32Array[] {
  const occurrences = new Int32Array(costs.length);
  for (const { variables } of semidefinite) {
    for (let k = 0; k < variables.length; k++) if (variables[k] >= 0) occurrences[variables[k]]++;
  }
  return semidefinite.map(({ order, variables, rows, columns, values }) => {
    const owners = new Int32Array(svecLength(order)).fill(-1);
    const taken = new Uint8Array(owners.length);
    for (let k = 0; k < variables.length; k++) {
      if (variables[k] < 0) continue;
      const position = svecIndex(order, rows[k], columns[k]);
      owners[position] = !taken[position] && occurrences[variables[k]] === 1 && values[k] !== 0 ? k : -1;
      taken[position] = 1;
    }
    return owners;
  });
}

/** The dual has to be this many times cheaper, since the form that the user wrote is often the better conditioned. */
const DUAL_ADVANTAGE = 2;
/** Below this many flops in a factorisation, the form does not matter. */
const NEGLIGIBLE_FLOPS = 3e4;

/** Compares the dense parts of the Newton matrices of the two forms, block by block. */
export function dualIsSmaller(problem: ConicProblem): boolean {
  const { semidefinite, rows, conic } = problem;
  // Without owners for a good share of some block, the dual has too many variables to win.
  if (!semidefinite.some((block) => svecLength(block.order) <= 3 * distinctVariables(block).size)) return false;
  const owners = findOwners(problem);
  let primal = 0;
  let dual = 0;
  semidefinite.forEach((block, b) => {
    const variables = distinctVariables(block);
    const touched = new Set<number>();
    let equalities = 0;
    let bounds = 0;
    let owned = 0;
    for (const k of owners[b]) {
      if (k < 0) continue;
      const j = block.variables[k];
      owned++;
      bounds += Number(problem.lower[j] > -Infinity) + Number(problem.upper[j] < Infinity);
      for (let p = rows.matrix.columnStarts[j]; p < rows.matrix.columnStarts[j + 1]; p++) {
        const i = rows.matrix.rowIndices[p];
        if (!touched.has(i) && rows.lower[i] === rows.upper[i]) equalities++;
        touched.add(i);
      }
      for (let p = conic.matrix.columnStarts[j]; p < conic.matrix.columnStarts[j + 1]; p++) {
        touched.add(~conic.matrix.rowIndices[p]);
      }
      const curved = problem.quadratic && problem.quadratic.columnStarts[j + 1] > problem.quadratic.columnStarts[j];
      if (curved) bounds++;
    }
    primal += (variables.size + equalities) ** 3 / 3;
    dual += (touched.size + bounds + owners[b].length - owned + variables.size - owned) ** 3 / 3;
  });
  return primal > NEGLIGIBLE_FLOPS && primal > DUAL_ADVANTAGE * dual;
}

export function distinctVariables({ variables }: SemidefiniteBlock): Set<number> {
  const distinct = new Set<number>();
  for (let k = 0; k < variables.length; k++) {
    if (variables[k] >= 0 && (k === 0 || variables[k] !== variables[k - 1])) distinct.add(variables[k]);
  }
  return distinct;
}
