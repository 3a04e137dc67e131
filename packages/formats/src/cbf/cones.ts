import type { ConeSpec } from "@minorant/problem";
import { quote } from "../input/errors.js";
import type { Scanner } from "../input/scanner.js";

/** A stretch of variables or rows: an interval for each of them, or one cone for all. */
export type Domain = { readonly dimension: number; readonly lower: number; readonly upper: number } | ConeSpec;

/** The exponents of the power cones, and of their duals. */
export type PowerTables = Record<"POW" | "POW*", number[][]>;

const INTERVALS = new Map([
  ["F", { lower: -Infinity, upper: Infinity }],
  ["L+", { lower: 0, upper: Infinity }],
  ["L-", { lower: -Infinity, upper: 0 }],
  ["L=", { lower: 0, upper: 0 }],
]);

/** CBF's name of each cone. */
export const CONE_NAMES = {
  zero: "L=",
  nonnegative: "L+",
  secondOrder: "Q",
  rotatedSecondOrder: "QR",
  exponential: "EXP",
  dualExponential: "EXP*",
  power: "POW",
  dualPower: "POW*",
} as const satisfies Record<ConeSpec["kind"], string>;

/** The body of VAR or CON. */
export function readDomains(scanner: Scanner, what: string, powers: PowerTables): Domain[] {
  const total = scanner.size(what);
  const domains: Domain[] = [];
  let covered = 0;
  for (let left = scanner.size("cones"); left > 0; left--) {
    const domain = readDomain(scanner, powers, total - covered);
    covered += domain.dimension;
    domains.push(domain);
  }
  if (covered < total) scanner.fail(`The cones take up ${covered} of the ${total} ${what}.`);
  return domains;
}

function readDomain(scanner: Scanner, powers: PowerTables, room: number): Domain {
  const name = scanner.seek("the last cone").word().toUpperCase();
  const size = (least: number, most = room) => scanner.integer(`the dimension of ${name}`, least, Math.min(most, room));
  const interval = INTERVALS.get(name);
  if (interval) return { dimension: size(0), ...interval };
  if (name === "Q") return { kind: "secondOrder", dimension: size(1) };
  if (name === "QR") return { kind: "rotatedSecondOrder", dimension: size(2) };
  if (name === "EXP" || name === "EXP*") {
    return { kind: name === "EXP" ? "exponential" : "dualExponential", dimension: size(3, 3) as 3 };
  }
  const power = /^@(\d+):(POW\*?)$/.exec(name);
  const geometric = /^GMEANABS(\*?)$/.exec(name);
  if (geometric) {
    const dimension = size(2);
    return {
      kind: geometric[1] ? "dualPower" : "power",
      dimension,
      exponents: Array(dimension - 1).fill(1 / (dimension - 1)),
    };
  }
  if (!power) return scanner.fail(`The cone ${quote(name)} is not supported.`);
  const exponents = powers[power[2] as keyof PowerTables][Number(power[1])];
  if (!exponents) scanner.fail(`The cone ${quote(name)} is not declared in ${power[2]}CONES.`);
  return { kind: power[2] === "POW" ? "power" : "dualPower", dimension: size(exponents.length), exponents };
}

/** The body of POWCONES or POW*CONES. The file's exponents need not sum to 1. */
export function readPowerTable(scanner: Scanner): number[][] {
  const count = scanner.size("power cones");
  const declared = scanner.size("exponents");
  const table: number[][] = [];
  let total = 0;
  while (table.length < count) {
    const weights: number[] = [];
    for (let left = scanner.size("exponents", 1); left > 0; left--) {
      weights.push(scanner.seek("the last exponent").number("an exponent"));
    }
    const sum = weights.reduce((a, b) => a + b);
    const exponents = weights.map((weight) => weight / sum);
    if (!(sum > 0 && exponents.every((exponent) => exponent > 0))) scanner.fail("Exponents must be positive.");
    // Exponents that already sum to 1, but for rounding, stay as they are written.
    table.push(Math.abs(sum - 1) <= weights.length * Number.EPSILON ? weights : exponents);
    total += weights.length;
  }
  if (total !== declared) scanner.fail(`The section declares ${declared} exponents, but lists ${total}.`);
  return table;
}
