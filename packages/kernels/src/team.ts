// Calls of kernels on several threads. The caller cuts its work into the same calls for any number of threads, and no two
// calls of one round write to the same place, so the result is the same to the last bit.
import type { Heap, SharedKernels } from "./heap.js";

/** Threads that a run may call on. `withSweepThreads` of `@minorant/parallel` provides them. */
export interface KernelHelpers {
  readonly count: number;
  /** Posts `share` to one more thread, which calls `helpTeam` with it. */
  startTeam?(share: TeamShare): void;
}

/** @internal What the threads of a team have in common. */
export interface TeamShare extends SharedKernels {
  readonly control: SharedArrayBuffer;
  /** The work area of the thread that it is for. */
  readonly work: number;
}

/** The arguments of a kernel before its last, which is its work area. */
type Arguments<Kernel> = Kernel extends (...all: [...infer Leading, number]) => unknown ? Leading : never;
type Exports = Record<string, (...all: unknown[]) => unknown>;

/** A call is the kernel's number, the count of its arguments, and those. */
const CALL_DOUBLES = 16;
const MAX_CALLS = 512;
/** Words of the control block: the calls of this round, those not yet taken (−1 ends the team), and those not yet done. */
const COUNT = 0;
const LEFT = 1;
const PENDING = 2;
const FAILED = 3;
const WORDS = 16;
/** Polls before a thread sleeps: about as long as it takes to wake one. */
const SPINS = 30_000;

/** Ends the helpers of a team that the garbage collector has freed, so that they let go of its memory. */
const dismissals = /* @__PURE__ */ new FinalizationRegistry((words: Int32Array) => {
  Atomics.store(words, LEFT, -1);
  Atomics.notify(words, LEFT);
});

/** Runs rounds of independent calls of a heap's kernels: with helpers if the heap is shared, and otherwise at once. */
export class Team<Kernels> {
  private readonly leader: Member | undefined;
  private readonly kernels: Exports;

  /** `areas` has a work area for this thread, and one for each helper to start. */
  constructor(
    heap: Heap<Kernels>,
    private readonly areas: readonly number[],
    helpers?: KernelHelpers,
  ) {
    this.kernels = heap.kernels as Exports;
    if (!heap.shared || !helpers?.startTeam || areas.length < 2) return;
    const control = new SharedArrayBuffer(4 * WORDS + 8 * CALL_DOUBLES * MAX_CALLS);
    for (const work of areas.slice(1)) helpers.startTeam({ ...heap.shared, control, work });
    this.leader = new Member(this.kernels, control, areas[0]);
    dismissals.register(this, new Int32Array(control, 0, WORDS));
  }

  get threads(): number {
    return this.leader ? this.areas.length : 1;
  }

  /** Adds a call to the round. The thread that runs it appends its own work area to the arguments. */
  add<Name extends keyof Kernels & string>(name: Name, ...leading: Arguments<Kernels[Name]>): void {
    if (this.leader) this.leader.post(name, leading);
    else this.kernels[name](...leading, this.areas[0]);
  }

  /** Returns once all calls so far are done. */
  finish(): void {
    this.leader?.lead();
  }
}

/** @internal Takes part in the rounds of a team on another thread, until that team is gone. */
export function helpTeam({ code, memory, control, work }: TeamShare): void {
  const { exports } = new WebAssembly.Instance(code, { env: { memory } });
  new Member(exports as Exports, control, work).help();
}

class Member {
  private readonly names: string[];
  private readonly words: Int32Array;
  private readonly calls: Float64Array;
  private posted = 0;

  constructor(
    private readonly kernels: Exports,
    control: SharedArrayBuffer,
    private readonly work: number,
  ) {
    this.names = Object.keys(kernels);
    this.words = new Int32Array(control, 0, WORDS);
    this.calls = new Float64Array(control, 4 * WORDS);
  }

  post(name: string, leading: readonly unknown[]): void {
    if (this.posted === MAX_CALLS) this.lead();
    this.calls.set([this.names.indexOf(name), leading.length, ...leading.map(Number)], CALL_DOUBLES * this.posted++);
  }

  /** The leader takes calls like the others, so it never waits for a helper that has not started. */
  lead(): void {
    const { words, posted } = this;
    this.posted = 0;
    words[COUNT] = posted;
    Atomics.store(words, PENDING, posted);
    Atomics.store(words, LEFT, posted);
    if (posted > 1) Atomics.notify(words, LEFT);
    this.takeCalls();
    for (let pending = Atomics.load(words, PENDING); pending > 0; ) pending = this.awaitChange(PENDING, pending);
    if (Atomics.exchange(words, FAILED, 0) !== 0) throw new Error("A kernel failed on a helper thread.");
  }

  help(): void {
    while (this.awaitChange(LEFT, 0) > 0) this.takeCalls();
  }

  private takeCalls(): void {
    const { words } = this;
    for (let left = Atomics.load(words, LEFT); left > 0; left = Atomics.load(words, LEFT)) {
      // The round cannot end while this thread holds one of its calls, so it is safe to read only now.
      if (Atomics.compareExchange(words, LEFT, left, left - 1) === left) this.run(words[COUNT] - left);
    }
  }

  private run(call: number): void {
    const { calls, words } = this;
    const at = CALL_DOUBLES * call;
    try {
      this.kernels[this.names[calls[at]]](...calls.subarray(at + 2, at + 2 + calls[at + 1]), this.work);
    } catch (error) {
      Atomics.store(words, FAILED, 1);
      throw error;
    } finally {
      if (Atomics.sub(words, PENDING, 1) === 1) Atomics.notify(words, PENDING);
    }
  }

  /** Waits until a word differs from `old`, and returns it. */
  private awaitChange(index: number, old: number): number {
    for (let spins = 0; ; spins++) {
      const value = Atomics.load(this.words, index);
      if (value !== old) return value;
      if (spins >= SPINS) Atomics.wait(this.words, index, old);
    }
  }
}
