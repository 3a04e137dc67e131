import type { RunMonitor, RunOptions } from "@minorant/core";
import type { BlockSolver } from "../oracles/block-solver.js";
import type { Answer, Task } from "../oracles/tasks.js";
import { Ending, type Method, type Request } from "./requests.js";

/** Solves the tasks of one decomposition elsewhere, each by a `BlockSolver`. */
export interface BlockWorkers {
  /** One answer for each task, in their order. `timeLimit` is what the run has left, in seconds. */
  solve(tasks: readonly Task[], timeLimit: number): Promise<readonly Answer[]>;
}

type Reply = readonly Answer[] | undefined;

/** The longest delay that a timer takes, in milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Answers the requests of methods, and is the one place that knows the clock and the signal. */
export class Driver {
  constructor(
    private readonly solver: BlockSolver,
    private readonly monitor: RunMonitor,
    private readonly options: RunOptions,
    private readonly workers?: BlockWorkers,
  ) {}

  run<Result>(method: Method<Result>): Result {
    let step = method.next();
    while (!step.done) {
      let reply: Reply;
      try {
        reply = this.answer(step.value);
      } catch (error) {
        step = method.throw(error);
        continue;
      }
      step = method.next(reply);
    }
    return step.value;
  }

  async runAsync<Result>(method: Method<Result>): Promise<Result> {
    let step = method.next();
    while (!step.done) {
      step = await this.answerAsync(step.value).then(
        (reply) => method.next(reply),
        (error) => method.throw(error),
      );
    }
    return step.value;
  }

  private answer(request: Request): Reply {
    if (request.kind === "tasks") return request.tasks.map((task) => this.solver.solve(task, this.timeLeft()));
    if (request.kind === "bundle") {
      request.create((point, hint) => this.run(request.evaluate(point, hint))).solve(request.options);
      return undefined;
    }
    const reason = this.monitor.report(request.progress);
    if (reason) throw new Ending(reason);
    this.timeLeft();
    return undefined;
  }

  private async answerAsync(request: Request): Promise<Reply> {
    await this.monitor.pause();
    if (request.kind === "progress") return this.answer(request);
    if (request.kind === "bundle") {
      await request.create((point, hint) => this.runAsync(request.evaluate(point, hint))).solveAsync(request.options);
      return undefined;
    }
    if (this.workers) return this.untilStopped(this.workers.solve(request.tasks, this.timeLeft()));
    const answers: Answer[] = [];
    for (const task of request.tasks) {
      await this.monitor.pause();
      answers.push(this.solver.solve(task, this.timeLeft()));
    }
    return answers;
  }

  /** In seconds. It ends the run if there is no time left, or if the signal has come. */
  private timeLeft(): number {
    const { signal, timeLimit = Infinity } = this.options;
    if (signal?.aborted) throw new Ending("interrupted");
    const left = timeLimit - this.monitor.seconds;
    if (left <= 0) throw new Ending("time_limit");
    return left;
  }

  /** Waits for the workers, but not beyond the signal or the time limit. */
  private async untilStopped(answers: Promise<readonly Answer[]>): Promise<Reply> {
    const { signal, timeLimit = Infinity } = this.options;
    let stop = (_: Ending) => {};
    const stopped = new Promise<never>((_, reject) => {
      stop = reject;
    });
    const interrupt = () => stop(new Ending("interrupted"));
    const delay = 1000 * (timeLimit - this.monitor.seconds);
    const timer = delay < LONGEST_DELAY ? setTimeout(() => stop(new Ending("time_limit")), delay) : undefined;
    signal?.addEventListener("abort", interrupt);
    try {
      return await Promise.race([answers, stopped]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", interrupt);
    }
  }
}
