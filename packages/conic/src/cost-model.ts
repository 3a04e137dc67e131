/** The products, factorisations and eigenvalues of one iteration on a block, in flops of a dense product per order³. */
const FLOPS_PER_CUBE = 45;
/** Passes over a block's entries and over its Schur complement's run at the speed of memory, not of products. */
const FLOPS_PER_BLOCK_ENTRY = 2000;
const FLOPS_PER_SCHUR_ENTRY = 150;
/** The calls that a block takes, however small it is. */
const FLOPS_PER_BLOCK = 4e5;

/** The work of one iteration on a semidefinite block with so many variables, up to the factorisation, as flops of a dense product. */
export function blockFlops(order: number, variables: number): number {
  const own = FLOPS_PER_BLOCK + order * order * (FLOPS_PER_BLOCK_ENTRY + FLOPS_PER_CUBE * order);
  return own + (FLOPS_PER_SCHUR_ENTRY * variables * variables) / 2;
}

export function factorFlops(order: number): number {
  return order ** 3 / 3;
}
