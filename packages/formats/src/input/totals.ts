/** Adds repeated terms up in place, with what rounding loses carried along, so that 1e17 + 5 − 1e17 is 5. */
export class Totals {
  private readonly remainders = new Map<number, number>();

  constructor(private readonly values: Float64Array | number[]) {}

  add(index: number, term: number): void {
    const { values, remainders } = this;
    const before = values[index];
    const sum = before + term;
    const taken = sum - before;
    const lost = before - (sum - taken) + (term - taken) + (remainders.get(index) ?? 0);
    values[index] = Number.isFinite(lost) ? sum + lost : sum;
    const remainder = lost - (values[index] - sum);
    if (remainder) remainders.set(index, remainder);
    else remainders.delete(index);
  }
}
