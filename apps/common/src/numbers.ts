/** What stands for a number that is not known. */
const UNKNOWN = "-";

export function formatValue(value: number, digits = 10): string {
  if (!Number.isFinite(value)) return UNKNOWN;
  // A rounded whole number would pass for another one.
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return `${value}`;
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e12)
    ? rounded.toExponential()
    : `${rounded}`;
}

/**
 * The size up to which a number is a method's way to say 0, beside others of size `largest`. Errors are measured against
 * 1 + |value|, so it has a floor. It has a ceiling too, or one huge entry would hide the real ones beside it.
 */
export function negligibleSize(largest = 0): number {
  return Math.min(1e-7 * Math.max(1, largest), 1e-5);
}

/** For gaps and residuals, of which only the size matters. */
export function formatError(value: number): string {
  if (!Number.isFinite(value)) return UNKNOWN;
  return value === 0 ? "0" : value.toExponential(1);
}

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(seconds < 1 ? 3 : seconds < 100 ? 2 : 0)} s`;
}

/** With separators of thousands. `toLocaleString` would load ICU's data, which takes longer than a small solve. */
export function formatCount(count: number, noun?: string): string {
  const digits = `${count}`.replace(/\B(?=(\d{3})+$)/g, ",");
  return noun ? `${digits} ${noun}${count === 1 ? "" : "s"}` : digits;
}
