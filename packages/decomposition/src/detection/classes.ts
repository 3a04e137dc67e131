import { type Adjacency, lengthOf, opposite, type Side, type Structure } from "./structure.js";

/** The class of each row, or of each column. Classes are numbered from 0. */
export type Classes = Int32Array;

/**
 * Ways to sort one side into the families that a modeller wrote down: by name, by form, and by the forms of the
 * neighbours too. The last tells families apart that look alike but act on different variables.
 */
export function classify(structure: Structure, side: Side): Classes[] {
  const { problem } = structure;
  const forms = { rows: rowForms(structure), columns: columnForms(structure) };
  const members = structure[side];
  const own = forms[side];
  const neighbours = refine(structure[opposite(side)], forms[opposite(side)], own);
  const names = side === "rows" ? problem.rows.names : problem.variableNames;
  return [
    ...(names ? [numbered(members.count, (k) => stemOf(names[k] ?? ""))] : []),
    own,
    refine(members, own, neighbours),
  ];
}

/** Sorts one side by form and length. This may part two families, and may as well cut through one. */
export function classifyByLength(structure: Structure, side: Side): Classes {
  const forms = side === "rows" ? rowForms(structure) : columnForms(structure);
  return numbered(forms.length, (k) => forms[k] + forms.length * lengthOf(structure[side], k));
}

/** A name without its indices: `flow[a,b]`, `flow_3_1` and `flow12` all give `flow`. */
function stemOf(name: string): string {
  return name.replace(/(?<=.)[[({;#,@].*/, "").replace(/[\d_.]+/g, "");
}

function numbered(count: number, keyOf: (member: number) => string | number): Classes {
  const numbers = new Map<string | number, number>();
  const classes = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const key = keyOf(k);
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    classes[k] = numbers.get(key) as number;
  }
  return classes;
}

/** One of five bits: the sign of a coefficient and whether it is a unit, or that it is not linear. */
function coefficientBit(value: number): number {
  if (Number.isNaN(value)) return 16;
  return (value > 0 ? 1 : 2) << (Math.abs(value) === 1 ? 0 : 2);
}

/** The sense of each row, and which kinds of coefficient it has on continuous and on integer variables. */
function rowForms({ rows, values, isInteger, problem }: Structure): Classes {
  const { lower, upper } = problem.rows;
  return numbered(rows.count, (i) => {
    let kinds = 0;
    for (let k = rows.starts[i]; k < rows.starts[i + 1]; k++) {
      kinds |= coefficientBit(values[k]) << (5 * isInteger[rows.indices[k]]);
    }
    const sense = lower[i] === upper[i] ? 0 : Number(lower[i] > -Infinity) + 2 * Number(upper[i] < Infinity);
    return 4 * kinds + sense;
  });
}

/** The type of each variable, whether it has a cost and bounds, and which kinds of coefficient it has. */
function columnForms({ rows, columns, values, isInteger, problem }: Structure): Classes {
  const kinds = new Int32Array(columns.count);
  for (let k = 0; k < values.length; k++) kinds[rows.indices[k]] |= coefficientBit(values[k]);
  return numbered(columns.count, (j) => {
    const bounds = Number(problem.lower[j] > -Infinity) + 2 * Number(problem.upper[j] < Infinity);
    return 16 * kinds[j] + 4 * bounds + 2 * Number(problem.costs[j] !== 0) + isInteger[j];
  });
}

/** One step of colour refinement: members stay together if the same classes occur among their neighbours. */
function refine({ count, starts, indices }: Adjacency, own: Classes, neighbours: Classes): Classes {
  return numbered(count, (member) => {
    // Classes beyond the 30th share bits, which only leaves some members together.
    let present = 0;
    for (let k = starts[member]; k < starts[member + 1]; k++) present |= 1 << (neighbours[indices[k]] % 30);
    return own[member] * 2 ** 30 + present;
  });
}
