import { LimitError } from "@minorant/core";
import type { KernelModule, Views } from "./module.js";
import { MAX_PAGES } from "./shared.js";

const PAGE_BYTES = 65536;
/** Blocks start on a cache line, which also suits 16-byte SIMD loads. */
const ALIGNMENT = 64;
/** The end of WebAssembly's 32-bit address space. */
const MAX_BYTES = 2 ** 32 - PAGE_BYTES;

/** It can be posted to a thread, where `new WebAssembly.Instance(code, { env: { memory } })` exports the kernels. */
export interface SharedKernels {
  readonly code: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

/**
 * A memory with the kernels that work on it. The garbage collector frees it with its owner.
 * Blocks are handed out in order. Growing keeps the contents and the pointers, but replaces the views.
 */
export class Heap<Kernels> implements Views {
  readonly kernels: Kernels;
  f64: Float64Array;
  f32: Float32Array;
  i32: Int32Array;
  /** The first free byte. Set it back to an earlier value to release the blocks allocated since. */
  top = 0;
  /** For a heap that threads share: what another thread needs to make its own instance of the kernels. */
  readonly shared: SharedKernels | undefined;
  private readonly memory: WebAssembly.Memory | undefined;

  /**
   * `plain` asks for the twin, which starts faster and so wins on tiny problems. `shared` asks for a memory that threads
   * can share, where the runtime has one.
   */
  constructor(module: KernelModule<Kernels>, { plain = false, shared = false } = {}) {
    const sharedCode = shared && !plain ? module.sharedCode() : null;
    const code = plain ? null : (sharedCode ?? module.simdCode());
    const limits = sharedCode ? { initial: 1, maximum: MAX_PAGES, shared } : { initial: 1 };
    this.memory = code ? new WebAssembly.Memory(limits) : undefined;
    this.shared = sharedCode && this.memory ? { code: sharedCode, memory: this.memory } : undefined;
    const buffer = this.memory?.buffer ?? new ArrayBuffer(0);
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.kernels =
      code && this.memory
        ? (new WebAssembly.Instance(code, { env: { memory: this.memory } }).exports as Kernels)
        : module.twin(this);
  }

  /** Whether the SIMD code runs, and not the twin. */
  get simd(): boolean {
    return this.memory !== undefined;
  }

  /** Returns the pointer to a new block. Memory that was released and is handed out again is not cleared. */
  allocate(bytes: number): number {
    const pointer = this.top;
    const end = pointer + Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    if (end > this.f64.byteLength) this.grow(end);
    this.top = end;
    return pointer;
  }

  /** A view of `length` doubles at `pointer`, valid until the heap next grows. */
  doubles(pointer: number, length: number): Float64Array {
    return this.f64.subarray(pointer / 8, pointer / 8 + length);
  }

  /** A view of `length` 32-bit integers at `pointer`, valid until the heap next grows. */
  integers(pointer: number, length: number): Int32Array {
    return this.i32.subarray(pointer / 4, pointer / 4 + length);
  }

  private grow(needed: number): void {
    const needs = `The method needs ${(needed / 2 ** 30).toPrecision(3)} GiB in one WebAssembly memory`;
    if (!(needed <= MAX_BYTES)) throw new LimitError(`${needs}, which holds at most 4 GiB.`);
    try {
      this.resize(Math.min(MAX_BYTES, Math.max(needed, 1.5 * this.f64.byteLength)));
    } catch (cause) {
      throw new LimitError(`${needs}, and the runtime does not give it so much.`, { cause });
    }
  }

  private resize(wanted: number): void {
    const size = this.f64.byteLength;
    let buffer: ArrayBuffer;
    if (this.memory) {
      this.memory.grow(Math.ceil((wanted - size) / PAGE_BYTES));
      buffer = this.memory.buffer;
    } else {
      buffer = new ArrayBuffer(Math.ceil(wanted / ALIGNMENT) * ALIGNMENT);
      new Int32Array(buffer).set(this.i32);
    }
    this.f64 = new Float64Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.i32 = new Int32Array(buffer);
  }
}

/** A memory never shrinks, so an arena above this size is left to the garbage collector once its caller is idle. */
const RETAINED_BYTES = 2 ** 25;

/** Returns a function that gives one reused, emptied heap for `module`. The caller must be done before the next call. */
export function sharedArena<Kernels>(module: KernelModule<Kernels>): () => Heap<Kernels> {
  let heap: Heap<Kernels> | undefined;
  let released: WeakRef<Heap<Kernels>> | undefined;
  let watched = false;
  const releaseIfLarge = () => {
    watched = false;
    if (!heap || heap.f64.byteLength <= RETAINED_BYTES) return;
    released = new WeakRef(heap);
    heap = undefined;
  };
  return () => {
    if (!watched) queueMicrotask(releaseIfLarge);
    watched = true;
    heap ??= released?.deref();
    if (heap?.simd !== (module.simdCode() !== null)) heap = new Heap(module);
    heap.top = 0;
    return heap;
  };
}
