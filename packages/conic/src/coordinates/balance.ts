import { SparseBuilder, type SparseMatrix } from "@minorant/matrix";
import type { ConeSpec, ConicProblem, SemidefiniteBlock } from "@minorant/problem";

// Every curved cone can be mapped onto itself so that a given point has entries of one size. The method needs that:
// at (1e12, 1, 1e6) the distance to the boundary is lost in the rounding of the first entry.

/** Entries within this factor of each other are left as they are. */
const BALANCED = 100;
/** An entry with variables counts as at least this share of its largest coefficient, since it may be on its way to 0. */
const SMALLEST_SHARE = 1e-3;
/** β + 1/β is exact for powers of two up to this. */
const LARGEST_BOOST = 2 ** 26;

/** A hyperbolic rotation of the rows `head` and `tail` of a second-order cone. */
export interface Boost {
  readonly head: number;
  readonly tail: number;
}

const powerOfTwo = (value: number) => 2 ** Math.round(Math.log2(value));
const isBalanced = (ratio: number) => !(ratio > BALANCED || ratio < 1 / BALANCED) || !Number.isFinite(Math.log(ratio));

/** The map that balances the cones of a problem at x = 0. */
export function balanceCones({ conic }: ConicProblem): { map: SparseMatrix; boosts: Boost[] } {
  const { matrix, offset, cones } = conic;
  const floors = new Float64Array(offset.length);
  matrix.forEach((value, i) => {
    floors[i] = Math.max(floors[i], Math.min(1, SMALLEST_SHARE * Math.abs(value)));
  });
  const sizes = offset.map((value, i) => Math.max(Math.abs(value), floors[i]));
  const diagonal = offset.map(() => 1);
  const builder = new SparseBuilder();
  const boosts: Boost[] = [];
  let start = 0;
  for (const cone of cones) {
    const end = start + cone.dimension;
    const factors = diagonal.subarray(start, end);
    if (cone.kind === "secondOrder") {
      const boost = boostOf(offset.subarray(start, end));
      if (boost) {
        const [tail, { factor, sign }] = [start + boost.tail, boost];
        factors[0] = factors[boost.tail] = (factor + 1 / factor) / 2;
        builder.add(start, tail, (-sign * (factor - 1 / factor)) / 2);
        builder.add(tail, start, (-sign * (factor - 1 / factor)) / 2);
        boosts.push({ head: start, tail });
      }
    } else if (cone.kind === "exponential" || cone.kind === "dualExponential") {
      // Dividing s₀ by a factor takes its logarithm off the exponent.
      const [weight, exponent] = cone.kind === "exponential" ? [start + 1, start + 2] : [start + 2, start + 1];
      const ratio = sizes[start] / sizes[weight];
      if (!isBalanced(ratio)) {
        factors[0] = 1 / powerOfTwo(ratio);
        builder.add(exponent, weight, Math.log(factors[0]));
      }
    } else balanceMean(cone, sizes.subarray(start, end), factors);
    start = end;
  }
  diagonal.forEach((factor, i) => {
    builder.add(i, i, factor);
  });
  return { map: builder.build(offset.length, offset.length), boosts };
}

/** The heads of a rotated or a power cone take one size, and keep their geometric mean. */
function balanceMean(cone: ConeSpec, sizes: Float64Array, factors: Float64Array): void {
  const exponents = "exponents" in cone ? cone.exponents : cone.kind === "rotatedSecondOrder" ? [0.5, 0.5] : [];
  const heads = sizes.subarray(0, exponents.length);
  if (exponents.length < 2 || isBalanced(Math.max(...heads) / Math.min(...heads))) return;
  const mean = exponents.reduce((product, alpha, i) => product * heads[i] ** alpha, 1);
  for (let i = 0; i < heads.length; i++) factors[i] = powerOfTwo(mean / heads[i]);
  factors.fill(
    exponents.reduce((product, alpha, i) => product * factors[i] ** alpha, 1),
    heads.length,
  );
}

/** (t + 1, t − 1, w) is a rotated cone in disguise. Its heads are the sum and the difference of s₀ and one other entry. */
function boostOf(s: Float64Array): { tail: number; sign: number; factor: number } | undefined {
  if (s.length < 3) return undefined;
  let tail = 1;
  for (let i = 2; i < s.length; i++) if (Math.abs(s[i]) > Math.abs(s[tail])) tail = i;
  const sum = s[0] + Math.abs(s[tail]);
  const squares = s.reduce((total, value, i) => (i === 0 || i === tail ? total : total + value * value), 0);
  const ratio = sum / Math.max(Math.abs(s[0] - Math.abs(s[tail])), squares / sum);
  if (!(ratio > BALANCED ** 2 && ratio < Infinity)) return undefined;
  return { tail, sign: Math.sign(s[tail]), factor: Math.min(LARGEST_BOOST, powerOfTwo(Math.sqrt(ratio))) };
}

/**
 * Mapped back, the two multipliers of a boost are nearly opposite, and their small sum is rounded coarsely. Their
 * large difference is changed to make up for that, so that the multipliers stay as near to the boundary as they were.
 */
export function keepDeterminants(boosts: readonly Boost[], boosted: Float64Array, restored: Float64Array): void {
  for (const { head, tail } of boosts) {
    const product = (boosted[head] - boosted[tail]) * (boosted[head] + boosted[tail]);
    const small = restored[head] - Math.abs(restored[tail]);
    if (!(small > 0 && small * BALANCED ** 4 < restored[head] && product > 0)) continue;
    restored[head] = (product / small + small) / 2;
    restored[tail] = Math.sign(restored[tail]) * (restored[head] - small);
  }
}

/** The factors that give the block a diagonal of one size at x = 0. */
export function balanceBlock({ order, variables, rows, columns, values }: SemidefiniteBlock): Float64Array {
  const sizes = new Float64Array(order);
  for (let k = 0; k < values.length; k++) {
    const size = variables[k] < 0 ? Math.abs(values[k]) : Math.min(1, SMALLEST_SHARE * Math.abs(values[k]));
    if (rows[k] === columns[k]) sizes[rows[k]] = Math.max(sizes[rows[k]], size);
  }
  return sizes.map((size) => (size > 0 ? powerOfTwo(size ** -0.5) : 1));
}
