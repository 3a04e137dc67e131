// The code samples of the READMEs and the manual. A block marked `ts` is a whole program; `ts no-run` is a fragment.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { projects, root, run, tool } from "./workspace.js";

/** Type-checks and runs every sample in `folder`, where the packages are installed. Returns how many there are. */
export function checkSamples(folder) {
  const pages = [
    ...[root, ...projects.map((project) => project.folder)].map((place) => join(place, "README.md")).filter(existsSync),
    ...readdirSync(join(root, "docs"))
      .filter((file) => file.endsWith(".md"))
      .map((file) => join(root, "docs", file)),
  ];
  mkdirSync(join(folder, "samples"));
  const names = pages.flatMap((page) =>
    Array.from(readFileSync(page, "utf8").matchAll(/^```ts\n(.*?)^```$/gms), ([, code], k) => {
      const name = `${relative(root, page).replace(/\W/g, "-")}-${k + 1}`;
      writeFileSync(join(folder, "samples", `${name}.ts`), code);
      return name;
    }),
  );
  const types = { types: ["node"], typeRoots: [join(root, "node_modules", "@types")], skipLibCheck: true };
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", outDir: "built", ...types };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["samples"] }));
  run(tool("tsc"), [], folder);
  for (const name of names) run("node", [join("built", `${name}.js`)], folder);
  return names.length;
}
