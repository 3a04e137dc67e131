// Copies the built packages into dist, and makes their imports of each other relative. The package minorant then needs
// none of them from a registry, and a bundler can still leave out each one that a program does not use.
// `node scripts/gather.js code` takes the modules, and `node scripts/gather.js types` the declarations.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, posix, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const KINDS = { code: /\.js$/, types: /\.d\.c?ts$/ };
const kind = KINDS[process.argv[2]];
/** An import of a package, as tsup writes it in a statement or in a type. */
const SPECIFIER = /(^(?:import|export|\}).*? ['"]|\bimport\(['"])@minorant\/([a-z]+)(?:\/([a-z-]+))?(?=['"])/gm;

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Each package keeps its folder `dist`, since the threads of `parallel` are found by that name. */
const homeOf = (name) => `dist/${name}/dist`;
const gathered = new Set();

function copyFolder(from, to) {
  mkdirSync(to, { recursive: true });
  for (const file of readdirSync(from).filter((name) => kind.test(name))) {
    const text = readFileSync(`${from}/${file}`, "utf8");
    writeFileSync(`${to}/${file}`, relink(text, to, file.endsWith(".cts") ? ".cjs" : ".js"));
  }
}

function relink(text, folder, extension) {
  return text.replace(SPECIFIER, (_, before, name, entry = "index") => {
    gather(name);
    return `${before}./${posix.relative(folder, `${homeOf(name)}/${entry}${extension}`)}`;
  });
}

function gather(name) {
  if (gathered.has(name)) return;
  gathered.add(name);
  copyFolder(`../${name}/dist`, homeOf(name));
}

/**
 * HiGHS imports `node:module`, at which a bundler for browsers stops even if the program never uses HiGHS. The field
 * `browser` of the manifest can turn that off only for files of its own package, so it leads bundlers to this copy.
 */
function copyHighs() {
  const build = dirname(createRequire(resolve("../integer/package.json")).resolve("highs"));
  mkdirSync("dist/highs", { recursive: true });
  for (const file of ["highs.mjs", "highs.wasm", "../LICENSE"])
    copyFileSync(join(build, file), `dist/highs/${basename(file)}`);
}

copyFolder("dist", "dist");
if (kind === KINDS.code) copyHighs();
