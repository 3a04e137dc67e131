// Runs a visitor's script, which may import the library and print.
import { ParseError } from "@minorant/formats";
import type { ConicProblem } from "@minorant/problem";
import { type Literal, type Position, parse } from "acorn";
import { describeValue } from "./print.js";

/** Each is fetched only when a script imports it. */
const ENTRIES = new Map<string, () => Promise<object>>([
  ["minorant", () => import("@minorant/facade")],
  ["minorant/modeling", () => import("@minorant/facade/modeling")],
  ["minorant/linalg", () => import("@minorant/facade/linalg")],
]);

const moduleUrl = (text: string) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

/** Returns the default export, if there is one. `print` gets what the script writes to the console. */
export async function runScript(text: string, name: string, print: (line: string) => void): Promise<unknown> {
  const standIns = new Map<string, string>();
  const url = moduleUrl(await linked(text, name, standIns));
  for (const level of ["log", "info", "warn", "error"] as const) {
    console[level] = (...values: unknown[]) => print(values.map(describeValue).join(" "));
  }
  try {
    return (await import(/* @vite-ignore */ url)).default;
  } catch (error) {
    const frame = error instanceof Error ? error.stack?.split(`${url}:`)[1] : undefined;
    const message = [...standIns].reduce((words, [standIn, entry]) => words.replaceAll(standIn, entry), `${error}`);
    throw new ParseError(message, name, frame ? Number.parseInt(frame, 10) : undefined);
  }
}

/**
 * A worker has no import map, so each import of the library is pointed at a module that hands its names on.
 * `standIns` gets the address of each such module, with the entry that it stands for.
 */
async function linked(text: string, name: string, standIns: Map<string, string>): Promise<string> {
  let result = text;
  for (const { value, start, end, loc } of importsOf(text, name).toReversed()) {
    const specifier = `${value}`;
    const load = ENTRIES.get(specifier);
    if (!load) {
      const reason = `"${specifier}" cannot be imported here. A script can import ${[...ENTRIES.keys()].join(", ")}.`;
      throw new ParseError(reason, name, loc?.start.line);
    }
    const url = handOn(specifier, await load());
    standIns.set(url, specifier);
    result = `${result.slice(0, start)}"${url}"${result.slice(end)}`;
  }
  return result;
}

/** Parsing the script here also gives a syntax error its line, which a failed import does not tell. */
function importsOf(text: string, name: string): Literal[] {
  try {
    const { body } = parse(text, { ecmaVersion: "latest", sourceType: "module", locations: true });
    return body.flatMap((statement) => ("source" in statement && statement.source) || []);
  } catch (error) {
    throw new ParseError(`${error}`, name, (error as { loc?: Position }).loc?.line);
  }
}

function handOn(specifier: string, entry: object): string {
  Object.assign(globalThis, { [specifier]: entry });
  return moduleUrl(`export const { ${Object.keys(entry)} } = globalThis["${specifier}"];`);
}

/** The conic problem that a script exports, as such or as a model or a task. A function to minimise has none. */
export function conicProblemOf(exported: unknown): ConicProblem | undefined {
  if (typeof exported !== "object" || exported === null) return undefined;
  if ("toProblem" in exported && typeof exported.toProblem === "function") return exported.toProblem();
  return "sense" in exported && "semidefinite" in exported ? (exported as ConicProblem) : undefined;
}
