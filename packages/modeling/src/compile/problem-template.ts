import { GrowableArray } from "@minorant/matrix";
import type { ConeSpec, ConicProblem, Indicator, SemidefiniteBlock } from "@minorant/problem";
import { countOf, NONE, type Terms } from "../algebra/terms.js";
import type { Bounds, Relation } from "../model/stored-relation.js";
import { MatrixTemplate, VectorTemplate } from "./templates.js";

type BlockTemplate = Omit<SemidefiniteBlock, "values"> & { readonly values: VectorTemplate };

/** The numbers of a conic problem, as affine functions of the parameters. */
export class ProblemTemplate {
  readonly costs = new VectorTemplate();
  readonly offset = new VectorTemplate();
  quadratic: MatrixTemplate | undefined;
  readonly rows = { matrix: new MatrixTemplate(), lower: new VectorTemplate(), upper: new VectorTemplate() };
  /** Columns that are no variable of the model, each with the equation that defines it. */
  readonly definedColumns: {
    readonly column: number;
    readonly row: number;
    readonly terms: Terms;
    readonly sum: number;
  }[] = [];
  private readonly bounds = { lower: new VectorTemplate(), upper: new VectorTemplate() };
  private readonly conic = { matrix: new MatrixTemplate(), offset: new VectorTemplate(), cones: [] as ConeSpec[] };
  private readonly semidefinite: BlockTemplate[] = [];
  private readonly indicators: Indicator[] = [];

  /** `columns` has the column of each variable of the model, or −1 for one that counts as zero. */
  constructor(readonly columns: Int32Array) {
    this.offset.push();
  }

  /** Appends a variable with the bounds of one entry, and returns its column. */
  addColumn(bounds: Bounds = {}, entry = 0): number {
    pushBounds(this.bounds, bounds, entry);
    return this.costs.push();
  }

  /** Appends one sum as a ranged row, and returns its index. */
  addRow(terms: Terms, sum: number, bounds: Bounds): number {
    const { rows } = this;
    const row = pushBounds(rows, bounds, sum);
    rows.lower.addConstants(row, terms, sum, -1);
    rows.upper.addConstants(row, terms, sum, -1);
    this.addCoefficients(rows.matrix, row, terms, sum);
    return row;
  }

  /** Returns the first row, the first conic row or the first block that the relation takes up. */
  addRelation({ terms, set, shape, indicator }: Relation): number {
    const count = countOf(terms);
    if (set.kind === "semidefinite") {
      const [first, order] = [this.semidefinite.length, shape[shape.length - 1]];
      for (let start = 0; start < count; start += order * order) this.addBlock(terms, start, order);
      return first;
    }
    if (set.kind === "cones") {
      const { matrix, offset, cones } = this.conic;
      const first = offset.length;
      for (let k = 0; k < count; k++) {
        offset.addConstants(offset.push(), terms, k);
        this.addCoefficients(matrix, first + k, terms, k);
        if (k % set.cone.dimension === 0) cones.push(set.cone);
      }
      return first;
    }
    const first = this.rows.lower.length;
    for (let k = 0; k < count; k++) {
      const row = this.addRow(terms, k, set);
      if (indicator)
        this.indicators.push({ row, variable: this.columns[indicator.variables[k]], value: indicator.value });
    }
    return first;
  }

  /** The numbers at given values of the parameters. */
  at(values: Float64Array): Omit<ConicProblem, "sense" | "integers"> {
    const { rows, conic, bounds, quadratic, indicators } = this;
    const dimension = this.costs.length;
    return {
      costs: this.costs.at(values),
      offset: this.offset.at(values)[0],
      ...(quadratic && { quadratic: quadratic.at(dimension, dimension, values) }),
      lower: bounds.lower.at(values),
      upper: bounds.upper.at(values),
      rows: {
        matrix: rows.matrix.at(rows.lower.length, dimension, values),
        lower: rows.lower.at(values),
        upper: rows.upper.at(values),
        quadratic: [],
      },
      conic: {
        matrix: conic.matrix.at(conic.offset.length, dimension, values),
        offset: conic.offset.at(values),
        cones: conic.cones,
      },
      semidefinite: this.semidefinite.map((block) => ({ ...block, values: block.values.at(values) })),
      ...(indicators.length > 0 && { indicators }),
    };
  }

  private addCoefficients(matrix: MatrixTemplate, row: number, terms: Terms, sum: number): void {
    const { starts, variables, parameters, values } = terms;
    for (let k = starts[sum]; k < starts[sum + 1]; k++) {
      const column = variables[k] === NONE ? -1 : this.columns[variables[k]];
      if (column >= 0) matrix.add(row, column, parameters[k], values[k]);
    }
  }

  /** The matrix whose entries are the sums from `start` on. Terms of one variable in one entry share a slot. */
  private addBlock(terms: Terms, start: number, order: number): void {
    const [variables, rows, columns] = [0, 1, 2].map(() => new GrowableArray(Int32Array));
    const values = new VectorTemplate();
    const slots = new Map<number, number>();
    for (let i = 0; i < order; i++) {
      for (let j = 0; j <= i; j++, slots.clear()) {
        const sum = start + i * order + j;
        for (let k = terms.starts[sum]; k < terms.starts[sum + 1]; k++) {
          const id = terms.variables[k];
          if (id !== NONE && this.columns[id] < 0) continue;
          let slot = slots.get(id);
          if (slot === undefined) {
            slot = values.push();
            slots.set(id, slot);
            variables.push(id === NONE ? -1 : this.columns[id]);
            rows.push(i);
            columns.push(j);
          }
          values.add(slot, terms.parameters[k], id === NONE ? -terms.values[k] : terms.values[k]);
        }
      }
    }
    this.semidefinite.push({
      order,
      variables: variables.toArray(),
      rows: rows.toArray(),
      columns: columns.toArray(),
      values,
    });
  }
}

/** Appends the two bounds of one entry, and returns their index. */
function pushBounds(into: Record<keyof Bounds, VectorTemplate>, { lower, upper }: Bounds, entry: number): number {
  const index = into.lower.push(lower ? 0 : -Infinity);
  into.upper.push(upper ? 0 : Infinity);
  if (lower) into.lower.addConstants(index, lower, entry % countOf(lower));
  if (upper) into.upper.addConstants(index, upper, entry % countOf(upper));
  return index;
}
