// Copies the built packages into dist, and makes their imports of each other relative. The package minorant then needs
// none of them from a registry, and a bundler can still leave out each one that a program does not use.
// `node scripts/gather.js code` takes the modules, and `node scripts/gather.js types` the declarations.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const KINDS = { code: /\.js$/, types: /\.d\.c?ts$/ };
const kind = KINDS[process.argv[2]];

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
  const imports = ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName.startsWith("@minorant/"));
  return imports.reduceRight((result, { fileName, pos }) => {
    const [, name, entry = "index"] = fileName.split("/");
    gather(name);
    const start = result.indexOf(fileName, pos);
    const path = `./${posix.relative(folder, `${homeOf(name)}/${entry}${extension}`)}`;
    return result.slice(0, start) + path + result.slice(start + fileName.length);
  }, text);
}

function gather(name) {
  if (gathered.has(name)) return;
  gathered.add(name);
  copyFolder(`../${name}/dist`, homeOf(name));
}

copyFolder("dist", "dist");
