/** The rows of a strip. A strip of a matrix holds them column after column, padded with rows of zeros. */
export const STRIP_ROWS = 12;

/**
 * The 32-bit fields of a sweep: a sparse linear map of a vector, or of the columns of a strip. Step t sets entry
 * `targets[t]` to Σ values[k] · x[indices[k]], over k from `starts[t]` up to `starts[t + 1]`. No step is empty.
 * In place, and with the right order of steps, that is a triangular solve.
 */
export const SemidefiniteSweep = { targets: 0, starts: 1, indices: 2, values: 3, fields: 4 } as const;

/** The 32-bit fields of the record of a block with the slack S = LL' and the multiplier Z. */
export const SemidefiniteRecord = {
  order: 0,
  /** The bytes before this block's `svec` in a vector that holds those of all blocks. */
  offset: 1,
  /** Points to the pivot number of each row in the factorisation of S. */
  pivots: 2,
  /** Points to order² doubles, for the Cholesky factor of Z. */
  dualFactor: 3,
  /** Points to scratch for all the strips of one matrix. */
  square: 4,
  /** Three sweeps: the product with a matrix that has the pattern of S, whose step t has the target t; L⁻¹; and L⁻ᵀ. */
  product: 5,
  forward: 9,
  backward: 13,
  /** The number of constraint matrices. */
  variables: 17,
  /** These point to the arrays of `SchurKernels`. The matrices from number a on use the first `needed[a]` positions. */
  positions: 18,
  needed: 19,
  entryStarts: 20,
  places: 21,
  weights: 22,
  termStarts: 23,
  vectorStarts: 24,
  indices: 25,
  values: 26,
  fields: 27,
} as const;
