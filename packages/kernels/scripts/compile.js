// Compiles each assembly/NAME/index.ts and embeds its bytes in src/generated/NAME.ts.
// A module whose sources have not changed since the last run is left alone.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const FLAGS = ["-O3", "--noAssert", "--runtime", "stub", "--importMemory", "--enable", "simd", "--use", "abort="];
/** A module whose folder name ends like this may use fused multiply-add. */
const RELAXED_SUFFIX = "-relaxed";

/** A hash of a source file and of all that it imports. */
function fingerprint(file, hash = createHash("sha256"), seen = new Set()) {
  if (seen.has(file.href)) return hash;
  seen.add(file.href);
  const text = readFileSync(file, "utf8");
  for (const [, path] of text.matchAll(/from "(\.[^"]+)"/g)) fingerprint(new URL(`${path}.ts`, file), hash, seen);
  return hash.update(text);
}

async function compile(entry, flags) {
  const { default: asc } = await import("assemblyscript/asc");
  let bytes;
  const { error, stderr } = await asc.main([entry, "--outFile", "module.wasm", ...flags], {
    writeFile: (name, contents) => {
      if (name === "module.wasm") bytes = contents;
    },
  });
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return Buffer.from(bytes).toString("base64");
}

mkdirSync("src/generated", { recursive: true });
for (const name of readdirSync("assembly")) {
  const entry = `assembly/${name}/index.ts`;
  if (!existsSync(entry)) continue;
  const flags = name.endsWith(RELAXED_SUFFIX) ? [...FLAGS, "--enable", "relaxed-simd"] : FLAGS;
  const digest = fingerprint(new URL(`../${entry}`, import.meta.url))
    .update(flags.join(" "))
    .digest("hex");
  const header = `// Generated from ${entry}, ${digest}\n`;
  const target = `src/generated/${name}.ts`;
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(header)) continue;
  writeFileSync(`${target}.tmp`, `${header}export const base64: string = "${await compile(entry, flags)}";\n`);
  renameSync(`${target}.tmp`, target);
}
