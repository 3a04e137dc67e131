import type { Stages } from "@minorant/problem";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";
import { type Core, OBJECTIVE } from "./core.js";
import { Lines } from "./lines.js";

const HEADINGS = /^(TIME|NAME|PERIODS|ROWS|COLUMNS)$/;
const UNPLACED = -1;

/**
 * An implicit time file gives the first column and the first row of each period, in the order of the core. An explicit
 * one lists the periods, and then gives the period of each row and column.
 */
export function parseTime(scanner: Scanner, core: Core): Stages {
  const lines = new Lines(scanner, HEADINGS, core.isFixed);
  const { costs, rows, conic } = core.problem;
  const names: string[] = [];
  const stages: Stages = {
    names,
    variables: new Int32Array(costs.length).fill(UNPLACED),
    rows: new Int32Array(rows.lower.length).fill(UNPLACED),
    cones: new Int32Array(conic.cones.length),
    semidefinite: new Int32Array(0),
  };
  const previous = { column: -1, row: 0 };
  for (let section = ""; lines.next(); ) {
    if (lines.heading) section = lines.heading;
    else if (section === "PERIODS") readPeriod(lines, core, stages, names, previous);
    else if (section === "ROWS" || section === "COLUMNS") readMember(lines, core, stages, section);
    else lines.fields.expected(0, section ? "PERIODS" : "TIME or PERIODS, with which a time file starts");
  }
  if (names.length < 2) lines.fail(`A stochastic program needs two periods or more, but the file has ${names.length}.`);
  const unplaced = stages.variables.indexOf(UNPLACED);
  if (unplaced >= 0) lines.fail(`The column ${core.columnName(unplaced)} is given no period.`);
  followVariables(lines, core, stages);
  return stages;
}

export function periodOf(lines: Lines, field: number, { names }: Stages): number {
  const stage = names.indexOf(lines.text(field));
  if (stage >= 0) return stage;
  return lines.fail(`Unknown period ${quote(lines.text(field))}: the time file has ${names.map(quote).join(", ")}.`);
}

function readPeriod(
  lines: Lines,
  core: Core,
  stages: Stages,
  names: string[],
  previous: { column: number; row: number },
): void {
  lines.expectFields([1, 3], "a column, a row and a period, or a period alone");
  const name = lines.text(lines.count - 1);
  if (names.includes(name)) lines.fail(`The period ${quote(name)} is declared twice.`);
  const stage = names.push(name) - 1;
  if (lines.count === 1) return;
  const column = core.column(lines, 0);
  const row = core.row(lines, 1);
  // The objective is named for a period that has no row of its own.
  const firstRow = row === OBJECTIVE ? Math.max(core.rowsBeforeObjective, previous.row) : row;
  if (column <= previous.column || firstRow < previous.row) {
    const early = column <= previous.column ? `column ${core.columnName(column)}` : `row ${core.rowName(row)}`;
    lines.fail(`The period ${quote(name)} starts at the ${early}, which does not follow the period before it.`);
  }
  stages.variables.fill(stage, stage === 0 ? 0 : column);
  stages.rows.fill(stage, stage === 0 ? 0 : firstRow);
  previous.column = column;
  previous.row = stage === 0 ? 0 : firstRow;
}

function readMember(lines: Lines, core: Core, stages: Stages, section: string): void {
  const isRow = section === "ROWS";
  lines.expectFields([2], `a ${isRow ? "row" : "column"} and its period`);
  const index = isRow ? core.row(lines, 0) : core.column(lines, 0);
  const stage = periodOf(lines, 1, stages);
  if (index === OBJECTIVE) return;
  const placed = isRow ? stages.rows : stages.variables;
  if (placed[index] !== UNPLACED && placed[index] !== stage)
    lines.fail(`${quote(lines.text(0))} is given two periods.`);
  placed[index] = stage;
}

/** A constraint can only be checked once all its variables are chosen, so it goes to the period of the latest. */
function followVariables(lines: Lines, core: Core, stages: Stages): void {
  const { rows, conic } = core.problem;
  const stated = stages.rows.slice();
  const follow = (row: number, column: number) => {
    stages.rows[row] = Math.max(stages.rows[row], stages.variables[column]);
    const isFree = rows.lower[row] === -Infinity && rows.upper[row] === Infinity;
    if (stated[row] === UNPLACED || stated[row] >= stages.variables[column] || isFree) return;
    const reason = `The row ${core.rowName(row)} has the column ${core.columnName(column)} of a later period.`;
    lines.warnOnce("late column", `${reason} Such a row is moved to that period.`);
  };
  stages.rows.set(stated.map((stage) => Math.max(stage, 0)));
  rows.matrix.forEach((value, i, j) => {
    if (value !== 0) follow(i, j);
  });
  for (const { row, first, second } of rows.quadratic) for (const j of [...first, ...second]) follow(row, j);
  const coneOfRow = conic.cones.flatMap(({ dimension }, cone) => new Array<number>(dimension).fill(cone));
  conic.matrix.forEach((_, i, j) => {
    stages.cones[coneOfRow[i]] = Math.max(stages.cones[coneOfRow[i]], stages.variables[j]);
  });
}
