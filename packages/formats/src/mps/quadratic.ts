import type { Draft } from "../draft.js";
import { Entries } from "../input/entries.js";
import { quote } from "../input/errors.js";
import type { NameTable } from "../input/names.js";
import type { Scanner } from "../input/scanner.js";

/**
 * The quadratic sections. QUADOBJ and QSECTION give one triangle of Q in x'Qx/2, QMATRIX gives all of it,
 * and QCMATRIX gives all of Q in x'Qx. The objective is the row −1.
 */
export class QuadraticSections {
  private readonly entries: Entries;
  private readonly keywords = new Map<number, string>();
  private row = -1;

  constructor(
    private readonly scanner: Scanner,
    private readonly columns: NameTable,
  ) {
    this.entries = new Entries(scanner);
  }

  open(keyword: string, row: number): void {
    if (this.keywords.has(row)) this.scanner.fail(`${keyword} gives a second quadratic term for the same row.`);
    this.keywords.set(row, keyword);
    this.row = row;
  }

  add(first: number, second: number, value: number): void {
    if (value !== 0) this.entries.add(first, second, value, this.row);
  }

  finish(draft: Draft): void {
    const { entries, scanner } = this;
    const { owners, rows, columns, values, positions } = entries;
    const describe = (k: number) =>
      `The entry of ${quote(this.columns.name(rows[k]))} and ${quote(this.columns.name(columns[k]))}`;
    let isRepeated = false;
    entries.forEachRepeat((k) => {
      if (!isRepeated) scanner.warn(`${describe(k)} is given twice. Repeated entries are added up.`, positions[k]);
      isRepeated = true;
    });
    if (isRepeated) entries.sumRepeats();
    const { count } = entries;
    for (let k = 0; k < count; k++) if (rows[k] < columns[k]) [rows[k], columns[k]] = [columns[k], rows[k]];
    const mirrored = new Uint8Array(count);
    entries.forEachRepeat((k, first) => {
      const keyword = this.keywords.get(owners[k]);
      if (keyword === "QUADOBJ") {
        scanner.fail(`${describe(k)} is in both triangles. QUADOBJ takes one, and QMATRIX both.`, positions[k]);
      }
      // x'Qx depends only on the mean of two mirrored entries.
      values[first] = values[first] / 2 + values[k] / 2;
      values[k] = 0;
      mirrored[first] = 1;
    });
    for (let k = 0; k < count; k++) {
      const keyword = this.keywords.get(owners[k]);
      if (values[k] === 0) continue;
      if (keyword?.endsWith("MATRIX") && rows[k] !== columns[k] && !mirrored[k]) {
        scanner.fail(`${describe(k)} has no mirror image, but ${keyword} lists both triangles.`, positions[k]);
      }
      const value = keyword === "QCMATRIX" ? 2 * values[k] : values[k];
      if (!Number.isFinite(value)) scanner.fail(`${describe(k)} overflows.`, positions[k]);
      scanner.position = positions[k];
      (owners[k] < 0 ? draft.quadratic : draft.rowQuadratic).add(rows[k], columns[k], value, owners[k]);
    }
  }
}
