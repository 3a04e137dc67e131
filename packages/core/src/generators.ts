// How one stepped computation runs another.

/** A computation that yields every few tens of milliseconds, so that the limits of a run are heard. */
export type Work<Result> = Generator<unknown, Result, unknown>;

/** Runs a computation to its end at once. No limit applies, and what it yields is dropped. */
export function finish<Result>(work: Generator<unknown, Result, undefined>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}

/**
 * Runs `inner` as a part of the generator that calls this with `yield*`. What it yields goes out through `report`, and
 * the reply, such as a reason to stop, goes back to it: through `answer` if there is one, and otherwise as it is.
 */
export function relay<Inner, Outer, Reply, Result>(
  inner: Generator<Inner, Result, Reply>,
  report: (value: Inner) => Outer,
): Generator<Outer, Result, Reply>;
export function relay<Inner, Outer, Reply, Answer, Result>(
  inner: Generator<Inner, Result, Answer>,
  report: (value: Inner) => Outer,
  answer: (reply: Reply) => Answer,
): Generator<Outer, Result, Reply>;
export function* relay(
  inner: Generator,
  report: (value: unknown) => unknown,
  answer = (reply: unknown) => reply,
): Generator {
  let step = inner.next();
  while (!step.done) step = inner.next(answer(yield report(step.value)));
  return step.value;
}
