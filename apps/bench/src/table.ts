export type Cell = string | number;

/** A Markdown table. The first column is aligned left and the others right. Fractions get three digits. */
export function formatTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const cells = [header, ...rows].map((row) => header.map((_, j) => formatCell(row[j] ?? "")));
  const widths = header.map((_, j) => Math.max(3, ...cells.map((row) => row[j].length)));
  const rule = widths.map((width, j) => (j === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  const pad = (cell: string, j: number) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]));
  return [cells[0], rule, ...cells.slice(1)].map((row) => `| ${row.map(pad).join(" | ")} |`).join("\n");
}

export function printTable(title: string, header: readonly string[], rows: readonly (readonly Cell[])[]): void {
  console.log(`\n${title}\n\n${formatTable(header, rows)}`);
}

export function formatSeconds(seconds: number): string {
  if (seconds >= 1) return `${threeDigits(seconds)} s`;
  return seconds >= 1e-3 ? `${threeDigits(seconds * 1e3)} ms` : `${threeDigits(seconds * 1e6)} µs`;
}

export function formatRatio(ratio: number): string {
  return `${threeDigits(ratio)}×`;
}

function formatCell(cell: Cell): string {
  return typeof cell === "string" || Number.isInteger(cell) ? String(cell) : threeDigits(cell);
}

function threeDigits(value: number): string {
  const size = Math.abs(value);
  if (size >= 99.95) return value.toFixed(0);
  return size < 1e-3 && size > 0 ? value.toExponential(2) : value.toPrecision(3);
}
