import { setFlagsFromString } from "node:v8";
import { describe, expect, it } from "vitest";
import { base64 } from "../src/generated/dense.js";
import { base64 as relaxedBase64 } from "../src/generated/dense-relaxed.js";
import { DENSE_WORK_BYTES, type DenseKernels, denseModule, Heap, KernelModule } from "../src/index.js";

// V8 11, in Node 20, has relaxed SIMD only behind this flag.
if (process.versions.v8.startsWith("11.")) setFlagsFromString("--experimental-wasm-relaxed-simd");

/** The leading dimension of every operand. It is odd, so that half the columns are not aligned. */
const LD = 67;
const SLOT = LD * 66;

type Call = (kernels: DenseKernels, n: number, a: number, b: number, c: number, work: number) => unknown;

const CALLS: Record<string, Call> = {
  dot: (k, n, a, b) => k.dot(n, a, b),
  addScaled: (k, n, a, b) => k.addScaled(n, 0.3, a, b),
  scale: (k, n, a) => k.scale(n, 0.3, a),
  clear: (k, n, a) => k.clear(n, a),
  rotate: (k, n, a, b) => k.rotate(n, 0.6, 0.8, a, b),
  copy: (k, n, a, b) => k.copy(n, 64 - n, a, 1, LD, b, LD),
  "copy, transposing": (k, n, a, b) => k.copy(n, 64 - n, a, LD, 1, b, LD),
  mirrorLower: (k, n, a) => k.mirrorLower(n, a, LD),
  sumOverPoles: (k, n, a, b, c) => k.sumOverPoles(n, a, b, -2, 0.5, c),
  divideByDistances: (k, n, a, b, c) => k.divideByDistances(n, a, b, -2, 0.5, c),
  multiplyVector: (k, n, a, b, c) => k.multiplyVector(n, (n * 7) % 19, 0.3, a, LD, b, LD, c),
  multiplyTransposedVector: (k, n, a, b, c) => k.multiplyTransposedVector(n, (n * 7) % 19, a, LD, b, c),
  multiplySymmetricVector: (k, n, a, b, c) => k.multiplySymmetricVector(n, a, LD, b, c),
  reflect: (k, n, a, b) => k.reflect(n + 1, n % 5, 0.3, b, a, LD),
  multiply: (k, n, a, b, c, work) => k.multiply(n, (n * 7) % 19, 64 - n, 0.3, a, 1, LD, b, 1, LD, c, LD, false, work),
  "multiply, lower triangle": (k, n, a, b, c, work) =>
    k.multiply(n, n, n % 7, -1, a, LD, 1, b, LD, 1, c, LD, true, work),
  "solveTriangular, lower": (k, n, a, b, _, work) =>
    k.solveTriangular(64 - n, n, a, 1, LD, false, false, b, 1, LD, work),
  "solveTriangular, unit upper": (k, n, a, b, _, work) => k.solveTriangular(n, n, a, LD, 1, true, true, b, LD, 1, work),
  cholesky: (k, n, a, _, __, work) => k.cholesky(n, a, LD, work),
};

/** Three matrices with dominant diagonals. */
const OPERANDS = new Float64Array(3 * SLOT).map((_, i) => Math.sin(i * i) / 16 + ((i % SLOT) % (LD + 1) === 0 ? 5 : 0));

/** The call's result, and then all the operands, so that a write outside the output shows too. */
function outcome(heap: Heap<DenseKernels>, call: Call, n: number): Float64Array {
  heap.top = 0;
  const start = heap.allocate(8 * (OPERANDS.length + 1));
  const work = heap.allocate(DENSE_WORK_BYTES);
  const memory = heap.doubles(start, OPERANDS.length + 1);
  memory.set(OPERANDS, 1);
  memory[0] = Number(call(heap.kernels, n, start + 8, start + 8 + 8 * SLOT, start + 8 + 16 * SLOT, work) ?? 0);
  return memory;
}

describe.each([
  ["standard", base64],
  ["relaxed", relaxedBase64],
])("the %s SIMD kernels", (_, code) => {
  const simd = new Heap(new KernelModule(code, denseModule.twin));
  const plain = new Heap(denseModule, { plain: true });

  it.each(Object.keys(CALLS))("agree with their twin in %s at every size", (name) => {
    expect(simd.simd).toBe(true);
    for (let n = 0; n <= 64; n++) {
      const [actual, expected] = [outcome(simd, CALLS[name], n), outcome(plain, CALLS[name], n)];
      let error = 0;
      for (let i = 0; i < actual.length; i++) error = Math.max(error, Math.abs(actual[i] - expected[i]));
      expect(error, `size ${n}`).toBeLessThan(1e-13);
    }
  });

  it("stay inside the work area at the largest blocks", () => {
    const [m, n, k] = [132, 1028, 256];
    simd.top = 0;
    const [work, a, c] = [DENSE_WORK_BYTES, 8 * k * n, 8 * m * n].map((bytes) => simd.allocate(bytes));
    simd.doubles(a, k * n).fill(1);
    simd.doubles(c, m * n).fill(0);
    simd.kernels.multiply(m, n, k, 1, a, 1, m, a, 1, k, c, m, false, work);
    expect(simd.doubles(c, m * n).every((entry) => entry === k)).toBe(true);
  });
});

describe("a kernel module", () => {
  const refused = btoa("not WebAssembly");

  it("falls back from relaxed code that is refused to standard code, and from that to the twin", () => {
    expect(new Heap(new KernelModule(base64, denseModule.twin, refused)).simd).toBe(true);
    expect(new Heap(new KernelModule(refused, denseModule.twin, refused)).simd).toBe(false);
  });
});
