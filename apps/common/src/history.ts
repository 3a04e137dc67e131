import type { Progress } from "@minorant/core";

/** More points than a chart can show. */
const MOST_POINTS = 1000;

/** The progress of a run for its charts. It thins itself out evenly, and always has the latest point. */
export class History {
  private points: Progress[] = [];
  private stride = 1;
  private count = 0;
  private latest: Progress | undefined;

  add(progress: Progress): void {
    this.latest = progress;
    if (this.count++ % this.stride !== 0) return;
    if (this.points.push(progress) < MOST_POINTS) return;
    this.points = this.points.filter((_, k) => k % 2 === 0);
    this.stride *= 2;
  }

  all(): Progress[] {
    return this.latest && this.latest !== this.points.at(-1) ? [...this.points, this.latest] : this.points;
  }
}
