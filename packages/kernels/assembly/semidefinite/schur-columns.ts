import { congruences, innerProducts } from "../schur/index";
import { bytes } from "../vector/simd";
import {
  ENTRY_STARTS,
  field,
  integerAt,
  NEEDED,
  ORDER,
  PLACES,
  POSITIONS,
  TERM_STARTS,
  VARIABLES,
  VECTOR_INDICES,
  VECTOR_STARTS,
  VECTOR_VALUES,
  WEIGHTS,
} from "./layout";

const LANES = 4;

export function schurColumns(block: usize, first: i32, end: i32, pair: usize, into: usize, work: usize): void {
  const variables = <i32>field(block, VARIABLES);
  for (; first < end; first += LANES) {
    const needed = integerAt(field(block, NEEDED), first);
    const skipped = (<usize>first) << 2;
    congruences(
      <i32>field(block, ORDER),
      pair,
      min(LANES, end - first),
      field(block, TERM_STARTS) + skipped,
      field(block, VECTOR_STARTS),
      field(block, VECTOR_INDICES),
      field(block, VECTOR_VALUES),
      needed,
      field(block, POSITIONS),
      work + bytes(LANES * needed),
      work,
    );
    const left = variables - first;
    innerProducts(left, field(block, ENTRY_STARTS) + skipped, field(block, PLACES), field(block, WEIGHTS), work, into);
    into += bytes(LANES * left);
  }
}
