// MOSEK's CSECTION: a cone over columns.
import { SparseBuilder } from "@minorant/matrix";
import type { ConeSpec, ConicRows } from "@minorant/problem";
import type { MpsLine } from "./line.js";

/** For each type: its cone, and the least number of members. */
export const CONE_TYPES = new Map<string, readonly [ConeSpec["kind"], number]>([
  ["ZERO", ["zero", 1]],
  ["QUAD", ["secondOrder", 1]],
  ["RQUAD", ["rotatedSecondOrder", 2]],
  ["PEXP", ["exponential", 3]],
  ["DEXP", ["dualExponential", 3]],
  ["PPOW", ["power", 2]],
  ["DPOW", ["dualPower", 2]],
]);

interface Section {
  readonly kind: ConeSpec["kind"];
  readonly least: number;
  /** The exponent of a power cone's first member. */
  readonly alpha: number;
  readonly members: number[];
  readonly position: number;
}

export class ConeSections {
  private readonly sections: Section[] = [];

  constructor(private readonly line: MpsLine) {}

  /** Reads `CSECTION name [parameter] type`, and returns the reader of its members. */
  open(): () => void {
    const { line } = this;
    const last = line.count - 1;
    line.expectShape(last >= 2, "CSECTION, a name, a parameter and the type of a cone");
    const [kind, least] =
      CONE_TYPES.get(line.text(last).toUpperCase()) ??
      line.expected(last, `one of ${[...CONE_TYPES.keys()].join(", ")}`);
    const alpha = line.tryNumber(last - 1);
    if (isPower(kind) && !(alpha > 0 && alpha < 1)) line.expected(last - 1, "an exponent between 0 and 1");
    const members: number[] = [];
    this.sections.push({ kind, least, alpha, members, position: line.scanner.position });
    return () => {
      line.expectShape(line.count === 1, "a member of the cone");
      members.push(line.column(0));
    };
  }

  finish(variables: number): ConicRows {
    const builder = new SparseBuilder();
    let rows = 0;
    const cones = this.sections.map(({ kind, least, alpha, members, position }) => {
      const dimension = members.length;
      const isExponential = kind === "exponential" || kind === "dualExponential";
      if (isExponential ? dimension !== least : dimension < least) {
        const needed = `${isExponential ? "" : "at least "}${least}`;
        this.line.scanner.fail(`The cone needs ${needed} members, but it has ${dimension}.`, position);
      }
      for (const column of members) builder.add(rows++, column, 1);
      return { kind, dimension, ...(isPower(kind) && { exponents: [alpha, 1 - alpha] }) } as ConeSpec;
    });
    return { matrix: builder.build(rows, variables), offset: new Float64Array(rows), cones };
  }
}

function isPower(kind: ConeSpec["kind"]): boolean {
  return kind === "power" || kind === "dualPower";
}
