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
    if (this.compiled === undefined) {
      this.compiled = (this.relaxedBase64 === undefined ? null : compile(this.relaxedBase64)) ?? compile(this.base64);
    }
    return this.compiled;
  }
}

function compile(base64: string): WebAssembly.Module | null {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    // No WebAssembly, no SIMD, or a content security policy that forbids compiling.
    return null;
  }
}
