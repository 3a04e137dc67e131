import { InputError } from "@minorant/core";
import { DenseMatrix } from "./dense-matrix.js";
import { SparseBuilder } from "./sparse-builder.js";
import type { SparseMatrix } from "./sparse-matrix.js";

const TWO_TO_32 = 2 ** 32;

/** The finaliser of MurmurHash3: a bijection on 32 bits in which every input bit affects every output bit. */
function mix(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** Repeatable pseudo-random numbers, by xoshiro128** (Blackman and Vigna). Not for cryptography. */
export class Random {
  private readonly state = new Int32Array(4);
  /** The polar method makes two normal deviates at a time. NaN when the second has been used. */
  private spare = Number.NaN;

  constructor(seed = 0) {
    if (!Number.isInteger(seed)) throw new InputError(`A seed must be a whole number, but it is ${seed}.`);
    const base = mix(seed | 0) ^ mix(mix(Math.floor(seed / TWO_TO_32) | 0) + 1);
    for (let i = 0; i < 4; i++) this.state[i] = mix((base + Math.imul(i + 1, 0x9e3779b9)) | 0);
  }

  /** Uniform on [lower, upper). */
  uniform(lower = 0, upper = 1): number {
    const unit = ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6)) / 2 ** 53;
    return lower + (upper - lower) * unit;
  }

  /** Uniform on the whole numbers from 0 to `count` − 1. */
  integer(count: number): number {
    if (!(Number.isInteger(count) && count > 0)) throw new InputError(`Cannot draw one of ${count} whole numbers.`);
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const { spare } = this;
    this.spare = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = this.uniform(-1, 1);
      const y = this.uniform(-1, 1);
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * factor;
      return x * factor;
    }
  }

  /** Independent standard normal entries. */
  normalVector(length: number): Float64Array {
    return this.normalMatrix(length, 1).data;
  }

  /** Independent standard normal entries. */
  normalMatrix(rows: number, columns: number): DenseMatrix {
    const matrix = new DenseMatrix(rows, columns);
    for (let i = 0; i < matrix.data.length; i++) matrix.data[i] = this.normal();
    return matrix;
  }

  /** Independent entries, uniform on [lower, upper). */
  uniformMatrix(rows: number, columns: number, lower = 0, upper = 1): DenseMatrix {
    return DenseMatrix.fromFunction(rows, columns, () => this.uniform(lower, upper));
  }

  /** Each entry is standard normal with probability `density`, and otherwise left out. The zeros cost no time. */
  sparseMatrix(rows: number, columns: number, density: number): SparseMatrix {
    if (!(density >= 0 && density <= 1)) throw new InputError(`The density must be from 0 to 1, but it is ${density}.`);
    const builder = new SparseBuilder();
    // The number of entries up to the next stored one is geometric.
    const gap = () => 1 + Math.floor(Math.log1p(-this.uniform()) / Math.log1p(-density));
    for (let at = gap() - 1; at < rows * columns; at += gap())
      builder.add(at % rows, Math.floor(at / rows), this.normal());
    return builder.build(rows, columns);
  }

  /** The numbers from 0 to `count` − 1 in a uniformly random order. */
  permutation(count: number): Int32Array {
    const order = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private word(): number {
    const s = this.state;
    const result = Math.imul(rotate(Math.imul(s[1], 5), 7), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 11);
    return result;
  }
}
