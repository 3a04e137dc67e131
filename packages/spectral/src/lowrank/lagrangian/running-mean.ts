import { addScaled } from "@minorant/linalg";

/** The mean of the vectors that have come since it was last taken. */
export class RunningMean {
  private sum: Float64Array | undefined;
  private count = 0;

  add(vector: Float64Array): void {
    this.sum = this.sum ? addScaled(1, vector, this.sum) : vector.slice();
    this.count++;
  }

  /** Nothing, unless there were several. */
  take(): Float64Array | undefined {
    const { sum, count } = this;
    [this.sum, this.count] = [undefined, 0];
    return count > 1 ? sum?.map((entry) => entry / count) : undefined;
  }
}
