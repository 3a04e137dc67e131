import { withSharedMemory } from "./shared.js";

/** Typed views of one memory. A kernel's pointers are byte offsets into it. */
export interface Views {
  readonly f64: Float64Array;
  readonly f32: Float32Array;
  readonly i32: Int32Array;
}

let simdWanted = true;

/** Chooses between the SIMD kernels (the default) and their plain twins, for all work that starts after the call. */
export function setSimdEnabled(enabled: boolean): void {
  simdWanted = enabled;
}

/** A family of kernels: compiled SIMD code, and a plain twin with the same signatures and results. */
export class KernelModule<Kernels> {
  /** `undefined` until first use; `null` where the runtime refuses the code. */
  private compiled: WebAssembly.Module | null | undefined;
  private compiledShared: WebAssembly.Module | null | undefined;

  /**
   * A twin must read the views anew in each call, because they are replaced when the memory grows.
   * `relaxedBase64` is the same code with fused multiply-add, which runs where the runtime has relaxed SIMD.
   */
  constructor(
    private readonly base64: string,
    readonly twin: (views: Views) => Kernels,
    private readonly relaxedBase64?: string,
  ) {}

  /** The compiled code, or `null` if the twin has to run. */
  simdCode(): WebAssembly.Module | null {
    if (!simdWanted) return null;
    if (this.compiled === undefined) this.compiled = this.compile(decode);
    return this.compiled;
  }

  /** The same code for a memory that threads share, or `null` where there is none. */
  sharedCode(): WebAssembly.Module | null {
    if (!simdWanted || typeof SharedArrayBuffer === "undefined") return null;
    if (this.compiledShared === undefined) this.compiledShared = this.compile((text) => withSharedMemory(decode(text)));
    return this.compiledShared;
  }

  private compile(toBytes: (base64: string) => Uint8Array<ArrayBuffer>): WebAssembly.Module | null {
    const relaxed = this.relaxedBase64 === undefined ? null : compile(toBytes(this.relaxedBase64));
    return relaxed ?? compile(toBytes(this.base64));
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function compile(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    // No WebAssembly, no SIMD, or a content security policy that forbids compiling.
    return null;
  }
}
