import { readFileSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parse } from "es-module-lexer/minimal";

/** `require` is a function and not syntax, so no lexer of modules reports its calls. */
const REQUIRE_CALL = /\brequire\s*\(\s*["'](\.\.?\/[^"']+)["']/g;

/** The text of a module and of all the files that it imports by their paths. Packages are not followed. */
export function sourcesOf(path: string): string[] {
  return follow(path, (file, bytes) => {
    const text = bytes.toString("utf8");
    const required = [...text.matchAll(REQUIRE_CALL)].flatMap(([, specifier]) => requiredPath(specifier, file));
    const imported = specifiersIn(text).filter((specifier) => /^(\.{0,2}\/|file:\/\/\/)/.test(specifier));
    return [...imported.flatMap((specifier) => pathOf(specifier, file)), ...required];
  });
}

/** An imported file may be data, such as JSON, which imports nothing. */
function specifiersIn(text: string): string[] {
  try {
    return parse(text)[0].flatMap(({ n: specifier }) => specifier ?? []);
  } catch {
    return [];
  }
}

/** A specifier is a URL, and one in code that never runs need not be a valid one. */
function pathOf(specifier: string, importer: string): string[] {
  try {
    return [fileURLToPath(new URL(specifier, pathToFileURL(importer)))];
  } catch {
    return [];
  }
}

/** `require` adds a missing extension, and takes the index of a folder. */
function requiredPath(specifier: string, importer: string): string[] {
  try {
    return [createRequire(resolve(importer)).resolve(specifier)];
  } catch {
    return [];
  }
}

const FORMER_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"']+)["']/g;

/** The sources as version 0.1 found them, in comments too. Its checkpoints hold their fingerprint. */
export function formerSourcesOf(path: string): string[] {
  return follow(path, (file, bytes) =>
    Array.from(bytes.toString("latin1").matchAll(FORMER_IMPORT), ([, specifier]) => resolve(dirname(file), specifier)),
  );
}

function follow(path: string, importsOf: (file: string, bytes: Buffer) => string[]): string[] {
  const paths = new Set([path]);
  const texts: string[] = [];
  for (const file of paths) {
    const bytes = readFileSync(file);
    texts.push(bytes.toString("latin1").replaceAll("\r\n", "\n"));
    for (const imported of importsOf(file, bytes)) if (isFile(imported)) paths.add(realpathSync(imported));
  }
  return texts;
}

export function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false, bigint: true })?.isFile() ?? false;
}
