import type { ConeSpec, ConicProblem } from "@minorant/problem";
import { CONE_TYPES } from "./cones.js";

export interface ConeSection {
  readonly type: string;
  readonly parameter: number;
  readonly members: readonly number[];
}

/** The cones as MOSEK's sections, or undefined unless each entry of each is a variable as it stands. */
export function coneSections({ conic }: ConicProblem): ConeSection[] | undefined {
  const { columnStarts, rowIndices, values } = conic.matrix.transpose();
  const isVariable = (offset: number, i: number) => offset === 0 && columnStarts[i + 1] === i + 1 && values[i] === 1;
  const exponentsOf = (cone: ConeSpec) => ("exponents" in cone ? cone.exponents : [0, 0]);
  if (!conic.offset.every(isVariable) || conic.cones.some((cone) => exponentsOf(cone).length !== 2)) return undefined;
  const sections: ConeSection[] = [];
  let row = 0;
  for (const cone of conic.cones) {
    const [type] = [...CONE_TYPES].find(([, [kind]]) => kind === cone.kind) ?? [];
    if (!type) return undefined;
    sections.push({
      type,
      parameter: exponentsOf(cone)[0],
      members: [...rowIndices.subarray(row, row + cone.dimension)],
    });
    row += cone.dimension;
  }
  return sections;
}
