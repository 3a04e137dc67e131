/** A number for people to read. */
export function digits(value: number, count = 9): string {
  if (Number.isNaN(value)) return "unknown";
  const rounded = Number(value.toPrecision(count));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}
