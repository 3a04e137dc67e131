import type { EigenvalueForm } from "../../form/form.js";
import type { FixedDiagonal } from "../sweeps/fixed-diagonal.js";

/**
 * A form whose constraints fix square blocks along the diagonal of X to the identity, or to another positive diagonal
 * matrix, as in the synchronisation of rotations. The indices of a block need not be next to each other.
 */
export interface IdentityBlocks extends FixedDiagonal {
  /** Block b has the indices from `members[starts[b]]` up to `members[starts[b + 1]]`, ascending. */
  readonly starts: Int32Array;
  readonly members: Int32Array;
  /** The order of the largest block. */
  readonly largest: number;
  /** For the lower triangles of the blocks, row by row: the entry of the pattern, and the variable that fixes it. */
  readonly places: Int32Array;
  readonly owners: Int32Array;
}

/** Recognises such blocks, if one of them has an order above 1. */
export function findIdentityBlocks(form: EigenvalueForm): IdentityBlocks | undefined {
  const { order, constant, coefficients: matrices, costs } = form;
  const ownerAt = findOwners(form);
  if (!ownerAt || costs.length <= order) return undefined;
  const variables = constant.columnStarts.slice(0, order).map((place) => ownerAt[place]);
  if (variables.includes(-1)) return undefined;
  const coefficients = Float64Array.from(variables, (v) => matrices.values[v]);
  const diagonal = coefficients.map((coefficient, i) => costs[variables[i]] / coefficient);
  if (!diagonal.every((entry) => entry > 0)) return undefined;
  const starts = [0];
  const members: number[] = [];
  const places: number[] = [];
  const isTaken = new Uint8Array(order);
  let largest = 0;
  for (let first = 0; first < order; first++) {
    if (isTaken[first]) continue;
    const own = fixedPlaces(form, ownerAt, first);
    const block = own.map((place) => constant.rowIndices[place]);
    const columns: number[][] = block.map((j) => (j === first ? own : fixedPlaces(form, ownerAt, j)));
    for (let a = 0; a < block.length; a++) {
      if (isTaken[block[a]]++ || columns[a].length !== block.length - a) return undefined;
      for (let b = 0; b <= a; b++) {
        const place = columns[b][a - b];
        if (constant.rowIndices[place] !== block[a] || (b < a && costs[ownerAt[place]] !== 0)) return undefined;
        places.push(place);
      }
    }
    starts.push(members.push(...block));
    largest = Math.max(largest, block.length);
  }
  return {
    variables,
    coefficients,
    diagonal,
    starts: Int32Array.from(starts),
    members: Int32Array.from(members),
    largest,
    places: Int32Array.from(places),
    owners: Int32Array.from(places, (place) => ownerAt[place]),
  };
}

/** The variable at each entry of the pattern, or −1, if every variable is free and has one entry to itself. */
function findOwners({ coefficients, lower, upper, rankOneTerms }: EigenvalueForm): Int32Array | undefined {
  const { columnStarts, rowIndices, values } = coefficients;
  if (rankOneTerms.length > 0 || coefficients.nonzeros !== lower.length) return undefined;
  const owners = new Int32Array(coefficients.rows).fill(-1);
  for (let v = 0; v < lower.length; v++) {
    const isFree = lower[v] === -Infinity && upper[v] === Infinity;
    if (!isFree || columnStarts[v] !== v || values[v] === 0 || owners[rowIndices[v]] >= 0) return undefined;
    owners[rowIndices[v]] = v;
  }
  return owners;
}

/** The entries of a column of the pattern that a variable fixes, from the diagonal down. */
function fixedPlaces({ constant }: EigenvalueForm, ownerAt: Int32Array, j: number): number[] {
  const places: number[] = [];
  for (let p = constant.columnStarts[j]; p < constant.columnStarts[j + 1]; p++) if (ownerAt[p] >= 0) places.push(p);
  return places;
}
