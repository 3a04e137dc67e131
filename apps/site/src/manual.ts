// Finds the pages of the manual, and their order.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { marked, type Token, type Tokens } from "marked";

export interface Page {
  /** Of its file or folder, from the root of the repository. */
  readonly path: string;
  readonly title: string;
  readonly markdown: string;
}

export interface Chapter {
  readonly title: string;
  readonly pages: readonly Page[];
}

export interface Manual {
  /** All but the README, which is the front page. */
  readonly pages: readonly Page[];
  readonly chapters: readonly Chapter[];
}

const FRONT_PAGE = "README.md";
/** Longer than any fence within a source file. */
const FENCE = "`````";
const IS_PICTURE = /\.(svg|png|jpe?g)$/;

/**
 * Takes every page in `docs`, and all that the pages link to. Each row of the README's table of pages is a chapter, and a
 * last chapter has the pages in `docs` that the table leaves out.
 */
export function readManual(root: string): Manual {
  const docs = readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name.replaceAll("\\", "/")}`)
    .sort();
  const pages = new Map<string, Page>();
  // The loop over a set also visits what is added to it.
  const paths = new Set([FRONT_PAGE, ...docs]);
  for (const path of paths) {
    const page = readPage(root, path);
    pages.set(path, page);
    for (const target of targetsOf(root, marked.lexer(page.markdown), path)) {
      if (!existsSync(join(root, target))) throw new Error(`${path} links to ${target}, which does not exist.`);
      if (!IS_PICTURE.test(target)) paths.add(target);
    }
  }
  const rows = tableOfPages(root, pages.get(FRONT_PAGE)?.markdown ?? "");
  const unlisted = docs.filter((path) => !rows.some((row) => row.paths.includes(path)));
  const chapters = [...rows, { title: "More", paths: unlisted }]
    .map(({ title, paths }) => ({ title, pages: paths.flatMap((path) => pages.get(path) ?? []) }))
    .filter((chapter) => chapter.pages.length > 0);
  pages.delete(FRONT_PAGE);
  return { pages: [...pages.values()], chapters };
}

/** A source file becomes a page that shows it, and a folder one that lists its files. */
function readPage(root: string, path: string): Page {
  const file = join(root, path);
  const headed = (body: string) => ({ path, title: path, markdown: `# \`${path}\`\n\n${body}\n` });
  if (statSync(file).isDirectory()) {
    const names = readdirSync(file).filter((name) => statSync(join(file, name)).isFile());
    return headed(names.map((name) => `- [${name}](./${posix.basename(path)}/${name})`).join("\n"));
  }
  const text = readFileSync(file, "utf8");
  if (!path.endsWith(".md"))
    return headed(`${FENCE}${posix.extname(path).slice(1) || "text"}\n${text.trimEnd()}\n${FENCE}`);
  const heading = marked.lexer(text).find((token): token is Tokens.Heading => token.type === "heading");
  return { path, title: heading?.text.replaceAll("`", "") ?? path, markdown: text };
}

/** The files in the repository that a page's links lead to. A folder with a README stands for that. */
function targetsOf(root: string, tokens: Token[], from: string): string[] {
  const targets: string[] = [];
  marked.walkTokens(tokens, (token) => {
    if (token.type !== "link" && token.type !== "image") return;
    const [path] = token.href.split("#");
    if (path === "" || URL.canParse(path)) return;
    const target = posix.join(posix.dirname(from), decodeURI(path)).replace(/\/$/, "");
    const readme = posix.join(target, FRONT_PAGE);
    targets.push(existsSync(join(root, readme)) ? readme : target);
  });
  return targets;
}

/** Of the README's tables, this is the one with the most links. */
function tableOfPages(root: string, readme: string): { title: string; paths: string[] }[] {
  const tables = marked
    .lexer(readme)
    .filter((token): token is Tokens.Table => token.type === "table")
    .map(({ rows }) =>
      rows.map((cells) => ({
        title: cells[0].text.replace(/\[(.*?)\]\(.*?\)/g, "$1"),
        paths: cells.flatMap(({ tokens }) => targetsOf(root, tokens, FRONT_PAGE)),
      })),
    );
  const links = (rows: { paths: string[] }[]) => rows.flatMap(({ paths }) => paths).length;
  return tables.sort((a, b) => links(b) - links(a))[0] ?? [];
}
