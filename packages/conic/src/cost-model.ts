import { svecLength } from "@minorant/matrix";

/** The factorisations of S and Z and the step lengths of one iteration, in flops of a dense product per order³. */
const FACTOR_FLOPS = 1.5;
/** Its five products with a matrix that has the pattern of S, and with S⁻¹ through the factor, if both are dense. */
const PRODUCT_FLOPS = 12;
const SOLVE_FLOPS = 16;
/** Passes over a block's entries and over its Schur complement's run at the speed of memory, not of products. */
const FLOPS_PER_BLOCK_ENTRY = 1200;
const FLOPS_PER_SCHUR_ENTRY = 150;
/** The calls that a block takes, however small it is. */
const FLOPS_PER_BLOCK = 2e5;

/**
 * The work of one iteration on a semidefinite block with so many variables, up to the factorisation, as flops of a dense
 * product. With data in `entries` positions of its triangle, the factor of S fills about the root of their share.
 */
export function blockFlops(order: number, variables: number, entries = Infinity): number {
  const share = Math.min(1, entries / svecLength(order));
  const perCube = FACTOR_FLOPS + PRODUCT_FLOPS * share + SOLVE_FLOPS * Math.sqrt(share);
  const own = FLOPS_PER_BLOCK + order * order * (FLOPS_PER_BLOCK_ENTRY + perCube * order);
  return own + (FLOPS_PER_SCHUR_ENTRY * variables * variables) / 2;
}

export function factorFlops(order: number): number {
  return order ** 3 / 3;
}
