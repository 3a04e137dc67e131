// Bundles the program as parts that `src/main.ts` loads one by one: a part for each folder of source, and one for each
// library. A run then pays for the code that it uses, however much other code there is.
import { dirname, relative, resolve } from "node:path";
import type { Options } from "tsup";
import type { Layout } from "../src/main.js";

type Esbuild = Parameters<NonNullable<Options["esbuildPlugins"]>[number]["setup"]>[0]["esbuild"];
type BuildOptions = Parameters<Esbuild["build"]>[0];
type Plugin = NonNullable<BuildOptions["plugins"]>[number];

/** esbuild's form of an import by names. Any other form, such as `import()` or `export *`, loads its module at once. */
const NAMED_IMPORT = /\b(import_\w+\s*=\s*)require\(/g;

/**
 * An index is a part by itself, so that using one of its names does not evaluate the modules of all the others. So is
 * each generated file, which holds a large WebAssembly module.
 */
function folderOf(file: string): string {
  if (file.endsWith("/index.ts") || file.includes("/src/generated/")) return file;
  return /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? dirname(file);
}

/** The modules of each folder that are used from outside it. A module's address is "part:folder:module", in numbers. */
class Addresses {
  readonly folders = new Map<string, string[]>();

  of(file: string): string {
    const folder = folderOf(file);
    const files = this.folders.get(folder) ?? [];
    this.folders.set(folder, files);
    if (!files.includes(file)) files.push(file);
    return `part:${[...this.folders.keys()].indexOf(folder)}:${files.indexOf(file)}`;
  }
}

/** The target of an import that leaves its folder. */
interface Crossing {
  readonly address: string;
  readonly isEsModule: boolean;
}

/** Returns the text of all parts, and where each lies in it. `entries` names the files from which a run can start. */
export async function bundleParts(
  esbuild: Esbuild,
  options: BuildOptions,
  entries: Readonly<Record<string, string>>,
): Promise<{ text: string; layout: Layout }> {
  const common = { ...options, bundle: true, write: false, outdir: "dist" } as const;
  const { metafile } = await esbuild.build({ ...common, entryPoints: entries, metafile: true });
  const addresses = new Addresses();
  const starts = Object.fromEntries(Object.entries(entries).map(([name, file]) => [name, addresses.of(file)]));
  const crossings = new Map<string, Crossing>();
  for (const [importer, { imports }] of Object.entries(metafile.inputs)) {
    for (const { path, original, external } of imports) {
      // What a plugin makes up has no folder, and stays with its importer.
      if (external || /^[\w-]{2,}:|^</.test(path) || folderOf(path) === folderOf(importer)) continue;
      crossings.set(`${importer} ${original}`, {
        address: addresses.of(path),
        isEsModule: metafile.inputs[path].format === "esm",
      });
    }
  }
  const folders = [...addresses.folders.values()];
  const { outputFiles } = await esbuild.build({
    ...common,
    entryPoints: folders.map((_, k) => ({ in: `folder:${k}`, out: `${k}` })),
    plugins: [splitting(folders, crossings), ...(options.plugins ?? [])],
  });
  const layout = { starts, offsets: [0], lines: [0] };
  const sources = folders.map((_, k) => {
    const code = outputFiles.find(({ path }) => path === resolve(`dist/${k}.js`))?.text;
    if (code === undefined) throw new Error(`esbuild wrote nothing for ${folders[k]}.`);
    const body = code.replace(NAMED_IMPORT, "$1requireLazily(");
    const source = `(function (module, require, requireLazily, __dirname, programUrl, importModule) {"use strict";${body}});\n`;
    layout.offsets.push(layout.offsets[k] + Buffer.byteLength(source));
    layout.lines.push(layout.lines[k] + source.split("\n").length - 1);
    return source;
  });
  return { text: sources.join(""), layout };
}

/** Makes each part a list of functions that evaluate its modules, and ends it at the imports that leave its folder. */
function splitting(folders: readonly string[][], crossings: ReadonlyMap<string, Crossing>): Plugin {
  return {
    name: "parts",
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path, importer, namespace, kind }) => {
        if (namespace === "bridge") return { path, external: true };
        if (kind === "entry-point") return { path: path.slice("folder:".length), namespace: "folder" };
        const from = namespace === "file" ? relative(".", importer).replaceAll("\\", "/") : `${namespace}:${importer}`;
        const crossing = crossings.get(`${from} ${path}`);
        if (!crossing) return undefined;
        const needsBridge = kind === "dynamic-import" && crossing.isEsModule;
        return { path: crossing.address, ...(needsBridge ? { namespace: "bridge" } : { external: true }) };
      });
      // Our files follow Node, where the default export of anything external is the whole module. This file does not.
      build.onLoad({ filter: /./, namespace: "bridge" }, ({ path }) => ({
        contents: `export * from "${path}"; export { default } from "${path}";`,
      }));
      build.onLoad({ filter: /./, namespace: "folder" }, ({ path }) => {
        const modules = folders[Number(path)].map((file) => `() => require(${JSON.stringify(`./${file}`)})`);
        return { contents: `module.exports = [${modules.join(", ")}];`, resolveDir: resolve(".") };
      });
    },
  };
}
