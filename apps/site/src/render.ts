// One run of TypeDoc makes the manual and the reference, so they share their navigation and their search.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import {
  Application,
  DocumentReflection,
  MinimalSourceFile,
  normalizePath,
  type ProjectReflection,
  ReflectionKind,
  TSConfigReader,
  type TypeDocOptions,
} from "typedoc";
import { type Page, readManual } from "./manual.js";
import { ROOT } from "./paths.js";
import { defineTheme, extendMarkdown } from "./theme.js";
import { keepOnlyNearTypes, UNEXPORTED } from "./unexported.js";

/** Each source file of the facade, and what a program imports to get it. */
const ENTRIES: Readonly<Record<string, string>> = {
  index: "minorant",
  modeling: "minorant/modeling",
  linalg: "minorant/linalg",
  parallel: "minorant/parallel",
};

const OPTIONS: TypeDocOptions = {
  name: "Minorant",
  entryPoints: Object.keys(ENTRIES).map((file) => normalizePath(join(ROOT, `packages/facade/src/${file}.ts`))),
  tsconfig: join(ROOT, "apps/site/tsconfig.reference.json"),
  plugin: [createRequire(import.meta.url).resolve("typedoc-plugin-missing-exports")],
  readme: join(ROOT, "README.md"),
  // `npm run typecheck` has that job.
  skipErrorChecking: true,
  excludeInternal: true,
  excludeProtected: true,
  excludeExternals: true,
  disableSources: true,
  includeHierarchySummary: false,
  groupOrder: ["Functions", "Classes", "Constructors", "Properties", "Accessors", "Methods", "Variables", "*"],
  theme: "manual",
  router: "manual",
  headings: { readme: false, document: false },
  navigation: { includeFolders: false, includeGroups: true },
  visibilityFilters: { inherited: true },
  useFirstParagraphOfCommentAsSummary: true,
  searchInDocuments: true,
  searchInComments: true,
  highlightLanguages: ["typescript", "javascript", "json", "python", "shellscript", "c"],
  markdownItLoader: extendMarkdown,
  // A name such as `numpy.dot` is no address.
  markdownItOptions: { html: true, linkify: false },
  customCss: join(ROOT, "apps/site/src/site.css"),
  favicon: join(ROOT, "apps/playground/src/page/logo.svg"),
  logLevel: "Warn",
};

const HEADER_LINKS = { Manual: "index.html", Reference: "modules.html", Playground: "playground/index.html" };

export async function render(folder: string): Promise<void> {
  const { pages, chapters } = readManual(ROOT);
  const app = await Application.bootstrapWithPlugins(OPTIONS, [new TSConfigReader()]);
  app.options.setValue("internalModule", UNEXPORTED);
  keepOnlyNearTypes(app);
  const project = await app.convert();
  if (!project) throw new Error("TypeDoc could not read the sources.");
  for (const entry of project.getChildrenByKind(ReflectionKind.Module)) entry.name = ENTRIES[entry.name];
  defineTheme(app, chapters, new Map(pages.map((page) => [addDocument(app, project, page), page])));
  // TypeDoc takes these links as they are, so each page needs them relative to itself.
  app.renderer.on("endPage", (page) => {
    const top = "../".repeat(page.url.split("/").length - 1);
    const links = Object.entries(HEADER_LINKS).map(([text, path]) => `<a href="${top}${path}">${text}</a>`);
    page.contents = page.contents?.replace('<div id="tsd-toolbar-links">', `$&${links.join("")}`);
  });
  await app.generateDocs(project, folder);
  if (app.logger.hasErrors()) throw new Error("TypeDoc could not write the site.");
}

function addDocument(app: Application, project: ProjectReflection, { path, title, markdown }: Page) {
  const file = normalizePath(join(ROOT, path));
  const { content } = app.converter.parseRawComment(new MinimalSourceFile(markdown, file), project.files);
  const document = new DocumentReflection(title, project, content, {});
  project.addChild(document);
  project.registerReflection(document, undefined, file);
  if (path.endsWith("/README.md")) project.files.registerReflection(normalizePath(dirname(file)), document);
  return document;
}
